#include "dse/checkpoints.h"

#include "base/util.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_TOUCHED_LINES = 1 << 18, PREDICTOR_BYTES = 100000 };

typedef struct Pass {
    Checkpoints *checkpoints;
    const Workload *workload;
    const Progress *progress;
    Tally *tally;
    size_t counter_count;
    FeatureBuilder *features;
    uint64_t row; /* the next one */
    TouchLog log;
} Pass;

/* Twice the largest cache, since lines do not fall evenly into its sets. */
static size_t lines_to_remember(const Space *space) {
    int32_t largest = MAX(space->base.l2.size, MAX(space->base.l1d.size, space->base.l1i.size));
    for (const SpaceAxis *axis = space->axes; axis < space->axes + space->axis_count; axis++)
        for (size_t i = 0; design_key_kind(axis->key) == KEY_BYTES && i < axis->count; i++)
            largest = MAX(largest, axis->values[i]);
    return MIN(2 * (size_t)largest / LINE_BYTES, MOST_TOUCHED_LINES);
}

static bool read_rows(Pass *pass, uint64_t most, Slice *slice, Error *error) {
    if (!trace_next(pass->checkpoints->reader, MIN(most, TRACE_MAX_SLICE), slice, error))
        return false;
    if (!slice->count)
        return FAIL(error, "%s: has become shorter", pass->workload->path);
    tally_feed(pass->tally, slice);
    pass->row += slice->count;
    return true;
}

static bool pass_over(Pass *pass, uint64_t end, Error *error) {
    const Workload *workload = pass->workload;
    for (Slice slice; pass->row < end;) {
        if (!read_rows(pass, end - pass->row, &slice, error))
            return false;
        progress_report(pass->progress, "making checkpoints",
                        (double)(pass->row - workload->skip) /
                            (double)(workload->warmup + workload->count));
        if (!pass->checkpoints->count)
            continue;
        features_skip(pass->features, slice.rows, slice.count);
        if (!touch_log_add(&pass->log, slice.rows, slice.count, error))
            return false;
    }
    return true;
}

static bool keep_rows(Pass *pass, Checkpoint *sample, size_t from, size_t to, Error *error) {
    for (Slice slice; from < to; from += slice.count) {
        if (!read_rows(pass, to - from, &slice, error))
            return false;
        sample->ahead = MIN(slice.ahead, SLICE_LOOKAHEAD);
        memcpy(sample->rows + from, slice.rows, (slice.count + sample->ahead) * sizeof(Row));
    }
    return true;
}

static bool keep_predictors(Pass *pass, Checkpoint *sample, Error *error) {
    for (PredictorKind kind = 0; kind < PREDICTOR_KINDS; kind++) {
        const BranchUnit *warm = tally_predictor(pass->tally, kind);
        if (!warm)
            continue;
        sample->predictors[kind] = branch_unit_create(kind, error);
        if (!sample->predictors[kind])
            return false;
        branch_unit_copy(sample->predictors[kind], warm);
        pass->checkpoints->bytes += PREDICTOR_BYTES;
    }
    return true;
}

static bool keep_sample(Pass *pass, uint64_t first, Checkpoint *sample, Error *error) {
    sample->lead = MIN(first - pass->row, SAMPLE_LEAD);
    size_t start = SAMPLE_LEAD - sample->lead;
    sample->counters = allocate(pass->counter_count, sizeof(double), error);
    if (!sample->counters || !pass_over(pass, first - sample->lead, error) ||
        !touch_log_take(&pass->log, &sample->before, error) ||
        !keep_predictors(pass, sample, error) ||
        !keep_rows(pass, sample, start, SAMPLE_LEAD, error))
        return false;
    tally_add_to(pass->tally, -1000.0 / WINDOW_ROWS, sample->counters);
    if (!keep_rows(pass, sample, SAMPLE_LEAD, SAMPLE_ROWS, error))
        return false;
    tally_add_to(pass->tally, 1000.0 / WINDOW_ROWS, sample->counters);
    features_build(pass->features, sample->rows + start, SAMPLE_ROWS - start,
                   sample->features + start);
    pass->checkpoints->bytes += sizeof *sample + sample->before.count * sizeof(uint64_t);
    return true;
}

static bool run_pass(Pass *pass, const SamplePlan *plan, Error *error) {
    Checkpoints *checkpoints = pass->checkpoints;
    const Workload *workload = pass->workload;
    uint64_t first = workload->skip + workload->warmup;
    double per_thousand = 1000 / (double)workload->count;
    if (!trace_seek(checkpoints->reader, workload->skip, error) || !pass_over(pass, first, error))
        return false;
    tally_add_to(pass->tally, -per_thousand, checkpoints->counters);
    for (size_t i = 0; i < plan->count; i++) {
        checkpoints->list[i].weight = plan->samples[i].weight;
        if (!keep_sample(pass, plan->samples[i].first, &checkpoints->list[i], error))
            return false;
    }
    if (!pass_over(pass, first + workload->count, error))
        return false;
    tally_add_to(pass->tally, per_thousand, checkpoints->counters);
    return true;
}

static bool prepare(Pass *pass, const Space *space, size_t sample_count, Error *error) {
    Checkpoints *checkpoints = pass->checkpoints;
    pass->row = pass->workload->skip;
    pass->counter_count = tally_counter_count(space);
    pass->log.most_lines = lines_to_remember(space);
    pass->log.frames.run_pages = (uint64_t)space->base.core.frame_run;
    checkpoints->list = allocate(MAX(sample_count, 1), sizeof(Checkpoint), error);
    checkpoints->count = checkpoints->list ? sample_count : 0;
    checkpoints->counters = allocate(pass->counter_count, sizeof(double), error);
    pass->tally = tally_create(space, error);
    pass->features = features_create(error);
    if (checkpoints->list && checkpoints->counters && pass->tally && pass->features)
        checkpoints->reader = workload_open(pass->workload, error);
    return checkpoints->reader != NULL;
}

Checkpoints *checkpoints_take(const Workload *workload, const Space *space, const SamplePlan *plan,
                              const Progress *progress, Error *error) {
    Checkpoints *checkpoints = allocate(1, sizeof *checkpoints, error);
    Pass *pass = checkpoints ? allocate(1, sizeof *pass, error) : NULL;
    if (!pass) {
        free(checkpoints);
        return NULL;
    }
    pass->checkpoints = checkpoints;
    pass->workload = workload;
    pass->progress = progress;
    if (!prepare(pass, space, plan->count, error) || !run_pass(pass, plan, error)) {
        checkpoints_free(checkpoints);
        checkpoints = NULL;
    }
    tally_free(pass->tally);
    features_free(pass->features);
    touch_log_free(&pass->log);
    free(pass);
    return checkpoints;
}

void checkpoints_free(Checkpoints *checkpoints) {
    if (!checkpoints)
        return;
    for (size_t i = 0; i < checkpoints->count; i++) {
        Checkpoint *sample = &checkpoints->list[i];
        for (PredictorKind kind = 0; kind < PREDICTOR_KINDS; kind++)
            if (sample->predictors[kind])
                branch_unit_free(sample->predictors[kind]);
        free(sample->before.list);
        free(sample->counters);
    }
    trace_close(checkpoints->reader);
    free(checkpoints->list);
    free(checkpoints->counters);
    free(checkpoints);
}
