#include "dse/study/miss_counts.h"

#include "uarch/branch/branch_unit.h"
#include "uarch/memory/frames.h"
#include "uarch/memory/stack_depths.h"

#include <stdlib.h>
#include <string.h>

/* In the order of their metrics. */
enum { L1D, L2, L1I, CACHES };
static const char *const SHAPE_KEYS[CACHES][2] = {
    {"l1d.size", "l1d.assoc"}, {"l2.size", "l2.assoc"}, {"l1i.size", "l1i.assoc"}};

typedef struct MissCounts {
    const Space *space;
    BranchUnit *predictors[PREDICTOR_KINDS];
    uint64_t mispredicts[PREDICTOR_KINDS];
    StackDepths caches[CACHES];
    Frames frames;
    WarmLister lister;
    WarmList list;
} MissCounts;

/* The values that a key takes, and which of them the design at `positions` has. */
typedef struct Values {
    const int32_t *values;
    size_t count, position;
} Values;

static Values key_values(const Space *space, const char *key, const int32_t *in_base,
                         const size_t *positions) {
    for (size_t i = 0; i < space->axis_count; i++)
        if (strcmp(design_key(space->axes[i].key), key) == 0)
            return (Values){space->axes[i].values, space->axes[i].count,
                            positions ? positions[i] : 0};
    return (Values){in_base, 1, 0};
}

/* Every size with every associativity. */
typedef struct Shapes {
    Values sizes, ways;
    size_t count;
} Shapes;

static Shapes cache_shapes(const Space *space, int cache, const size_t *positions) {
    const CacheShape *const in_base[CACHES] = {&space->base.l1d, &space->base.l2, &space->base.l1i};
    Values sizes = key_values(space, SHAPE_KEYS[cache][0], &in_base[cache]->size, positions);
    Values ways = key_values(space, SHAPE_KEYS[cache][1], &in_base[cache]->assoc, positions);
    return (Shapes){sizes, ways, sizes.count * ways.count};
}

/* False if it has no whole set. */
static bool shape_at(const Shapes *shapes, size_t index, CacheShape *shape) {
    *shape = (CacheShape){shapes->sizes.values[index / shapes->ways.count],
                          shapes->ways.values[index % shapes->ways.count]};
    return shape->size / LINE_BYTES >= shape->assoc;
}

static Values predictor_values(const Space *space, const size_t *positions) {
    return key_values(space, "branch_predictor", &space->base.branch_predictor, positions);
}

size_t miss_counts_size(const Space *space) {
    size_t count = PREDICTOR_KINDS;
    for (int cache = 0; cache < CACHES; cache++)
        count += cache_shapes(space, cache, NULL).count;
    return count;
}

Statistics miss_counts_pick(const Space *space, uint64_t design, const double *counters) {
    size_t positions[SPACE_MAX_AXES];
    space_positions(space, design, positions);
    Values kinds = predictor_values(space, positions);
    Statistics picked = {.counts[METRIC_BRANCH] = counters[kinds.values[kinds.position]]};
    counters += PREDICTOR_KINDS;
    for (int cache = 0; cache < CACHES; cache++) {
        Shapes shapes = cache_shapes(space, cache, positions);
        picked.counts[METRIC_L1D + cache] =
            counters[shapes.sizes.position * shapes.ways.count + shapes.ways.position];
        counters += shapes.count;
    }
    return picked;
}

static void miss_counts_free(MissCounts *counts) {
    if (!counts)
        return;
    for (PredictorKind kind = 0; kind < PREDICTOR_KINDS; kind++)
        if (counts->predictors[kind])
            branch_unit_free(counts->predictors[kind]);
    for (int cache = 0; cache < CACHES; cache++)
        stack_depths_free(&counts->caches[cache]);
    warm_lister_release(&counts->lister);
    free(counts->list.fetches);
    free(counts);
}

static MissCounts *miss_counts_create(const Space *space, Error *error) {
    MissCounts *counts = allocate(1, sizeof *counts, error);
    if (!counts)
        return NULL;
    counts->space = space;
    counts->frames.run_pages = (uint64_t)space->base.core.frame_run;
    bool ok = warm_room_create(WARM_LIST_ROWS, &counts->list, error);
    Values kinds = predictor_values(space, NULL);
    for (size_t i = 0; ok && i < kinds.count; i++) {
        counts->predictors[kinds.values[i]] = branch_unit_create(kinds.values[i], error);
        ok = counts->predictors[kinds.values[i]] != NULL;
    }
    for (int cache = 0; cache < CACHES; cache++) {
        Shapes shapes = cache_shapes(space, cache, NULL);
        CacheShape shape;
        for (size_t i = 0; ok && i < shapes.count; i++)
            ok = !shape_at(&shapes, i, &shape) ||
                 stack_depths_add(&counts->caches[cache], shape, error);
    }
    if (ok)
        return counts;
    miss_counts_free(counts);
    return NULL;
}

/* The L2s see what misses in any L1. An L1 hardly changes which lines miss the L2. */
static void access_line(MissCounts *counts, int l1, uint64_t line) {
    line = frames_translate(&counts->frames, line);
    if (stack_depths_access(&counts->caches[l1], line))
        stack_depths_access(&counts->caches[L2], line);
}

static void miss_counts_feed(MissCounts *counts, const WarmList *list) {
    for (size_t i = 0; i < list->fetch_count; i++)
        access_line(counts, L1I, list->fetches[i]);
    for (size_t i = 0; i < list->access_count; i++) {
        const WarmAccess *access = &list->accesses[i];
        access_line(counts, L1D, access->line);
        if (access->to_last_line)
            access_line(counts, L1D, access->line + access->to_last_line);
    }
    const WarmBranch *end = list->branches + list->branch_count;
    for (PredictorKind kind = 0; kind < PREDICTOR_KINDS; kind++) {
        BranchUnit *unit = counts->predictors[kind];
        for (const WarmBranch *branch = list->branches;
             unit && (branch = branch_warm_until_wrong(unit, branch, end)) < end; branch++)
            counts->mispredicts[kind]++;
    }
}

static void miss_counts_add_to(const MissCounts *counts, double scale, double *counters) {
    for (PredictorKind kind = 0; kind < PREDICTOR_KINDS; kind++)
        *counters++ += scale * (double)counts->mispredicts[kind];
    for (int cache = 0; cache < CACHES; cache++) {
        Shapes shapes = cache_shapes(counts->space, cache, NULL);
        CacheShape shape;
        for (size_t i = 0; i < shapes.count; i++, counters++)
            if (shape_at(&shapes, i, &shape))
                *counters += scale * (double)stack_depths_misses(&counts->caches[cache], shape);
    }
}

static bool feed_rows(MissCounts *counts, TraceReader *reader, uint64_t end, Error *error) {
    for (Slice slice; trace_position(reader) < end;) {
        if (!trace_next(reader, MIN(end - trace_position(reader), WARM_LIST_ROWS), &slice, error))
            return false;
        if (!slice.count)
            break;
        if (!warm_list(&counts->lister, &slice, &counts->list, error))
            return false;
        miss_counts_feed(counts, &counts->list);
    }
    return true;
}

static bool count_region(MissCounts *counts, TraceReader *reader, const TraceRegion *region,
                         const Progress *progress, double *counters, Error *error) {
    enum { STRETCHES = 16, LONGEST = 2000000, LONGEST_LEAD = 1000000 };
    uint64_t start = region->skip + region->warmup;
    for (uint64_t i = 0; i < STRETCHES; i++) {
        uint64_t first = start + region->count * i / STRETCHES;
        uint64_t stands_for = start + region->count * (i + 1) / STRETCHES - first;
        uint64_t rows = MIN(stands_for, LONGEST);
        uint64_t lead =
            MAX(first - MIN(first, i ? LONGEST_LEAD : STRETCHES * LONGEST), region->skip);
        double scale = rows ? (double)stands_for / (double)rows : 0;
        if (!progress_report(progress, "counting misses", (double)i / STRETCHES, error) ||
            !trace_seek(reader, MAX(lead, trace_position(reader)), error) ||
            !feed_rows(counts, reader, first, error))
            return false;
        miss_counts_add_to(counts, -scale, counters);
        if (!feed_rows(counts, reader, first + rows, error))
            return false;
        miss_counts_add_to(counts, scale, counters);
    }
    return true;
}

double *miss_counts_take(const TraceRegion *region, const Space *space, const Progress *progress,
                         Error *error) {
    double *counters = allocate(miss_counts_size(space), sizeof *counters, error);
    MissCounts *counts = counters ? miss_counts_create(space, error) : NULL;
    TraceReader *reader = counts ? trace_open(region->file, false, error) : NULL;
    if (!reader || !count_region(counts, reader, region, progress, counters, error)) {
        free(counters);
        counters = NULL;
    }
    trace_close(reader);
    miss_counts_free(counts);
    return counters;
}
