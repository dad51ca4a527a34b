#include "cli/study_options.h"

#include "attention/store.h"
#include "base/output.h"
#include "base/util.h"
#include "cli/destination.h"
#include "cli/progress.h"
#include "dse/study/weights.h"
#include "uarch/core/core.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { SIMPOINT_WARMUP = 3000000 };

StudyArguments study_arguments(void) {
    return (StudyArguments){
        .traces = arg_strn(NULL, NULL, "TRACE", 1, MAX_WORKLOADS,
                           "traces, in any format that import reads"),
        .json = arg_lit0(NULL, "json", "print JSON"),
        .report = arg_str0(NULL, "report", "FILE", "write a web page, or its figures if FILE.svg"),
        .weights = arg_str0(NULL, "weights", "FILE|W1,W2...",
                            "each trace's weight in the mean, or SimPoint's weights file"),
        .simpoints = arg_str0(NULL, "simpoints", "FILE",
                              "run only the intervals of one trace that SimPoint chose"),
        .interval = arg_str0(NULL, "interval", "N", "instructions in each of SimPoint's intervals"),
        .skip = arg_str0(NULL, "skip", "N", "ignore the first N instructions of each trace"),
        .warmup = arg_str0(NULL, "warmup", "N",
                           "then simulate N without counting them (default: 0; 3M for a SimPoint)"),
        .count = arg_str0(NULL, "count", "N", "then count N (default: the rest)"),
        .model = arg_str0(NULL, "model", "MODEL", "a model file (default: the any-design model)"),
        .mode = arg_str0(NULL, "mode", "auto|full|sampled|reference",
                         "the network on every instruction, on the same samples for each design, "
                         "or on none (default: auto, which is full while that takes seconds)"),
        .threads = threads_option(),
        .journal = arg_str0(NULL, "journal", "FILE",
                            "save results here as they come, and keep them for later runs"),
    };
}

static bool check_combination(StudySetup *setup, Error *error) {
    const StudyArguments *given = setup->arguments;
    if (given->mode->count && !mode_parse(given->mode->sval[0], &setup->study.mode, error)) {
        error_prefix(error, "--mode");
        return false;
    }
    if (setup->study.mode == MODE_REFERENCE && given->model->count)
        return FAIL(error, "--mode reference uses no model, so it takes no --model");
    if (!destination_takes_report(option_text(given->report), error))
        return false;
    if (destination_is_stdout(setup->study.journal))
        return FAIL(error, "--journal needs a file, since it is read back");
    if (destinations_coincide(option_text(given->report), setup->study.journal))
        return FAIL(error, "--report and --journal name the same file");
    if (!given->simpoints->count)
        return !given->interval->count || FAIL(error, "--interval is for --simpoints");
    if (given->traces->count > 1 || !given->weights->count || !setup->interval)
        return FAIL(error, "--simpoints takes one trace, --weights FILE and --interval N");
    return (!given->skip->count && !given->count->count) ||
           FAIL(error, "--simpoints chooses the instructions, so it takes no --skip or --count");
}

bool study_configure(StudySetup *setup, const Command *command, const StudyArguments *arguments) {
    *setup = (StudySetup){
        .study = {.journal = option_text(arguments->journal), .show = progress_show},
        .arguments = arguments,
        .window = {.warmup = arguments->simpoints->count ? SIMPOINT_WARMUP : 0, .simpoint = -1}};
    setup->study.notes = warnings_hold(&setup->warnings);
    if (!command_count(command, arguments->skip, &setup->window.skip) ||
        !command_count(command, arguments->warmup, &setup->window.warmup) ||
        !command_positive_count(command, arguments->count, &setup->window.count) ||
        !command_count(command, arguments->interval, &setup->interval) ||
        !command_threads(command, arguments->threads, &setup->study.threads))
        return false;
    Error error;
    if (check_combination(setup, &error))
        return true;
    command_misuse(command, "%s", error.message);
    return false;
}

static bool list_workloads(StudySetup *setup, size_t *count, Error *error) {
    const StudyArguments *given = setup->arguments;
    const char *weights = option_text(given->weights);
    if (given->simpoints->count) {
        setup->window.path = given->traces->sval[0];
        setup->workloads = simpoints_load(given->simpoints->sval[0], weights, &setup->window,
                                          setup->interval, count, error);
        return setup->workloads != NULL;
    }
    *count = (size_t)given->traces->count;
    setup->workloads = allocate(*count, sizeof(Workload), error);
    if (!setup->workloads)
        return false;
    for (size_t i = 0; i < *count; i++) {
        setup->workloads[i] = setup->window;
        setup->workloads[i].path = given->traces->sval[i];
        setup->workloads[i].weight = 1 / (double)*count;
    }
    return !weights || weights_apply(weights, setup->workloads, *count, error);
}

static bool load_model(StudySetup *setup, Error *error) {
    Study *study = &setup->study;
    study->model = setup->model = store_choose_general(
        option_text(setup->arguments->model), &study->space->base, &setup->model_path, error);
    if (!study->model)
        return false;
    study->model_name = setup->model_path.text;
    study_warn(study);
    return file_identity(study->model_name, &study->model_identity, error);
}

bool study_load(StudySetup *setup, const Space *space, Error *error) {
    Study *study = &setup->study;
    study->space = space;
    if (!list_workloads(setup, &study->workload_count, error))
        return false;
    study->workloads = setup->workloads;
    return (study->mode == MODE_REFERENCE || load_model(setup, error)) &&
           workloads_check(setup->workloads, study->workload_count, study->model, study->notes,
                           error);
}

bool study_check_output(const StudySetup *setup, const char *path, const char *const *more_inputs,
                        size_t count, Error *error) {
    if (!path || cluster_rank(setup->study.cluster) > 0)
        return true;
    const StudyArguments *given = setup->arguments;
    const char *const inputs[] = {setup->study.model_name, option_text(given->weights),
                                  option_text(given->simpoints)};
    return destination_spares(path, given->traces->sval, (size_t)given->traces->count, error) &&
           destination_spares(path, inputs, COUNT_OF(inputs), error) &&
           destination_spares(path, more_inputs, count, error) && destination_writable(path, error);
}

void study_print_notes(const StudySetup *setup, const Runner *runner) {
    progress_clear();
    if (runner_resumed(runner))
        note(&command_notes, "resumed: %s results came from the journal",
             format_count(runner_resumed(runner)).text);
    warnings_say(&setup->warnings, &command_notes);
}

static void workloads_json(const Study *study, Runner *runner, Json *json) {
    json_begin_array(json, "traces");
    for (size_t w = 0; w < study->workload_count; w++) {
        const Workload *workload = &study->workloads[w];
        json_begin_object(json, NULL);
        json_string(json, "trace", workload->path);
        if (workload->simpoint >= 0)
            json_integer(json, "simpoint", workload->simpoint);
        json_integer(json, "first", (int64_t)(workload->skip + workload->warmup));
        json_integer(json, "instructions", (int64_t)workload->count);
        json_real(json, "weight", workload->weight);
        json_string(json, "mode", mode_name(runner_of_workload(runner, w)->mode));
        json_end_object(json);
    }
    json_end_array(json);
}

void study_method_json(const StudySetup *setup, Runner *runner, Json *json) {
    const Study *study = &setup->study;
    json_string(json, "model", study->model ? study->model_name : "none");
    json_string(json, "teacher", study->model ? model_info(study->model)->teacher : CORE_TEACHER);
    warnings_json(&setup->warnings, json);
    workloads_json(study, runner, json);
}

void study_release(StudySetup *setup) {
    model_free(setup->model);
    if (setup->workloads)
        workloads_release(setup->workloads, setup->study.workload_count);
    free(setup->workloads);
    warnings_release(&setup->warnings);
}

bool study_flush(Error *error) {
    return output_flush(stdout) ||
           FAIL(error, "standard output: cannot write: %s", strerror(errno));
}
