#include "simulate/sampling/estimator.h"

#include "simulate/sampling/level.h"

#include <stdlib.h>

enum { EPOCH_SLICES = 2048 };

struct Estimator {
    Intervals *intervals;
    LevelEstimate level[DETAIL_COUNT];
    double variance;
    size_t count;
    Sample samples[EPOCH_SLICES];
    Unit units[EPOCH_SLICES];
};

Estimator *estimator_create(Intervals *intervals, Error *error) {
    Estimator *estimator = allocate(1, sizeof *estimator, error);
    if (!estimator)
        return NULL;
    estimator->intervals = intervals;
    for (Detail detail = DETAIL_CORE; detail < DETAIL_COUNT; detail++)
        regression_init(&estimator->level[detail].regression);
    return estimator;
}

void estimator_free(Estimator *estimator) {
    free(estimator);
}

typedef struct Completion {
    const Sample *samples;
    Detail detail;
} Completion;

static Evidence evidence_at(const void *context, size_t index) {
    const Completion *completion = context;
    return sample_evidence(&completion->samples[index], completion->detail);
}

static bool complete_level(Estimator *estimator, Detail detail, Error *error) {
    for (size_t i = 0; i < estimator->count; i++) {
        Sample *sample = &estimator->samples[i];
        estimator->units[i] = (Unit){.answer = &sample->answer[detail],
                                     .chance = sample->detail < detail ? 0 : sample->chance[detail],
                                     .weight = sample->weight};
    }
    Completion completion = {estimator->samples, detail};
    Units units = {estimator->units, estimator->count, evidence_at, &completion};
    return level_complete(&estimator->level[detail], &units, &estimator->variance, error);
}

bool estimator_flush(Estimator *estimator, Error *error) {
    if (!complete_level(estimator, DETAIL_CORE, error) ||
        !complete_level(estimator, DETAIL_NETWORK, error))
        return false;
    for (size_t i = 0; i < estimator->count; i++) {
        const Sample *sample = &estimator->samples[i];
        if (!intervals_add(estimator->intervals, &sample->answer[DETAIL_NETWORK], &sample->labelled,
                           sample->phase, error))
            return false;
    }
    estimator->count = 0;
    return true;
}

bool estimator_add(Estimator *estimator, const Sample *sample, Error *error) {
    estimator->samples[estimator->count++] = *sample;
    return estimator->count < EPOCH_SLICES || estimator_flush(estimator, error);
}

double estimator_variance(const Estimator *estimator) {
    return estimator->variance;
}
