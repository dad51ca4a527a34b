#include "cli/summary.h"
#include "uarch/design_file.h"

static bool report(const Run *run, Error *error) {
    run_print_warnings(run);
    if (!run->json)
        return summary_print(run, error);
    Json json = {.file = stdout};
    json_begin_object(&json, NULL);
    if (!summary_json(run, &json, error))
        return false;
    json_end_object(&json);
    return true;
}

static bool simulate(Run *run, const char *path, Error *error) {
    if (!design_load(run->design_path, &run->design, &run->notes, error))
        return false;
    TraceReader *reader = trace_open(path, false, error);
    if (!reader)
        return false;
    bool ok =
        run_choose_model(run, error) && run_trace(run, reader, path, error) && report(run, error);
    trace_close(reader);
    return ok;
}

static int run_simulate(const Command *command, int argc, char **argv) {
    struct arg_str *trace = arg_str1(NULL, NULL, "TRACE", "a trace file, or - for standard input");
    RunArguments arguments = run_arguments("a design file, or A, B or C (default: C)");
    void *table[] = {trace, RUN_ARGUMENTS(arguments), arg_end(1)};
    int status = command_parse(command, table, argc, argv);
    if (status != KEEP_GOING)
        return status;
    Run run;
    if (!run_configure(&run, command, &arguments))
        return EXIT_USAGE;
    Error error;
    status = simulate(&run, trace->sval[0], &error) ? EXIT_OK : command_fail(&error);
    run_release(&run);
    return status;
}

const Command command_simulate = {
    .name = "simulate",
    .summary = "predict a trace's cycles, CPI and misses on a design",
    .usage = "TRACE [OPTION...]",
    .example = "tao simulate func.trace --uarch B --warmup 1M",
    .rank = 20,
    .run = run_simulate,
};
