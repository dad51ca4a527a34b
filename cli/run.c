#include "cli/run.h"

#include "attention/store.h"
#include "base/number.h"
#include "base/output.h"
#include "base/util.h"
#include "cli/progress.h"
#include "uarch/core.h"

#include <string.h>
#include <sys/stat.h>

RunArguments run_arguments(const char *uarch_help) {
    return (RunArguments){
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
        .threads = arg_str0(NULL, "threads", "N", "threads to use (default: every core)"),
        .json = arg_lit0(NULL, "json", "print JSON"),
        .report = arg_str0(NULL, "report", "FILE", "write a report as HTML, or its plots as .svg"),
    };
}

static const char *value_of(const struct arg_str *option) {
    return option->count ? option->sval[0] : NULL;
}

static bool positive_count(const Command *command, const struct arg_str *option, uint64_t *count) {
    if (!command_count(command, option, count))
        return false;
    if (!option->count || *count)
        return true;
    command_misuse(command, "--%s must be at least 1", option->hdr.longopts);
    return false;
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

static bool parse_backbone(Run *run, const char *name, Error *error) {
    bool is_simnet;
    run->backbone_given = true;
    if (!backbone_name_parse(name, &is_simnet, error)) {
        error_prefix(error, "--backbone");
        return false;
    }
    if (run->options.mode == MODE_REFERENCE)
        return FAIL(error, "--mode reference uses no model, so it takes no --backbone");
    if (is_simnet && run->features != FEATURES_ALL)
        return FAIL(error, "--backbone simnet has inputs of its own, so it takes no --features");
    if (is_simnet)
        run->features = STORE_SIMNET;
    return true;
}

static bool parse_words(Run *run, const RunArguments *arguments, Error *error) {
    const char *mode = value_of(arguments->mode);
    if (mode && !mode_parse(mode, &run->options.mode, error)) {
        error_prefix(error, "--mode");
        return false;
    }
    const char *features = value_of(arguments->features);
    if (features && strcmp(features, "paper") == 0)
        run->features = FEATURES_PAPER;
    else if (features && strcmp(features, "all") != 0)
        return FAIL(error, "--features: '%s' is neither all nor paper", features);
    if (run->options.mode == MODE_REFERENCE && (run->model_path || run->features != FEATURES_ALL))
        return FAIL(error, "--mode reference uses no model, so it takes no --model or --features");
    if (run->report_path && strcmp(run->report_path, "-") == 0)
        return FAIL(error, "--report needs a file: standard output has the results");
    if (arguments->backbone->count && !parse_backbone(run, value_of(arguments->backbone), error))
        return false;
    const char *tolerance = value_of(arguments->tolerance);
    return !tolerance || parse_tolerance(tolerance, &run->options.tolerance, error);
}

bool run_configure(Run *run, const Command *command, const RunArguments *arguments) {
    *run = (Run){.options = {.design = &run->design},
                 .design_path = value_of(arguments->uarch),
                 .model_path = value_of(arguments->model),
                 .report_path = value_of(arguments->report),
                 .features = FEATURES_ALL,
                 .json = arguments->json->count > 0,
                 .interval_given = arguments->interval->count > 0};
    run->options.notes = warnings_hold(&run->warnings);
    Error error;
    if (!parse_words(run, arguments, &error)) {
        command_misuse(command, "%s", error.message);
        return false;
    }
    EngineOptions *options = &run->options;
    options->interval = DEFAULT_INTERVAL;
    return command_count(command, arguments->skip, &options->skip) &&
           command_count(command, arguments->warmup, &options->warmup) &&
           positive_count(command, arguments->count, &options->count) &&
           positive_count(command, arguments->interval, &options->interval) &&
           command_count(command, arguments->seed, &options->seed) &&
           command_threads(command, arguments->threads, &options->threads);
}

static void drop_model(Run *run) {
    if (run->model)
        model_free(run->model);
    run->options.model = run->model = NULL;
}

void run_release(Run *run) {
    drop_model(run);
    spool_free(run->intervals);
    run->intervals = NULL;
}

bool run_check_report(const Run *run, const char *input, Error *error) {
    if (!run->report_path)
        return true;
    const char *const inputs[] = {input, run->design_path, run->model_path};
    for (size_t i = 0; i < COUNT_OF(inputs); i++)
        if (inputs[i] && path_same_file(inputs[i], run->report_path))
            return FAIL(error, "%s: --report would replace this input", run->report_path);
    struct stat status;
    if (stat(run->report_path, &status) == 0 && S_ISFIFO(status.st_mode))
        return true; /* opening it would end its reader */
    Output *trial = output_open(run->report_path, error);
    bool writable = trial != NULL;
    output_abandon(trial);
    return writable;
}

bool run_choose_model(Run *run, Error *error) {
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
    const Run *run = context;
    Interval placed = *interval;
    placed.first += run->rows_before;
    if (run->timeline)
        timeline_add(run->timeline, &placed);
    return spool_add(run->intervals, &placed, error);
}

static bool find_hotspots(void *context, const Observed *observed, Error *error) {
    const Run *run = context;
    return hotspots_observe(run->hotspots, observed, error);
}

static bool show_progress(void *context, uint64_t done, uint64_t total, Error *error) {
    const Run *run = context;
    if (!run->quiet)
        progress_show("simulating", total ? (double)done / (double)total : -1,
                      format_count(done).text);
    return total <= run->options.warmup ||
           (total - run->options.warmup) / run->options.interval <= MAX_INTERVALS ||
           FAIL(error, "%s: that would be more than %s intervals; choose a longer --interval",
                run->options.name, format_count(MAX_INTERVALS).text);
}

bool run_trace(Run *run, TraceReader *reader, const char *name, Error *error) {
    if (!run->intervals)
        run->intervals = spool_create(error);
    if (!run->intervals)
        return false;
    run->options.name = name;
    run->options.listener = (Listener){.context = run,
                                       .interval = keep_interval,
                                       .observe = run->hotspots ? find_hotspots : NULL,
                                       .progress = show_progress};
    bool ok = spread_run(run->cluster, reader, &run->options, run->hotspots, &run->result, error);
    progress_clear();
    return ok;
}

const char *run_design_name(const Run *run) {
    if (run->design.name[0])
        return run->design.name;
    return run->design_path ? run->design_path : "unnamed";
}

const char *run_model_name(const Run *run) {
    return run->model ? run->model_found.text : "none";
}

const char *run_teacher(const Run *run) {
    return run->model ? model_info(run->model)->teacher : CORE_TEACHER;
}
