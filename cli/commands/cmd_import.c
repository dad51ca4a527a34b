#include "cli/label_options.h"
#include "cli/progress.h"
#include "functrace/import/import.h"

#include <stdlib.h>

static int run(const Command *command, int argc, char **argv) {
    struct arg_str *input =
        arg_str1(NULL, NULL, "FILE", "plain, gzip, xz, zstd or bzip2; - reads a pipe");
    struct arg_str *format = arg_str0(NULL, "format", "csv|gem5|champsim|cbp",
                                      "gem5 is an atomic CPU's log (default: detect)");
    struct arg_str *isa_name = isa_option();
    LabelOptions labels = label_options();
    void *table[] = {input,        labels.output,  format,    isa_name,
                     labels.uarch, labels.teacher, arg_end(4)};
    int status = command_parse(command, table, argc, argv);
    if (status != KEEP_GOING)
        return status;

    int choice = 0;
    const Isa *isa;
    Error error;
    if (!command_choice(command, format, &choice))
        return EXIT_USAGE;
    if (!arguments_isa(command_arguments(), "isa", &isa, &error))
        return command_misuse(command, "%s", error.message);

    char *design;
    if (!label_output_allowed(&labels, input->sval[0], &error) ||
        !label_design(&labels, &design, &error))
        return command_fail(&error);
    ImportOptions options = label_import_options(&labels, design);
    options.isa = isa;
    if (format->count)
        options.format = (RowFormat)(ROWS_CSV + choice);
    bool ok = import_trace(input->sval[0], labels.output->sval[0], &options, &error);
    progress_clear();
    free(design);
    return ok ? EXIT_OK : command_fail(&error);
}

const Command command_import = {
    .name = "import",
    .summary = "Make a trace from CSV, a gem5 log, or a ChampSim or CBP trace",
    .usage = "[--format FORMAT] [--isa ISA] FILE|- -o OUT.trace [--uarch DESIGN]",
    .example = "tao import --format csv rows.csv.gz -o func.trace",
    .rank = 50,
    .run = run,
};
