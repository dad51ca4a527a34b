#include "base/matrix.h"
#include "base/output.h"
#include "base/paths.h"
#include "cli/command.h"
#include "cli/progress.h"
#include "transfer/calibrate.h"
#include "uarch/design_file.h"

#include <stdlib.h>
#include <string.h>

enum { BEFORE, AFTER, RANDOM_SEARCH, TABLES };

typedef struct Job {
    const char *path, *output_path;
    double holdout;
    bool compare, json;
    Design start;
    Knobs knobs;
    Calibration calibration;
    Measurements all, kept, left_out;
    Fit fits[TABLES];
    Agreement agreements[TABLES]; /* on the measurements left out */
} Job;

static int table_count(const Job *job) {
    return job->compare ? TABLES : RANDOM_SEARCH;
}

static void show_progress(void *task, double share_done) {
    progress_show(task, share_done, NULL);
}

static bool fit_tables(Job *job, Error *error) {
    Calibration calibration = job->calibration;
    calibration.watcher = &(Watcher){show_progress, "calibrating"};
    bool ok = calibrate_by_surrogate(&calibration, &job->fits[AFTER], error);
    job->fits[BEFORE] = (Fit){.design = job->start, .error = job->fits[AFTER].start_error};
    progress_clear();
    if (!ok || !job->compare)
        return ok;
    calibration.watcher = &(Watcher){show_progress, "searching at random"};
    calibration.passes = 0;
    calibration.seconds = job->fits[AFTER].seconds;
    ok = calibrate_by_random_search(&calibration, &job->fits[RANDOM_SEARCH], error);
    progress_clear();
    return ok;
}

static bool judge_tables(Job *job, Error *error) {
    if (!job->left_out.count) {
        note(&command_notes, "no measurement was left out, so the fit is not checked on new data");
        return true;
    }
    double *cycles = allocate(job->left_out.count, sizeof *cycles, error);
    bool ok = cycles != NULL;
    for (int i = 0; ok && i < table_count(job); i++) {
        ok = calibration_pass(&job->fits[i].design, &job->left_out, job->calibration.threads,
                              cycles, NULL, error);
        job->agreements[i] = measurements_agreement(&job->left_out, cycles);
    }
    free(cycles);
    if (ok && job->agreements[AFTER].mean_error > job->agreements[BEFORE].mean_error)
        note(&command_notes, "the fitted table is worse than the start on the measurements left "
                             "out; measure more programs, or fit fewer keys with --fit");
    return ok;
}

/* The whole table is written, so that the file means the same if the defaults change. */
static bool write_design(const Job *job, Output *output, Error *error) {
    Design design = job->fits[AFTER].design;
    design.name[0] = 0;
    char *yaml = design_format(&design, true, error);
    if (!yaml)
        return false;
    fprintf(output_file(output), "# The core table was fitted by tao calibrate.\n%s", yaml);
    free(yaml);
    return true;
}

static void print_json(const Job *job) {
    static const char *const names[TABLES] = {"before", "after", "random_search"};
    Json json = {.file = stdout};
    json_begin_object(&json, NULL);
    json_string(&json, "output", job->output_path);
    json_integer(&json, "fitted", (int64_t)job->kept.count);
    json_integer(&json, "left_out", (int64_t)job->left_out.count);
    for (int i = 0; i < table_count(job); i++) {
        double checked = job->left_out.count ? 1 : NAN;
        json_begin_object(&json, names[i]);
        json_real(&json, "fitted_error_percent", 100 * job->fits[i].error);
        json_real(&json, "error_percent", checked * 100 * job->agreements[i].mean_error);
        json_real(&json, "worst_error_percent", checked * 100 * job->agreements[i].worst_error);
        json_real(&json, "kendall_tau", checked * job->agreements[i].kendall_tau);
        json_integer(&json, "passes", (int64_t)job->fits[i].passes);
        json_real(&json, "seconds", job->fits[i].seconds);
        design_json(&json, "design", &job->fits[i].design);
        json_end_object(&json);
    }
    json_end_object(&json);
}

static void print_changes(const Job *job) {
    const Design *fitted = &job->fits[AFTER].design;
    if (design_equal(fitted, &job->start)) {
        printf("No better table was found.\n\n");
        return;
    }
    printf("%-30s %8s %8s\n", "", "before", "after");
    for (size_t key = FIRST_CORE_KEY; key < DESIGN_KEYS; key++)
        if (design_get(fitted, key) != design_get(&job->start, key))
            printf("%-30s %8d %8d\n", design_key(key), design_get(&job->start, key),
                   design_get(fitted, key));
    printf("\n");
}

static void print_text(const Job *job) {
    static const char *const names[TABLES] = {"before", "after", "random search"};
    print_changes(job);
    printf("Cycle error of the reference core on %s measurements fitted and %s left out:\n",
           format_count(job->kept.count).text, format_count(job->left_out.count).text);
    printf("%-14s %8s %9s %8s %14s %7s %8s\n", "", "fitted", "left out", "worst", "Kendall's tau",
           "passes", "seconds");
    for (int i = 0; i < table_count(job); i++) {
        const Agreement *agreement = &job->agreements[i];
        printf("%-14s %7.2f%%", names[i], 100 * job->fits[i].error);
        if (job->left_out.count)
            printf(" %8.2f%% %7.1f%%", 100 * agreement->mean_error, 100 * agreement->worst_error);
        else
            printf(" %9s %8s", "-", "-");
        if (job->left_out.count && !isnan(agreement->kendall_tau))
            printf(" %14.3f", agreement->kendall_tau);
        else
            printf(" %14s", "-");
        if (i != BEFORE)
            printf(" %7s %8.1f", format_count(job->fits[i].passes).text, job->fits[i].seconds);
        printf("\n");
    }
}

static bool check_output(const Job *job, const char *design_path, Error *error) {
    bool clash = path_same_file(job->output_path, job->path) ||
                 (design_path && path_same_file(job->output_path, design_path));
    for (size_t i = 0; i < job->all.trace_count; i++)
        clash |= path_same_file(job->output_path, job->all.traces[i].path);
    return !clash || FAIL(error, "%s: is also an input; write to another file", job->output_path);
}

static bool calibrate(Job *job, const char *design_path, Error *error) {
    if (!measurements_read(job->path, &job->all, error) || !check_output(job, design_path, error) ||
        !measurements_split(&job->all, job->holdout, job->calibration.seed, &job->kept,
                            &job->left_out, error))
        return false;
    Output *output = output_open(job->output_path, error);
    if (!output)
        return false;
    matrix_warn_if_slow(&command_notes);
    if (job->kept.count < job->knobs.count)
        note(&command_notes,
             "%zu measurements cannot settle %zu parameters: many tables will fit them equally",
             job->kept.count, job->knobs.count);
    if (!fit_tables(job, error) || !judge_tables(job, error) || !write_design(job, output, error)) {
        output_abandon(output);
        return false;
    }
    if (!output_commit(output, error))
        return false;
    if (strcmp(job->output_path, "-") != 0)
        (job->json ? print_json : print_text)(job);
    return true;
}

static bool real_between(const struct arg_str *option, double least, double most, double *value) {
    Error unused;
    return !option->count ||
           (parse_real(option->sval[0], value, &unused) && *value >= least && *value <= most);
}

static int run(const Command *command, int argc, char **argv) {
    struct arg_str *path =
        arg_str1(NULL, NULL, "MEASUREMENTS.csv", "columns trace, start, count and cycles");
    struct arg_str *uarch = arg_str0(NULL, "uarch", "DESIGN", "the design to start from (C)");
    struct arg_str *output = arg_str1("o", "output", "FILE", "the fitted design file");
    struct arg_str *fit =
        arg_str0(NULL, "fit", "KEYS", "latencies, sizes, or keys of the core table (default all)");
    struct arg_str *limit = arg_str0(NULL, "time", "SECONDS", "stop within this (default 540)");
    struct arg_str *passes = arg_str0(
        NULL, "passes", "N", "runs of the core over the measurements (default 50 or more)");
    struct arg_str *holdout =
        arg_str0(NULL, "holdout", "SHARE", "to leave out and report on (default 0.2)");
    struct arg_lit *compare = arg_lit0(NULL, "compare", "then give random search the same time");
    struct arg_str *seed = arg_str0(NULL, "seed", "N", "default 1");
    struct arg_str *threads = arg_str0(NULL, "threads", "N", "default: every core");
    struct arg_lit *json = arg_lit0(NULL, "json", "print JSON");
    void *table[] = {path,    uarch,   output, fit,     limit, passes,
                     holdout, compare, seed,   threads, json,  arg_end(4)};
    int status = command_parse(command, table, argc, argv);
    if (status != KEEP_GOING)
        return status;

    Job job = {.path = path->sval[0],
               .output_path = output->sval[0],
               .holdout = 0.2,
               .compare = compare->count,
               .json = json->count};
    job.calibration = (Calibration){.start = &job.start,
                                    .knobs = &job.knobs,
                                    .measurements = &job.kept,
                                    .seed = 1,
                                    .seconds = 540,
                                    .notes = &command_notes};
    if (!command_count(command, seed, &job.calibration.seed) ||
        !command_count(command, passes, &job.calibration.passes) ||
        !command_threads(command, threads, &job.calibration.threads))
        return EXIT_USAGE;
    if (!real_between(limit, 1e-6, 1e7, &job.calibration.seconds))
        return command_misuse(command, "--time takes a number of seconds, such as 120");
    if (!real_between(holdout, 0, 0.9, &job.holdout))
        return command_misuse(command, "--holdout takes a share from 0 to 0.9");
    if (passes->count && job.calibration.passes < 4)
        return command_misuse(command, "--passes takes 4 or more");

    Error error;
    const char *design_path = uarch->count ? uarch->sval[0] : NULL;
    if (!design_load(design_path, &job.start, &command_notes, &error))
        return command_fail(&error);
    if (!knobs_choose(fit->count ? fit->sval[0] : "all", &job.start, &job.knobs, &error))
        return command_misuse(command, "--fit: %s", error.message);
    bool ok = calibrate(&job, design_path, &error);
    measurements_free(&job.all);
    measurements_free(&job.kept);
    measurements_free(&job.left_out);
    return ok ? EXIT_OK : command_fail(&error);
}

const Command command_calibrate = {
    .name = "calibrate",
    .summary = "Fit the reference core's table to measured cycles",
    .usage = "--uarch D.yaml MEASUREMENTS.csv -o FITTED.yaml",
    .example = "tao calibrate --uarch B measurements.csv -o fitted.yaml --compare",
    .rank = 78,
    .run = run,
};
