#include "cli/experiment.h"

#include "attention/store.h"
#include "base/number.h"
#include "base/util.h"
#include "cli/destination.h"
#include "cli/progress.h"
#include "uarch/core/core.h"

#include <string.h>

/* Places among the words of --features and --backbone. */
enum { CHOICE_PAPER = 1, CHOICE_SIMNET = 1 };

ExperimentArguments experiment_arguments(const char *uarch_help) {
    return (ExperimentArguments){
        .uarch = arg_str0(NULL, "uarch", "DESIGN", uarch_help),
        .model =
            arg_str0(NULL, "model", "MODEL", "a model file (default: the best for the design)"),
        .mode = arg_str0(NULL, "mode", "auto|full|sampled|reference",
                         "the network on every instruction, on a sample, or on none (default: "
                         "auto, which samples runs of over 10M)"),
        .features = arg_str0(NULL, "features", "all|paper",
                             "paper: a model with TAO's features alone, and no reference core"),
        .backbone =
            arg_str0(NULL, "backbone", "attention|simnet", "simnet: a model of that baseline"),
        .skip = arg_str0(NULL, "skip", "N", "ignore the first N instructions"),
        .warmup = arg_str0(NULL, "warmup", "N", "then simulate N without counting them"),
        .count = arg_str0(NULL, "count", "N", "then count N (default: the rest)"),
        .interval = arg_str0(NULL, "interval", "N", "report every N instructions (default: 100k)"),
        .tolerance = arg_str0(NULL, "tolerance", "PERCENT",
                              "the sampling error to aim for, nine times in ten (default: 0.5, "
                              "and up to 2 for short runs)"),
        .seed = arg_str0(NULL, "seed", "N", "chooses the sample (default: 0)"),
        .threads = threads_option(),
        .json = arg_lit0(NULL, "json", "print JSON"),
        .report = arg_str0(NULL, "report", "FILE", "write a web page, or its figures if FILE.svg"),
    };
}

static bool parse_tolerance(const char *text, double *tolerance, Error *error) {
    char number[64];
    size_t length = strlen(text);
    length -= length && text[length - 1] == '%';
    snprintf(number, sizeof number, "%.*s", (int)MIN(length, sizeof number - 1), text);
    double percent = 0;
    if (length >= sizeof number || !parse_real(number, &percent, error) || percent <= 0 ||
        percent > 50)
        return FAIL(error, "--tolerance: '%s' is not a percentage above 0 and up to 50", text);
    *tolerance = percent / 100;
    return true;
}

static bool choose_features(Experiment *run, int features, int backbone, Error *error) {
    bool paper = features == CHOICE_PAPER;
    if (run->options.mode == MODE_REFERENCE && (run->model_path || paper))
        return FAIL(error, "--mode reference uses no model, so it takes no --model or --features");
    if (run->options.mode == MODE_REFERENCE && run->backbone_given)
        return FAIL(error, "--mode reference uses no model, so it takes no --backbone");
    if (backbone == CHOICE_SIMNET && paper)
        return FAIL(error, "--backbone simnet has inputs of its own, so it takes no --features");
    run->features = paper ? FEATURES_PAPER : FEATURES_ALL;
    if (backbone == CHOICE_SIMNET)
        run->features = STORE_SIMNET;
    return true;
}

static bool parse_words(Experiment *run, const ExperimentArguments *arguments, Error *error) {
    const char *mode = option_text(arguments->mode);
    if (mode && !mode_parse(mode, &run->options.mode, error)) {
        error_prefix(error, "--mode");
        return false;
    }
    if (destination_is_stdout(run->report_path))
        return FAIL(error, "--report needs a file: standard output has the results");
    const char *tolerance = option_text(arguments->tolerance);
    return destination_takes_report(run->report_path, error) &&
           (!tolerance || parse_tolerance(tolerance, &run->options.tolerance, error));
}

bool experiment_configure(Experiment *run, const Command *command,
                          const ExperimentArguments *arguments) {
    *run = (Experiment){.options = {.design = &run->design},
                        .design_path = option_text(arguments->uarch),
                        .model_path = option_text(arguments->model),
                        .report_path = option_text(arguments->report),
                        .backbone_given = arguments->backbone->count > 0,
                        .json = arguments->json->count > 0,
                        .interval_given = arguments->interval->count > 0};
    run->options.notes = warnings_hold(&run->warnings);
    int features = 0, backbone = 0;
    if (!command_choice(command, arguments->features, &features) ||
        !command_choice(command, arguments->backbone, &backbone))
        return false;
    Error error;
    if (!parse_words(run, arguments, &error) || !choose_features(run, features, backbone, &error)) {
        command_misuse(command, "%s", error.message);
        return false;
    }
    EngineOptions *options = &run->options;
    options->interval = DEFAULT_INTERVAL;
    return command_count(command, arguments->skip, &options->skip) &&
           command_count(command, arguments->warmup, &options->warmup) &&
           command_positive_count(command, arguments->count, &options->count) &&
           command_positive_count(command, arguments->interval, &options->interval) &&
           command_count(command, arguments->seed, &options->seed) &&
           command_threads(command, arguments->threads, &options->threads);
}

static void drop_model(Experiment *run) {
    if (run->model)
        model_free(run->model);
    run->options.model = run->model = NULL;
}

void experiment_release(Experiment *run) {
    drop_model(run);
    spool_free(run->intervals);
    run->intervals = NULL;
    warnings_release(&run->warnings);
}

bool experiment_check_output(const Experiment *run, const char *path, const char *const *inputs,
                             size_t count, Error *error) {
    const char *const others[] = {run->design_path, run->model_path};
    return !path || (destination_spares(path, inputs, count, error) &&
                     destination_spares(path, others, COUNT_OF(others), error) &&
                     destination_writable(path, error));
}

bool experiment_choose_model(Experiment *run, Error *error) {
    if (run->options.mode == MODE_REFERENCE)
        return true;
    drop_model(run);
    run->options.model = run->model = store_choose(run->model_path, &run->design, run->features,
                                                   &run->model_found, run->options.notes, error);
    if (run->model && run->backbone_given &&
        run->model->is_simnet != (run->features == STORE_SIMNET))
        return FAIL(error, "%s: its backbone is %s, not that of --backbone", run->model_found.text,
                    model_backbone_name(run->model));
    return run->model != NULL;
}

static bool keep_interval(void *context, const Interval *interval, Error *error) {
    const Experiment *run = context;
    Interval placed = *interval;
    placed.first += run->rows_before;
    if (run->timeline)
        timeline_add(run->timeline, &placed);
    return spool_add(run->intervals, &placed, error);
}

static bool find_hotspots(void *context, const Observed *observed, Error *error) {
    const Experiment *run = context;
    return hotspots_observe(run->hotspots, observed, error);
}

/* The trace's length may be known only now. */
static bool follow_run(void *context, uint64_t done, uint64_t total, Error *error) {
    const Experiment *run = context;
    if (!run->quiet)
        progress_show("simulating", total ? (double)done / (double)total : -1,
                      format_count(done).text);
    return total <= run->options.warmup ||
           (total - run->options.warmup) / run->options.interval <= MAX_INTERVALS ||
           FAIL(error, "%s: that would be more than %s intervals; choose a longer --interval",
                run->options.name, format_count(MAX_INTERVALS).text);
}

bool experiment_run(Experiment *run, TraceReader *reader, const char *name, Error *error) {
    if (!run->intervals)
        run->intervals = spool_create(error);
    if (!run->intervals)
        return false;
    run->options.name = name;
    run->options.listener = (Listener){.context = run,
                                       .interval = keep_interval,
                                       .observe = run->hotspots ? find_hotspots : NULL,
                                       .progress = follow_run};
    bool ok = spread_run(run->cluster, reader, &run->options, run->hotspots, &run->result, error);
    run->result.first += run->rows_before;
    progress_clear();
    return ok;
}

const char *experiment_design_name(const Experiment *run) {
    return *run->design.name ? run->design.name : "unnamed";
}

const char *experiment_model_name(const Experiment *run) {
    return run->model ? run->model_found.text : "none";
}

const char *experiment_teacher(const Experiment *run) {
    return run->model ? model_info(run->model)->teacher : CORE_TEACHER;
}
