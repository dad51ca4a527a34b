#include "base/util.h"
#include "cli/destination.h"
#include "cli/output/sweep_output.h"
#include "cli/ranks.h"
#include "report/report_sweep.h"
#include "request/sweep_setup.h"

typedef struct Request {
    StudyArguments shared;
    struct arg_str *uarch, *space_file, *vary, *budget, *most_simulated, *csv;
    StudySetup setup;
    SweepSetup plan;
} Request;

static bool check_destinations(const Request *request, Error *error) {
    const char *csv = option_text(request->csv), *report = option_text(request->shared.report);
    if (request->shared.json->count + destination_is_stdout(csv) + destination_is_stdout(report) >
        1)
        return FAIL(error, "only one of --json, --csv - and --report - can be printed");
    if (destinations_coincide(csv, report))
        return FAIL(error, "--csv and --report name the same file");
    return !destinations_coincide(csv, request->setup.study.journal) ||
           FAIL(error, "--csv and --journal name the same file");
}

static int configure(Request *request, const Command *command) {
    if (!study_take_options(&request->setup, command, &request->shared))
        return EXIT_USAGE;
    Error error;
    if (!sweep_setup_configure(&request->plan, &request->setup, command_arguments(), &error) ||
        !check_destinations(request, &error))
        return command_misuse(command, "%s", error.message);
    return KEEP_GOING;
}

static bool present(const Request *request, Error *error) {
    const Sweep *sweep = &request->plan.sweep;
    const char *csv = option_text(request->csv);
    const char *report = option_text(request->shared.report);
    if ((csv && !sweep_write_csv(sweep, csv, error)) ||
        (report && !report_sweep(report, sweep, &request->setup.warnings, error)))
        return false;
    study_print_notes(&request->setup, sweep->runner);
    if (request->shared.json->count)
        sweep_json(&request->plan, stdout);
    else if (!destination_is_stdout(csv) && !destination_is_stdout(report))
        sweep_print_table(sweep, &request->setup.warnings);
    return study_flush(error);
}

static bool explore(Request *request, Error *error) {
    const char *const inputs[] = {option_text(request->uarch), option_text(request->space_file)};
    const char *const outputs[] = {option_text(request->csv), option_text(request->shared.report)};
    if (!sweep_setup_load(&request->plan, error))
        return false;
    for (size_t i = 0; i < COUNT_OF(outputs); i++)
        if (!study_check_output(&request->setup, outputs[i], inputs, COUNT_OF(inputs), error))
            return false;
    if (!sweep_plan(&request->plan.sweep, error))
        return false;
    if (cluster_rank(request->setup.study.cluster) > 0)
        return runner_serve(request->plan.sweep.runner, error);
    return sweep_run(&request->plan.sweep, error) && present(request, error);
}

static int run_sweep(const Command *command, int argc, char **argv) {
    Request request = {
        .shared = study_arguments(),
        .uarch = arg_str0(NULL, "uarch", "DESIGN",
                          "the base: a file, a config.ini or a preset (default: C)"),
        .vary = arg_strn(NULL, "vary", "KEY=V1,V2...", 0, MOST_VARIED,
                         "try each of these values, with every value of the other keys; `tao info "
                         "--keys` lists them"),
        .space_file = arg_str0(NULL, "space", "FILE",
                               "a design file with lists of values; `space` is the TAO paper's"),
        .budget =
            arg_str0(NULL, "budget", "SIZE", "name the best design with at most this storage"),
        .most_simulated = arg_str0(NULL, "simulate", "N",
                                   "simulate at most N designs, and estimate the rest (default: "
                                   "1500)"),
        .csv = arg_str0(NULL, "csv", "FILE", "write every point as CSV; - is standard output"),
    };
    void *table[] = {request.shared.traces,
                     request.uarch,
                     request.vary,
                     request.space_file,
                     request.budget,
                     request.most_simulated,
                     request.csv,
                     STUDY_ARGUMENTS(request.shared),
                     arg_end(1)};
    int status = command_parse(command, table, argc, argv);
    if (status == KEEP_GOING)
        status = configure(&request, command);
    if (status != KEEP_GOING)
        return status;
    Error error;
    Cluster **cluster = &request.setup.study.cluster;
    bool ok = cluster_join(argc, argv, cluster, &error) && explore(&request, &error);
    sweep_free(&request.plan.sweep, ok);
    study_release(&request.setup);
    return ranks_finish(*cluster, ok, &error);
}

const Command command_sweep = {
    .name = "sweep",
    .summary = "Simulate many designs, and find the best for their cost",
    .usage = "TRACE... [--vary KEY=V1,V2...]... [--space FILE] [OPTION...]",
    .example = "tao sweep func.trace --uarch B --vary l1d.size=16KiB,32KiB,64KiB --report l1d.html",
    .rank = 30,
    .run = run_sweep,
};
