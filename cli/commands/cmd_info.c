#include "base/text.h"
#include "base/util.h"
#include "cli/command.h"
#include "cli/output/info.h"
#include "cli/output/terminal.h"
#include "functrace/format/trace.h"
#include "functrace/gem5/gem5_line.h"
#include "functrace/import/formats.h"
#include "uarch/design/design_file.h"
#include "uarch/design/gem5_config.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { SAMPLE_BYTES = 1024 };

void info_line(const char *key, const char *format, ...) {
    char text[4096];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    print_line("%-14s%s", key, text);
}

static void print_design(const Design *design, bool as_json) {
    if (as_json)
        info_design_json(design);
    else
        info_design_lines(design);
}

static bool info_design(const char *path, bool as_json, Error *error) {
    Design design;
    if (!design_load(path, &design, &command_notes, error))
        return false;
    print_design(&design, as_json);
    return true;
}

/* A pipe cannot be opened a second time. */
static bool info_piped_design(Stream *stream, bool as_json, Error *error) {
    Design design;
    char *text = text_read_stream(stream, GEM5_CONFIG_MAX_BYTES, error);
    const char *name = stream_name(stream);
    bool ok = text && (gem5_config_recognise(text)
                           ? gem5_config_read(text, name, &design, &command_notes, error)
                           : design_parse(text, name, &design, error));
    if (ok)
        print_design(&design, as_json);
    free(text);
    return ok;
}

static bool has_suffix(const char *path, const char *suffix) {
    const char *dot = strrchr(path, '.');
    return dot && !strcmp(dot, suffix);
}

static bool holds_rows(const char *start, size_t size) {
    return (size >= 3 && !memcmp(start, "pc,", 3)) || log_recognise(start, size) ||
           rows_binary_format(start, size) != ROWS_DETECT;
}

/* The contents decide. Those of a damaged file may not, and then its name picks the message. */
static bool describe(const char *path, bool as_json, Error *error) {
    struct stat status;
    if (strcmp(path, "-") != 0 && (stat(path, &status) != 0 || S_ISDIR(status.st_mode)) &&
        !has_suffix(path, ".trace") && !has_suffix(path, ".h5"))
        return info_design(path, as_json, error); /* perhaps a shipped one */
    Stream *stream = stream_open(path, error);
    const char *start;
    size_t size;
    bool ok = stream && stream_peek(stream, SAMPLE_BYTES, &start, &size, error);
    bool is_model = ok && size >= 4 && !memcmp(start, "\x89HDF", 4);
    if (ok && !is_model &&
        (trace_has_magic(start, size) || has_suffix(path, ".trace") ||
         holds_rows(start, MIN(size, SAMPLE_BYTES))))
        return info_trace(stream, as_json, error);
    if (ok && (is_model || has_suffix(path, ".h5")))
        ok = info_model(path, as_json, error);
    else if (ok && stream_progress(stream) < 0)
        ok = info_piped_design(stream, as_json, error);
    else if (ok)
        ok = info_design(path, as_json, error);
    stream_close(stream);
    return ok;
}

static bool list_keys(const char *path, bool as_json, Error *error) {
    Design design;
    if (!design_load(path, &design, &command_notes, error))
        return false;
    if (as_json) {
        info_design_json(&design);
        return true;
    }
    info_design_keys(&design);
    if (!path)
        info_plugins();
    return true;
}

static int run(const Command *command, int argc, char **argv) {
    struct arg_str *path =
        arg_str0(NULL, NULL, "FILE", "a trace, a model, a design or gem5's config.ini");
    struct arg_lit *json = arg_lit0(NULL, "json", "print JSON");
    struct arg_lit *keys = arg_lit0(NULL, "keys", "list a design's keys and their meanings; with no FILE, every predictor, prefetcher and policy too");
    void *table[] = {path, keys, json, arg_end(4)};
    int status = command_parse(command, table, argc, argv);
    if (status != KEEP_GOING)
        return status;
    Error error;
    if (keys->count)
        return list_keys(path->count ? path->sval[0] : NULL, json->count, &error) ? EXIT_OK : command_fail(&error);
    if (!path->count)
        return command_misuse(command, "missing FILE");
    return describe(path->sval[0], json->count, &error) ? EXIT_OK : command_fail(&error);
}

const Command command_info = {
    .name = "info",
    .summary = "Describe and check a trace, a model or a design",
    .usage = "TRACE|MODEL|DESIGN [--keys] [--json]",
    .example = "tao info func.trace",
    .rank = 82,
    .run = run,
};
