#include "cli/command.h"
#include "functrace/import/csv.h"
#include "functrace/import/formats.h"

static int run(const Command *command, int argc, char **argv) {
    struct arg_str *path = arg_str1(NULL, NULL, "TRACE", "a .trace file; - reads a pipe");
    struct arg_str *skip_option = arg_str0(NULL, "skip", "N", "leave out the first N rows");
    struct arg_str *count_option = arg_str0(NULL, "count", "N", "print at most N rows");
    struct arg_lit *no_labels = arg_lit0(NULL, "no-labels", "print the functional columns only");
    void *table[] = {path, skip_option, count_option, no_labels, arg_end(4)};
    int status = command_parse(command, table, argc, argv);
    if (status != KEEP_GOING)
        return status;
    uint64_t skip = 0;
    uint64_t count = UINT64_MAX;
    if (!command_count(command, skip_option, &skip) ||
        !command_count(command, count_option, &count))
        return EXIT_USAGE;

    Error error;
    TraceReader *reader = trace_open_any(path->sval[0], !no_labels->count, &command_notes, &error);
    bool ok =
        reader && trace_seek(reader, skip, &error) && csv_export(reader, count, stdout, &error);
    trace_close(reader);
    return ok ? EXIT_OK : command_fail(&error);
}

const Command command_export = {
    .name = "export",
    .summary = "Print a trace's rows as CSV",
    .usage = "TRACE [--skip N] [--count N]",
    .example = "tao export func.trace --count 1000 > rows.csv",
    .rank = 85,
    .run = run,
};
