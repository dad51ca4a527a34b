#include "base/util.h"
#include "cli/destination.h"
#include "cli/output/terminal.h"
#include "cli/ranks.h"
#include "cli/study_options.h"
#include "dse/shapley.h"
#include "dse/storage.h"
#include "report/report_comparison.h"
#include "uarch/design/design_file.h"

#include <string.h>

typedef struct Request {
    StudyArguments shared;
    struct arg_str *designs[2];
    StudySetup setup;
    Comparison comparison;
    Runner *runner;
} Request;

static void print_metrics(const Metrics *metrics, Metric shown, bool with_sign) {
    for (Metric metric = 0; metric < shown; metric++)
        printf(with_sign ? "  %+*.*f" : "  %*.*f", MAX((int)strlen(METRICS[metric].title), 7),
               metric_decimals(metric),
               with_sign ? shown_share(metrics, metric) : metrics->of[metric]);
    putchar('\n');
}

static void print_design(const Design *design, const Metrics *metrics, Metric shown, int width) {
    Phrase name = {0};
    phrase_add(&name, "%s (%s)", design->name, format_storage(storage_bytes(design)).text);
    print_name(name.text, width);
    print_metrics(metrics, shown, false);
}

static void print_table(const Request *request) {
    const Comparison *comparison = &request->comparison;
    enum { WIDTH = 44 };
    Metric shown = study_metrics(&request->setup.study);
    printf("%*s", WIDTH, "");
    for (Metric metric = 0; metric < shown; metric++)
        printf("  %7s", METRICS[metric].title);
    putchar('\n');
    print_design(&comparison->from, &comparison->before, shown, WIDTH);
    for (size_t i = 0; i < comparison->change_count; i++) {
        printf("  %-*s", WIDTH - 2, change_describe(comparison, &comparison->changes[i]).text);
        print_metrics(&comparison->changes[i].share, shown, true);
    }
    print_design(&comparison->to, &comparison->after, shown, WIDTH);
    printf("\n%s\n", comparison_verdict(comparison).text);
    print_line("%s", runner_method(request->runner).text);
    print_warnings(&request->setup.warnings);
}

static void metrics_json(Json *json, const Metrics *metrics) {
    for (Metric metric = 0; metric < JSON_METRICS; metric++)
        json_real(json, METRICS[metric].key, metrics->of[metric]);
}

static void end_json(Json *json, const char *key, const Design *design, const Metrics *metrics) {
    json_begin_object(json, key);
    json_string(json, "name", design->name);
    metrics_json(json, metrics);
    json_integer(json, "storage_bytes", (int64_t)storage_bytes(design));
    design_json(json, "design", design);
    json_end_object(json);
}

static void print_json(const Request *request) {
    const Comparison *comparison = &request->comparison;
    Json json = {.file = stdout};
    json_begin_object(&json, NULL);
    end_json(&json, "from", &comparison->from, &comparison->before);
    end_json(&json, "to", &comparison->to, &comparison->after);
    json_begin_array(&json, "changes");
    for (size_t i = 0; i < comparison->change_count; i++) {
        const Change *change = &comparison->changes[i];
        json_begin_object(&json, NULL);
        json_string(&json, "parameter", change_phrase(comparison, change, CHANGE_KEYS).text);
        json_string(&json, "from", change_phrase(comparison, change, CHANGE_FROM).text);
        json_string(&json, "to", change_phrase(comparison, change, CHANGE_TO).text);
        metrics_json(&json, &change->share);
        json_end_object(&json);
    }
    json_end_array(&json);
    json_bool(&json, "exact", comparison->change_count <= SHAPLEY_EXACT_PLAYERS);
    json_integer(&json, "simulated", (int64_t)comparison->coalition_count);
    study_method_json(&request->setup, request->runner, &json);
    json_end_object(&json);
}

/* An edited copy of a design file often keeps its name, and then the paths tell the two apart. */
static bool load_designs(const char *const paths[2], Comparison *comparison, const Notes *notes,
                         Error *error) {
    enum { NAME_BYTES = 30 };
    Design *designs[] = {&comparison->from, &comparison->to};
    if (!design_load(paths[0], designs[0], notes, error) ||
        !design_load(paths[1], designs[1], notes, error))
        return false;
    if (strcmp(designs[0]->name, designs[1]->name) == 0)
        for (int i = 0; i < 2; i++)
            snprintf(designs[i]->name, sizeof designs[i]->name, "%.40s",
                     phrase_of_path(paths[i], NAME_BYTES).text);
    return true;
}

static bool compare(Request *request, Error *error) {
    Comparison *comparison = &request->comparison;
    Study *study = &request->setup.study;
    const char *const paths[] = {request->designs[0]->sval[0], request->designs[1]->sval[0]};
    const char *report = option_text(request->shared.report);
    if (!load_designs(paths, comparison, study->notes, error) ||
        !comparison_plan(comparison, error))
        return false;
    study->designs = comparison->designs;
    study->design_count = comparison->designs ? comparison->coalition_count : 0;
    if (!study_load(&request->setup, &comparison->space, error) ||
        !study_check_output(&request->setup, report, paths, COUNT_OF(paths), error))
        return false;
    request->runner = runner_create(study, comparison->coalition_count, error);
    if (!request->runner)
        return false;
    if (cluster_rank(study->cluster) > 0)
        return runner_serve(request->runner, error);
    if (!comparison_run(comparison, study, request->runner, error) ||
        (report && !report_comparison(report, comparison, study, request->runner,
                                      &request->setup.warnings, error)))
        return false;
    study_print_notes(&request->setup, request->runner);
    if (request->shared.json->count)
        print_json(request);
    else if (!destination_is_stdout(report))
        print_table(request);
    return study_flush(error);
}

static int run_compare(const Command *command, int argc, char **argv) {
    Request request = {
        .designs = {arg_str1(NULL, NULL, "DESIGN",
                             "the design to start from: a file, a config.ini or a preset"),
                    arg_str1(NULL, NULL, "DESIGN", "the design to end at")},
        .shared = study_arguments(),
    };
    void *table[] = {request.designs[0], request.designs[1], request.shared.traces,
                     STUDY_ARGUMENTS(request.shared), arg_end(1)};
    int status = command_parse(command, table, argc, argv);
    if (status != KEEP_GOING)
        return status;
    if (!study_take_options(&request.setup, command, &request.shared))
        return EXIT_USAGE;
    if (request.shared.json->count && destination_is_stdout(option_text(request.shared.report)))
        return command_misuse(command, "only one of --json and --report - can be printed");
    Error error;
    Cluster **cluster = &request.setup.study.cluster;
    bool ok = cluster_join(argc, argv, cluster, &error) && compare(&request, &error);
    runner_free(request.runner, ok);
    comparison_free(&request.comparison);
    study_release(&request.setup);
    return ranks_finish(*cluster, ok, &error);
}

const Command command_compare = {
    .name = "compare",
    .summary = "Split the difference between two designs among their parameters",
    .usage = "DESIGN DESIGN TRACE... [OPTION...]",
    .example = "tao compare A.yaml C.yaml func.trace",
    .rank = 31,
    .run = run_compare,
};
