/* What a sweep or a comparison is asked to run. */
#pragma once
#include "dse/study/cluster.h"
#include "dse/study/metric.h"
#include "dse/study/phrase.h"
#include "dse/study/workload.h"
#include "uarch/design/space.h"

#include <stdatomic.h>

/* Everything that it points to must outlive its use. */
typedef struct Study {
    const Space *space;
    const Design *designs; /* if not NULL, a design's index is into these, not into the space */
    size_t design_count;
    const Workload *workloads; /* checked */
    size_t workload_count;
    const Model *model; /* one for every design; NULL in reference mode */
    const char *model_name;
    uint64_t model_identity;
    Mode mode;
    int threads;
    Cluster *cluster;
    const char *journal; /* NULL: one in the user's store, which is removed on success */
    /* May be NULL, as `detail` may. Called by one thread at a time, on rank 0. */
    void (*show)(const char *task, double share, const char *detail);
    const Notes *notes;
    const atomic_bool *cancelled; /* may be NULL; the study fails soon after it is set */
} Study;

/* Fails once it has been cancelled. */
bool study_goes_on(const Study *study, Error *error);

Design study_design(const Study *study, uint64_t index);

/* Of one design's figures, which are in the order of the workloads. */
Metrics weighted_mean(const Study *study, const Metrics *each);

/* As reported_metrics, for a table of all its designs. */
Metric study_metrics(const Study *study);

/* Whether its values are names, in no order. */
bool key_is_word(size_t key);

bool space_varies(const Space *space, size_t key);

/* Notes the values of the space that the model was not trained for. */
void study_warn(const Study *study);

/* Its trace's name, or path if another has that name, and its SimPoint's number if it has one. */
Phrase workload_name(const Study *study, size_t index);

/* The trace's name, or "8 traces". */
Phrase study_subject(const Study *study);
