#include "cli/command.h"
#include "cli/input_kind.h"
#include "functrace/import/csv.h"
#include "functrace/import/formats.h"
#include "uarch/design/design_file.h"

#include <stdlib.h>

static bool export_design(const char *path, Stream *stream, Error *error) {
    Design design;
    char *yaml = input_load_design(path, stream, &design, error)
                     ? design_format(&design, false, error)
                     : NULL;
    bool ok = yaml;
    if (ok)
        fputs(yaml, stdout);
    free(yaml);
    stream_close(stream);
    return ok;
}

static int run(const Command *command, int argc, char **argv) {
    struct arg_str *path =
        arg_str1(NULL, NULL, "FILE", "a trace, a design or gem5's config.ini; - reads a pipe");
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
    Stream *stream;
    InputKind kind;
    if (!input_open(path->sval[0], &stream, &kind, &error))
        return command_fail(&error);
    if (kind == INPUT_MODEL) {
        error_set(&error, "%s: this is an HDF5 file, not a trace or a design", stream_name(stream));
        stream_close(stream);
        return command_fail(&error);
    }
    /* The other options are for rows, so with them the file is meant as a trace. */
    if (kind == INPUT_DESIGN && !skip_option->count && !count_option->count && !no_labels->count)
        return export_design(path->sval[0], stream, &error) ? EXIT_OK : command_fail(&error);
    stream = stream ? stream : stream_open(path->sval[0], &error);
    if (!stream)
        return command_fail(&error);
    TraceReader *reader = trace_from_any(stream, !no_labels->count, &command_notes, &error);
    bool ok =
        reader && trace_seek(reader, skip, &error) && csv_export(reader, count, stdout, &error);
    trace_close(reader);
    return ok ? EXIT_OK : command_fail(&error);
}

const Command command_export = {
    .name = "export",
    .summary = "Print a trace's rows as CSV, or a design as YAML",
    .usage = "TRACE [--skip N] [--count N] | DESIGN",
    .example = "tao export func.trace --count 1000 > rows.csv",
    .rank = 85,
    .run = run,
};
