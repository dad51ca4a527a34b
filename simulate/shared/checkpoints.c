#include "simulate/shared/checkpoints.h"

#include "base/util.h"
#include "uarch/design/space_corner.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_TOUCHED_LINES = 1 << 18, PREDICTOR_BYTES = 100000 };

typedef struct Pass {
    Checkpoints *checkpoints;
    const TraceRegion *region;
    const Progress *progress;
    WarmLister lister;
    WarmList list;
    MissCounts *misses;
    size_t miss_counters;
    FeatureBuilder *features;
    uint64_t row; /* the next one */
    TouchLog log;
} Pass;

bool checkpoints_suit(const Space *space, const Model *model) {
    Design largest = space_corner(space, true);
    largest = cores_own_design(model, &largest);
    return !design_needs_cycle_core(&largest) && !core_table_prefetches(&largest.core);
}

/* Also lists them, and counts their misses. */
static bool read_rows(Pass *pass, uint64_t most, Slice *slice, Error *error) {
    if (!trace_next(pass->checkpoints->reader, MIN(most, SLICE_ROWS), slice, error))
        return false;
    if (!slice->count)
        return FAIL(error, "%s: has become shorter", pass->region->name);
    if (!warm_list(&pass->lister, slice, &pass->list, error))
        return false;
    miss_counts_feed(pass->misses, &pass->list);
    pass->row += slice->count;
    return true;
}

static bool pass_over(Pass *pass, uint64_t end, Error *error) {
    const TraceRegion *region = pass->region;
    for (Slice slice; pass->row < end;) {
        if (!read_rows(pass, end - pass->row, &slice, error))
            return false;
        if (!progress_report(pass->progress, "making checkpoints",
                             (double)(pass->row - region->skip) /
                                 (double)(region->warmup + region->count),
                             error))
            return false;
        if (!pass->checkpoints->count)
            continue;
        features_skip_listed(pass->features, &pass->list);
        if (!touch_log_add(&pass->log, &pass->list, error))
            return false;
    }
    return true;
}

static bool keep_rows(Pass *pass, Checkpoint *checkpoint, size_t from, size_t to, Error *error) {
    for (Slice slice; from < to; from += slice.count) {
        if (!read_rows(pass, to - from, &slice, error))
            return false;
        checkpoint->ahead = MIN(slice.ahead, SLICE_LOOKAHEAD);
        memcpy(checkpoint->rows + from, slice.rows,
               (slice.count + checkpoint->ahead) * sizeof(Row));
    }
    return true;
}

static bool keep_predictors(Pass *pass, Checkpoint *checkpoint, Error *error) {
    for (PredictorKind kind = 0; kind < PREDICTOR_KINDS; kind++) {
        const BranchUnit *warm = miss_counts_predictor(pass->misses, kind);
        if (!warm)
            continue;
        checkpoint->predictors[kind] = branch_unit_create(kind, error);
        if (!checkpoint->predictors[kind])
            return false;
        branch_unit_copy(checkpoint->predictors[kind], warm);
        pass->checkpoints->bytes += PREDICTOR_BYTES;
    }
    return true;
}

static bool keep_checkpoint(Pass *pass, uint64_t first, Checkpoint *checkpoint, Error *error) {
    checkpoint->run_up = MIN(first - pass->row, RUN_UP);
    size_t start = RUN_UP - checkpoint->run_up;
    checkpoint->misses = allocate(pass->miss_counters, sizeof(double), error);
    if (!checkpoint->misses || !pass_over(pass, first - checkpoint->run_up, error) ||
        !touch_log_take(&pass->log, &checkpoint->before, error) ||
        !keep_predictors(pass, checkpoint, error) ||
        !keep_rows(pass, checkpoint, start, RUN_UP, error))
        return false;
    miss_counts_add_to(pass->misses, -1, checkpoint->misses);
    if (!keep_rows(pass, checkpoint, RUN_UP, CHECKPOINT_ROWS, error))
        return false;
    miss_counts_add_to(pass->misses, 1, checkpoint->misses);
    features_build(pass->features, checkpoint->rows + start, CHECKPOINT_ROWS - start,
                   checkpoint->features + start);
    pass->checkpoints->bytes += sizeof *checkpoint + checkpoint->before.count * sizeof(uint64_t);
    return true;
}

static bool run_pass(Pass *pass, const uint64_t *firsts, Error *error) {
    Checkpoints *checkpoints = pass->checkpoints;
    const TraceRegion *region = pass->region;
    uint64_t first = region->skip + region->warmup;
    if (!trace_seek(checkpoints->reader, region->skip, error) || !pass_over(pass, first, error))
        return false;
    miss_counts_add_to(pass->misses, -1, checkpoints->misses);
    for (size_t i = 0; i < checkpoints->count; i++)
        if (!keep_checkpoint(pass, firsts[i], &checkpoints->list[i], error))
            return false;
    if (!pass_over(pass, first + region->count, error))
        return false;
    miss_counts_add_to(pass->misses, 1, checkpoints->misses);
    return true;
}

static bool prepare(Pass *pass, const Space *space, size_t count, Error *error) {
    Checkpoints *checkpoints = pass->checkpoints;
    pass->row = pass->region->skip;
    pass->miss_counters = miss_counts_size(space);
    Design largest = space_corner(space, true);
    pass->log.most_lines = MIN(touches_that_fill(&largest), MOST_TOUCHED_LINES);
    pass->log.frames.run_pages = (uint64_t)space->base.core.frame_run;
    checkpoints->list = allocate(MAX(count, 1), sizeof(Checkpoint), error);
    checkpoints->count = checkpoints->list ? count : 0;
    checkpoints->misses = allocate(pass->miss_counters, sizeof(double), error);
    pass->misses = miss_counts_create(space, error);
    pass->features = features_create(error);
    if (checkpoints->list && checkpoints->misses && pass->misses && pass->features &&
        warm_room_create(SLICE_ROWS, &pass->list, error))
        checkpoints->reader = trace_open(pass->region->file, false, error);
    return checkpoints->reader != NULL;
}

Checkpoints *checkpoints_take(const TraceRegion *region, const Space *space, const uint64_t *firsts,
                              size_t count, const Progress *progress, Error *error) {
    Checkpoints *checkpoints = allocate(1, sizeof *checkpoints, error);
    Pass *pass = checkpoints ? allocate(1, sizeof *pass, error) : NULL;
    if (!pass) {
        free(checkpoints);
        return NULL;
    }
    pass->checkpoints = checkpoints;
    pass->region = region;
    pass->progress = progress;
    if (!prepare(pass, space, count, error) || !run_pass(pass, firsts, error)) {
        checkpoints_free(checkpoints);
        checkpoints = NULL;
    }
    miss_counts_free(pass->misses);
    features_free(pass->features);
    warm_lister_release(&pass->lister);
    free(pass->list.fetches);
    touch_log_free(&pass->log);
    free(pass);
    return checkpoints;
}

void checkpoints_free(Checkpoints *checkpoints) {
    if (!checkpoints)
        return;
    for (size_t i = 0; i < checkpoints->count; i++) {
        Checkpoint *checkpoint = &checkpoints->list[i];
        for (PredictorKind kind = 0; kind < PREDICTOR_KINDS; kind++)
            if (checkpoint->predictors[kind])
                branch_unit_free(checkpoint->predictors[kind]);
        free(checkpoint->before.list);
        free(checkpoint->misses);
    }
    trace_close(checkpoints->reader);
    free(checkpoints->list);
    free(checkpoints->misses);
    free(checkpoints);
}
