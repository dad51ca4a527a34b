#include "request/study_setup.h"

#include "attention/store.h"
#include "base/util.h"
#include "dse/study/weights.h"
#include "uarch/core/core.h"

#include <stdlib.h>
#include <string.h>

enum { SIMPOINT_WARMUP = 3000000 };

static bool check_combination(StudySetup *setup, ArgumentList *given, Error *error) {
    const char *mode = arguments_text(given, "mode");
    if (mode && !mode_parse(mode, &setup->study.mode, error)) {
        error_prefix(error, "--mode");
        return false;
    }
    if (!setup->trace_count)
        return FAIL(error, "no trace was given");
    if (setup->study.mode == MODE_REFERENCE && setup->model_given)
        return FAIL(error, "--mode reference uses no model, so it takes no --model");
    if (setup->study.journal && strcmp(setup->study.journal, "-") == 0)
        return FAIL(error, "--journal needs a file, since it is read back");
    if (!setup->simpoints)
        return !arguments_text(given, "interval") || FAIL(error, "--interval is for --simpoints");
    if (setup->trace_count > 1 || !setup->weights || !setup->interval)
        return FAIL(error, "--simpoints takes one trace, --weights FILE and --interval N");
    return (!arguments_text(given, "skip") && !arguments_text(given, "count")) ||
           FAIL(error, "--simpoints chooses the instructions, so it takes no --skip or --count");
}

bool study_configure(StudySetup *setup, ArgumentList *arguments, Error *error) {
    const char *simpoints = arguments_text(arguments, "simpoints");
    *setup = (StudySetup){.study = {.journal = arguments_text(arguments, "journal")},
                          .weights = arguments_text(arguments, "weights"),
                          .simpoints = simpoints,
                          .model_given = arguments_text(arguments, "model"),
                          .window = {.warmup = simpoints ? SIMPOINT_WARMUP : 0, .simpoint = -1}};
    setup->study.notes = warnings_hold(&setup->warnings);
    return arguments_list(arguments, "trace", setup->traces, MAX_WORKLOADS, &setup->trace_count,
                          error) &&
           arguments_isa(arguments, "isa", &setup->window.isa, error) &&
           arguments_count(arguments, "skip", &setup->window.skip, error) &&
           arguments_count(arguments, "warmup", &setup->window.warmup, error) &&
           arguments_positive_count(arguments, "count", &setup->window.count, error) &&
           arguments_count(arguments, "interval", &setup->interval, error) &&
           arguments_threads(arguments, "threads", &setup->study.threads, error) &&
           check_combination(setup, arguments, error);
}

static bool list_workloads(StudySetup *setup, size_t *count, Error *error) {
    const char *weights = setup->weights;
    if (setup->simpoints) {
        setup->window.path = setup->traces[0];
        setup->workloads = simpoints_load(setup->simpoints, weights, &setup->window,
                                          setup->interval, count, error);
        return setup->workloads != NULL;
    }
    *count = setup->trace_count;
    setup->workloads = allocate(*count, sizeof(Workload), error);
    if (!setup->workloads)
        return false;
    for (size_t i = 0; i < *count; i++) {
        setup->workloads[i] = setup->window;
        setup->workloads[i].path = setup->traces[i];
        setup->workloads[i].weight = 1 / (double)*count;
    }
    return !weights || weights_apply(weights, setup->workloads, *count, error);
}

static bool load_model(StudySetup *setup, Error *error) {
    Study *study = &setup->study;
    study->model = setup->model =
        store_choose_general(setup->model_given, &study->space->base, &setup->model_path, error);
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
