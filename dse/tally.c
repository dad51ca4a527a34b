#include "dse/tally.h"

#include "uarch/memory/frames.h"
#include "uarch/memory/stack_depths.h"

#include <stdlib.h>
#include <string.h>

/* In the order of their metrics. */
enum { L1D, L2, L1I, CACHES };
static const char *const SHAPE_KEYS[CACHES][2] = {
    {"l1d.size", "l1d.assoc"}, {"l2.size", "l2.assoc"}, {"l1i.size", "l1i.assoc"}};

struct Tally {
    const Space *space;
    BranchUnit *predictors[PREDICTOR_KINDS];
    uint64_t mispredicts[PREDICTOR_KINDS];
    StackDepths caches[CACHES];
    uint64_t last_line[CACHES];
    Frames frames;
};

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

size_t tally_counter_count(const Space *space) {
    size_t count = PREDICTOR_KINDS;
    for (int cache = 0; cache < CACHES; cache++)
        count += cache_shapes(space, cache, NULL).count;
    return count;
}

Metrics tally_pick(const Space *space, uint64_t design, const double *counters) {
    size_t positions[SPACE_MAX_AXES];
    space_positions(space, design, positions);
    Values kinds = predictor_values(space, positions);
    Metrics picked = {.of[METRIC_BRANCH] = counters[kinds.values[kinds.position]]};
    counters += PREDICTOR_KINDS;
    for (int cache = 0; cache < CACHES; cache++) {
        Shapes shapes = cache_shapes(space, cache, positions);
        picked.of[METRIC_L1D + cache] =
            counters[shapes.sizes.position * shapes.ways.count + shapes.ways.position];
        counters += shapes.count;
    }
    return picked;
}

Tally *tally_create(const Space *space, Error *error) {
    Tally *tally = allocate(1, sizeof *tally, error);
    if (!tally)
        return NULL;
    tally->space = space;
    tally->frames.run_pages = (uint64_t)space->base.core.frame_run;
    bool ok = true;
    Values kinds = predictor_values(space, NULL);
    for (size_t i = 0; ok && i < kinds.count; i++) {
        tally->predictors[kinds.values[i]] = branch_unit_create(kinds.values[i], error);
        ok = tally->predictors[kinds.values[i]] != NULL;
    }
    for (int cache = 0; cache < CACHES; cache++) {
        Shapes shapes = cache_shapes(space, cache, NULL);
        CacheShape shape;
        for (size_t i = 0; ok && i < shapes.count; i++)
            ok = !shape_at(&shapes, i, &shape) ||
                 stack_depths_add(&tally->caches[cache], shape, error);
    }
    if (ok)
        return tally;
    tally_free(tally);
    return NULL;
}

void tally_free(Tally *tally) {
    if (!tally)
        return;
    for (PredictorKind kind = 0; kind < PREDICTOR_KINDS; kind++)
        if (tally->predictors[kind])
            branch_unit_free(tally->predictors[kind]);
    for (int cache = 0; cache < CACHES; cache++)
        stack_depths_free(&tally->caches[cache]);
    free(tally);
}

/* The L2s see what misses in any L1. An L1 hardly changes which lines miss the L2. */
static void access_line(Tally *tally, int l1, uint64_t address) {
    uint64_t line = address >> LINE_SHIFT;
    if (line == tally->last_line[l1])
        return;
    tally->last_line[l1] = line;
    line = frames_translate(&tally->frames, line);
    if (stack_depths_access(&tally->caches[l1], line))
        stack_depths_access(&tally->caches[L2], line);
}

void tally_feed(Tally *tally, const Slice *slice) {
    for (size_t i = 0; i < slice->count; i++) {
        const Row *row = &slice->rows[i];
        access_line(tally, L1I, row->site->pc);
        if (row->size) {
            access_line(tally, L1D, row->addr);
            access_line(tally, L1D, row->addr + row->size - 1);
        }
        if (!class_is_branch(row->site->decoded.insn_class) || i + 1 == slice->count + slice->ahead)
            continue;
        for (PredictorKind kind = 0; kind < PREDICTOR_KINDS; kind++)
            if (tally->predictors[kind])
                tally->mispredicts[kind] +=
                    branch_warm(tally->predictors[kind], row->site, row[1].site->pc);
    }
}

void tally_add_to(const Tally *tally, double scale, double *counters) {
    for (PredictorKind kind = 0; kind < PREDICTOR_KINDS; kind++)
        *counters++ += scale * (double)tally->mispredicts[kind];
    for (int cache = 0; cache < CACHES; cache++) {
        Shapes shapes = cache_shapes(tally->space, cache, NULL);
        CacheShape shape;
        for (size_t i = 0; i < shapes.count; i++, counters++)
            if (shape_at(&shapes, i, &shape))
                *counters += scale * (double)stack_depths_misses(&tally->caches[cache], shape);
    }
}

const BranchUnit *tally_predictor(const Tally *tally, PredictorKind kind) {
    return tally->predictors[kind];
}
