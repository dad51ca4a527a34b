#include "request/experiment.h"

#include "attention/store.h"
#include "base/number.h"
#include "base/util.h"
#include "uarch/core/core.h"

#include <string.h>

/* Its place among the words of --backbone. */
enum { CHOICE_SIMNET = 1 };

/* In the order of FEATURES_WORDS. */
static const unsigned FEATURE_CHOICES[] = {FEATURES_ALL, FEATURES_PAPER, FEATURES_AGNOSTIC};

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
    if (run->options.mode == MODE_REFERENCE && (run->model_path || features))
        return FAIL(error, "--mode reference uses no model, so it takes no --model or --features");
    if (run->options.mode == MODE_REFERENCE && run->backbone_given)
        return FAIL(error, "--mode reference uses no model, so it takes no --backbone");
    if (backbone == CHOICE_SIMNET && features)
        return FAIL(error, "--backbone simnet has inputs of its own, so it takes no --features");
    run->features = FEATURE_CHOICES[features];
    if (backbone == CHOICE_SIMNET)
        run->features = STORE_SIMNET;
    return true;
}

static bool parse_words(Experiment *run, ArgumentList *arguments, Error *error) {
    const char *mode = arguments_text(arguments, "mode");
    if (mode && !mode_parse(mode, &run->options.mode, error)) {
        error_prefix(error, "--mode");
        return false;
    }
    const char *tolerance = arguments_text(arguments, "tolerance");
    int features = 0, backbone = 0;
    return (!tolerance || parse_tolerance(tolerance, &run->options.tolerance, error)) &&
           arguments_choice(arguments, "features", FEATURES_WORDS, &features, error) &&
           arguments_choice(arguments, "backbone", BACKBONE_WORDS, &backbone, error) &&
           choose_features(run, features, backbone, error);
}

bool experiment_configure(Experiment *run, ArgumentList *arguments, Error *error) {
    *run = (Experiment){.options = {.design = &run->design, .interval = DEFAULT_INTERVAL},
                        .model_path = arguments_text(arguments, "model"),
                        .backbone_given = arguments_text(arguments, "backbone") != NULL,
                        .interval_given = arguments_text(arguments, "interval") != NULL};
    EngineOptions *options = &run->options;
    options->notes = warnings_hold(&run->warnings);
    return design_source_configure(&run->source, arguments, error) &&
           parse_words(run, arguments, error) &&
           arguments_isa(arguments, "isa", &run->isa, error) &&
           arguments_count(arguments, "skip", &options->skip, error) &&
           arguments_count(arguments, "warmup", &options->warmup, error) &&
           arguments_positive_count(arguments, "count", &options->count, error) &&
           arguments_positive_count(arguments, "interval", &options->interval, error) &&
           arguments_count(arguments, "seed", &options->seed, error) &&
           arguments_threads(arguments, "threads", &options->threads, error);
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

bool experiment_choose_model(Experiment *run, Error *error) {
    if (run->options.mode == MODE_REFERENCE)
        return true;
    drop_model(run);
    store_keep_first_reading(run->source.path, run->model_path, run->features, &run->design,
                             run->options.notes);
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
    if (run->cancelled && atomic_load(run->cancelled))
        return FAIL(error, "cancelled");
    if (run->show)
        run->show("simulating", total ? (double)done / (double)total : -1, format_count(done).text);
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

bool experiment_has_tlb(const Experiment *run) {
    return run->design.dtlb.entries || run->design.itlb.entries ||
           (run->model && model_info(run->model)->labels & LABEL_TLB);
}
