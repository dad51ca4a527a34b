#include "base/number.h"
#include "base/util.h"
#include "cli/command.h"
#include "cli/destination.h"
#include "features/dataset.h"
#include "features/groups.h"
#include "functrace/import/formats.h"
#include "uarch/design/design_file.h"

typedef struct Arguments {
    struct arg_str *trace, *output, *uarch, *features, *count;
} Arguments;

/* Without --uarch, the context is that of the design that the trace was labelled for. */
static bool choose_design(const Arguments *arguments, const TraceInfo *info, Design *design,
                          Error *error) {
    if (!arguments->uarch->count && *info->design)
        return design_parse(info->design, arguments->trace->sval[0], design, error);
    return design_load(option_text(arguments->uarch), design, &command_notes, error);
}

static bool write_dataset(const Arguments *arguments, unsigned features, uint64_t count,
                          Error *error) {
    const char *input = arguments->trace->sval[0], *output = arguments->output->sval[0];
    const char *const inputs[] = {input, option_text(arguments->uarch)};
    if (!destination_takes_binary(output, error) ||
        !destination_spares(output, inputs, COUNT_OF(inputs), error))
        return false;
    TraceReader *reader = trace_open_any(input, true, &command_notes, error);
    if (!reader)
        return false;
    Design design;
    bool ok = choose_design(arguments, trace_info(reader), &design, error) &&
              dataset_write(reader, features, &design, &count, output, error);
    trace_close(reader);
    if (ok)
        note(&command_notes, "wrote %s rows to %s", format_count(count).text, output);
    return ok;
}

static int run_dataset(const Command *command, int argc, char **argv) {
    Arguments a = {
        arg_str1(NULL, NULL, "TRACE", "a trace, with or without labels"),
        arg_str1("o", "output", "FILE", "the HDF5 file to write"),
        arg_str0(NULL, "uarch", "DESIGN", "of the design context (default: the trace's, or C)"),
        arg_str0(NULL, "features", "GROUPS",
                 "all (default), paper, or groups such as opcode,registers"),
        arg_str0(NULL, "count", "N", "write only the first N rows"),
    };
    void *table[] = {a.trace, a.output, a.uarch, a.features, a.count, arg_end(1)};
    int status = command_parse(command, table, argc, argv);
    if (status != KEEP_GOING)
        return status;
    Error error;
    unsigned features = FEATURES_ALL;
    uint64_t count = UINT64_MAX;
    if (a.features->count && !feature_groups_parse(a.features->sval[0], &features, &error))
        return command_misuse(command, "--features: %s", error.message);
    if (!command_positive_count(command, a.count, &count))
        return EXIT_USAGE;
    return write_dataset(&a, features, count, &error) ? EXIT_OK : command_fail(&error);
}

const Command command_dataset = {
    .name = "dataset",
    .summary = "Write a trace's features and labels as HDF5",
    .usage = "TRACE -o FILE [OPTION...]",
    .example = "tao dataset lua.B.trace -o lua.B.h5",
    .rank = 88,
    .run = run_dataset,
};
