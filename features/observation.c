#include "features/observation.h"

#include "base/util.h"
#include "features/behaviour/observer.h"

#include <stdlib.h>

struct ObservationBuilder {
    Observer *observer;
    Dataflow *dataflow;
};

ObservationBuilder *observations_create(Error *error) {
    ObservationBuilder *builder = allocate(1, sizeof *builder, error);
    if (builder && (builder->observer = observer_create(error)) &&
        (builder->dataflow = dataflow_create(error)))
        return builder;
    observations_free(builder);
    return NULL;
}

void observations_free(ObservationBuilder *builder) {
    if (!builder)
        return;
    observer_free(builder->observer);
    free(builder->dataflow);
    free(builder);
}

void observations_build(ObservationBuilder *builder, const Slice *slice,
                        Observation *observations) {
    RowBehaviour behaviours[256];
    for (size_t first = 0; first < slice->count; first += COUNT_OF(behaviours)) {
        size_t count = MIN(slice->count - first, COUNT_OF(behaviours));
        Slice part = {slice->rows + first, NULL, count,
                      slice->count + slice->ahead - first - count};
        observer_run(builder->observer, &part, behaviours);
        for (size_t i = 0; i < count; i++)
            observations[first + i] = (Observation){
                behaviours[i], dataflow_pass(builder->dataflow, &part.rows[i], &behaviours[i])};
    }
}

/* Each rises from 0 to 1 over one octave of distance. */
static float *add_ramps(int8_t reuse, int first_octave, int count, float *inputs) {
    float octaves = (float)(reuse - 1) / 6 - (float)first_octave;
    for (int i = 0; i < count; i++)
        inputs[i] = CLAMP(octaves - (float)i, 0, 1);
    return inputs + count;
}

void behaviour_inputs(const RowBehaviour *row, float inputs[BEHAVIOUR_INPUTS]) {
    const int8_t *values = row->values;
    behaviour_unfold(row, inputs);
    float *next = add_ramps(values[BEHAVIOUR_LINE_REUSE], 6, 12, inputs + BEHAVIOURS);
    next = add_ramps(values[BEHAVIOUR_CODE_REUSE], 6, 4, next);
    next = add_ramps(values[BEHAVIOUR_BRANCH_REUSE], 8, 4, next);
    *next++ = (float)(values[BEHAVIOUR_LINE_REUSE] == reuse_code(REUSE_NEVER));
    *next++ = (float)(values[BEHAVIOUR_CODE_REUSE] == reuse_code(REUSE_NEVER));
    *next++ = (float)(values[BEHAVIOUR_BRANCH_REUSE] == reuse_code(REUSE_NEVER));
    *next = (float)(values[BEHAVIOUR_BIAS] < 0);
}

static float *add_thresholds(uint8_t value, const uint8_t *thresholds, int count, float *inputs) {
    for (int i = 0; i < count; i++)
        inputs[i] = (float)(value > thresholds[i]);
    return inputs + count;
}

void dataflow_inputs(const RowDataflow *row, float inputs[DATAFLOW_INPUTS]) {
    static const uint8_t depths[8] = {2, 3, 4, 6, 8, 12, 16, MOST_SET_DEPTH};
    static const uint8_t runs[11] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12};
    for (int i = 0; i < DEPTHS; i++) {
        inputs[i] = (float)row->growth[i] / 64;
        inputs[FIRST_GROWTH_INPUT + i] = depth_of_code(row->growth[i]) / GROWTH_UNIT;
    }
    float *next = inputs + 2 * (size_t)DEPTHS;
    for (int i = 0; i < LATENESSES; i++)
        *next++ = (float)row->lateness[i] / 64 - 1;
    next = add_thresholds(row->data_depth, depths, 8, next);
    next = add_thresholds(row->code_depth, depths, 8, next);
    next = add_thresholds(row->run, runs, 11, next);
    *next = (float)row->destinations / 2;
}
