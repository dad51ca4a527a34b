#include "base/matrix.h"
#include "base/output.h"
#include "base/paths.h"
#include "base/util.h"
#include "cli/command.h"
#include "cli/destination.h"
#include "cli/output/calibration_report.h"
#include "cli/progress.h"
#include "uarch/design/design_file.h"

#include <stdlib.h>

static bool fit_tables(CalibrationJob *job, Error *error) {
    Calibration calibration = job->calibration;
    calibration.watcher = &progress_watcher;
    bool ok = calibrate_by_surrogate(&calibration, &job->fits[AFTER], error);
    job->fits[BEFORE] = (Fit){.design = job->start, .error = job->fits[AFTER].start_error};
    progress_clear();
    if (!ok || !job->compare)
        return ok;
    calibration.passes = 0;
    calibration.seconds = job->fits[AFTER].seconds;
    ok = calibrate_by_random_search(&calibration, &job->fits[RANDOM_SEARCH], error);
    progress_clear();
    return ok;
}

static bool judge_tables(CalibrationJob *job, Error *error) {
    if (!job->left_out.count) {
        note(&command_notes, "no measurement was left out, so the fit is not checked on new data");
        return true;
    }
    double *cycles = allocate(job->left_out.count, sizeof *cycles, error);
    bool ok = cycles != NULL;
    for (int i = 0; ok && i < calibration_table_count(job); i++) {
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
static bool write_design(const CalibrationJob *job, Output *output, Error *error) {
    Design design = job->fits[AFTER].design;
    design.name[0] = 0;
    char *yaml = design_format(&design, true, error);
    if (!yaml)
        return false;
    fprintf(output_file(output), "# The core table was fitted by tao calibrate.\n%s", yaml);
    free(yaml);
    return true;
}

static bool check_output(const CalibrationJob *job, const char *design_path, Error *error) {
    const char *const inputs[] = {job->path, design_path};
    for (size_t i = 0; i < job->all.trace_count; i++)
        if (!path_spares_input(job->output_path, job->all.traces[i].path, error))
            return false;
    return destination_spares(job->output_path, inputs, COUNT_OF(inputs), error);
}

static bool calibrate(CalibrationJob *job, const char *design_path, Error *error) {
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
    calibration_report(job, destination_summary_file(job->output_path));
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
    struct arg_str *uarch =
        arg_str0(NULL, "uarch", "DESIGN", "the design to start from (default: C)");
    struct arg_str *output = arg_str1("o", "output", "FILE", "the fitted design file");
    struct arg_str *fit =
        arg_str0(NULL, "fit", "KEYS", "latencies, sizes, or keys of the design (default: all)");
    struct arg_str *limit = arg_str0(NULL, "time", "SECONDS", "stop within this (default: 540)");
    struct arg_str *passes = arg_str0(
        NULL, "passes", "N", "runs of the core over the measurements (default: 50 or more)");
    struct arg_str *holdout =
        arg_str0(NULL, "holdout", "SHARE", "to leave out and report on (default: 0.2)");
    struct arg_lit *compare = arg_lit0(NULL, "compare", "then give random search the same time");
    struct arg_str *seed = arg_str0(NULL, "seed", "N", "for the split and the search (default: 1)");
    struct arg_str *threads = threads_option();
    struct arg_lit *json = arg_lit0(NULL, "json", "print JSON");
    void *table[] = {path,    uarch,   output, fit,     limit, passes,
                     holdout, compare, seed,   threads, json,  arg_end(4)};
    int status = command_parse(command, table, argc, argv);
    if (status != KEEP_GOING)
        return status;

    CalibrationJob job = {.path = path->sval[0],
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
        return command_misuse(command, "--passes must be at least 4");

    Error error;
    const char *design_path = option_text(uarch);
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
    .usage = "MEASUREMENTS.csv [--uarch DESIGN] -o FITTED.yaml [OPTION...]",
    .example = "tao calibrate --uarch B measurements.csv -o fitted.yaml --compare",
    .rank = 78,
    .run = run,
};
