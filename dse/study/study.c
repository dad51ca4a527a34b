#include "dse/study/study.h"

#include "attention/coverage.h"
#include "attention/store.h"
#include "base/util.h"
#include "uarch/design/space_corner.h"

#include <string.h>

bool study_goes_on(const Study *study, Error *error) {
    return !study->cancelled || !atomic_load(study->cancelled) || FAIL(error, "cancelled");
}

Design study_design(const Study *study, uint64_t index) {
    return study->designs ? study->designs[index] : space_design(study->space, index);
}

Metrics weighted_mean(const Study *study, const Metrics *each) {
    Metrics mean = {0};
    for (size_t w = 0; w < study->workload_count; w++)
        for (Metric metric = 0; metric < JSON_METRICS; metric++)
            mean.of[metric] += study->workloads[w].weight * each[w].of[metric];
    return mean;
}

/* A list's first and last designs are its corners. */
static Design corner_of(const Study *study, bool highest) {
    return study->designs ? study->designs[highest ? study->design_count - 1 : 0]
                          : space_corner(study->space, highest);
}

Metric study_metrics(const Study *study) {
    Design least = corner_of(study, false), most = corner_of(study, true);
    return MAX(reported_metrics(&least), reported_metrics(&most));
}

bool key_is_word(size_t key) {
    return design_key_kind(key) == KEY_PREDICTOR || design_key_kind(key) == KEY_WORD;
}

bool space_varies(const Space *space, size_t key) {
    for (size_t axis = 0; axis < space->axis_count; axis++)
        if (space->axes[axis].key == key)
            return true;
    return false;
}

void study_warn(const Study *study) {
    for (int highest = 0; study->model && highest < 2; highest++) {
        Design corner = corner_of(study, highest);
        coverage_warn(model_info(study->model), &corner, study->notes);
    }
}

static bool has_namesake(const Study *study, const char *path) {
    for (size_t w = 0; w < study->workload_count; w++) {
        const char *other = study->workloads[w].path;
        if (strcmp(basename(other), basename(path)) == 0 && strcmp(other, path) != 0)
            return true;
    }
    return false;
}

Phrase workload_name(const Study *study, size_t index) {
    enum { MOST_BYTES = 40 };
    const Workload *workload = &study->workloads[index];
    Phrase name = has_namesake(study, workload->path)
                      ? phrase_of_path(workload->path, MOST_BYTES)
                      : phrase_of_trace_name(workload->path, MOST_BYTES);
    if (workload->simpoint >= 0)
        phrase_add(&name, "#%d", workload->simpoint);
    return name;
}

Phrase study_subject(const Study *study) {
    Phrase name = phrase_of_trace_name(study->workloads->path, 200);
    Phrase subject = {0};
    if (study->workloads->simpoint >= 0)
        phrase_add(&subject, "the SimPoints of %s", name.text);
    else if (study->workload_count > 1)
        phrase_add(&subject, "%zu traces", study->workload_count);
    return subject.length ? subject : name;
}
