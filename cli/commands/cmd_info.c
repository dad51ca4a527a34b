#include "cli/command.h"
#include "cli/input_kind.h"
#include "cli/output/info.h"

static void print_design(const Design *design, bool keys, bool as_json) {
    if (as_json)
        info_design_json(design);
    else if (keys)
        info_design_keys(design);
    else
        info_design_lines(design);
}

static bool describe(const char *path, bool keys, bool as_json, Error *error) {
    Stream *stream;
    InputKind kind;
    if (!input_open(path, &stream, &kind, error))
        return false;
    if (kind == INPUT_ROWS && !keys)
        return info_trace(stream, as_json, error);
    Design design;
    bool ok;
    if (kind == INPUT_DESIGN) {
        ok = input_load_design(path, stream, &design, error);
        if (ok)
            print_design(&design, keys, as_json);
    } else {
        ok = keys ? FAIL(error, "%s: --keys needs a design", path)
                  : info_model(path, as_json, error);
    }
    stream_close(stream);
    return ok;
}

static int run(const Command *command, int argc, char **argv) {
    struct arg_str *path =
        arg_str0(NULL, NULL, "FILE", "a trace, a model, a design or gem5's config.ini");
    struct arg_lit *json = arg_lit0(NULL, "json", "print JSON");
    struct arg_lit *keys = arg_lit0(
        NULL, "keys",
        "list a design's keys; with no FILE, those of every predictor, prefetcher and policy too");
    void *table[] = {path, keys, json, arg_end(4)};
    int status = command_parse(command, table, argc, argv);
    if (status != KEEP_GOING)
        return status;
    Error error;
    if (path->count)
        return describe(path->sval[0], keys->count, json->count, &error) ? EXIT_OK
                                                                         : command_fail(&error);
    if (!keys->count)
        return command_misuse(command, "missing FILE");
    Design usual = design_default();
    print_design(&usual, true, json->count);
    if (!json->count)
        info_plugins();
    return EXIT_OK;
}

const Command command_info = {
    .name = "info",
    .summary = "Describe and check a trace, a model or a design",
    .usage = "TRACE|MODEL|DESIGN [--keys] [--json]",
    .example = "tao info func.trace",
    .rank = 82,
    .run = run,
};
