#include "transfer/parts/screening.h"

#include "transfer/parts/mismatch.h"
#include "uarch/branch/speculation.h"
#include "uarch/memory/placement.h"

#include <stdlib.h>

/* A prefetch that was late is labelled as a miss of its level, so that counts for less. */
static const double LATENESS_WEIGHT = 0.3;

typedef struct Screen {
    const Design *design;
    const Machine *machine;
    double losses[MAX_SPECIMENS];
} Screen;

static void compare_visit(Mismatch levels[], int level_count, const Visit *visit, Placement found) {
    for (int i = 0; i < level_count; i++) {
        int level = SOURCE_L1 + i;
        if (found.prefetched && found.source == level && visit->level == level + 1)
            levels[i].lacking += LATENESS_WEIGHT;
        else
            mismatch_add(&levels[i], found.source > level, visit->level > level);
    }
}

static bool play_visits(void *context, const Specimen *specimen, size_t index, Error *error) {
    Screen *screen = context;
    Hierarchy *memory = hierarchy_create(screen->design, error);
    if (!memory)
        return false;
    bool tells_l3 = screen->machine->caches[CACHE_L3].size && specimen->labels & LABEL_L3;
    const int level_counts[PORT_COUNT] = {specimen->labels & LABEL_ILEVEL ? 2 : 0,
                                          specimen->labels & LABEL_DLEVEL ? 2 + tells_l3 : 0};
    Mismatch mismatches[PORT_COUNT][COUNT_OF(MISS_CYCLES)] = {0};
    const Visit *visits = specimen->visits.data;
    for (size_t i = 0; i < specimen->visits.size / sizeof(Visit); i++) {
        const Visit *visit = &visits[i];
        Port side = visit->kind == REQUEST_FETCH ? PORT_FETCH : PORT_DATA;
        if (visit->kind != REQUEST_PREFETCH)
            compare_visit(mismatches[side], level_counts[side], visit,
                          hierarchy_locate(memory, side, visit->address));
        MemoryRequest request = {
            .address = visit->address, .pc = visit->pc, .size = 1, .kind = visit->kind};
        hierarchy_warm(memory, side, &request);
    }
    hierarchy_free(memory);
    double cycles = 0;
    for (int side = 0; side < PORT_COUNT; side++)
        for (size_t i = 0; i < COUNT_OF(MISS_CYCLES); i++)
            cycles += MISS_CYCLES[i] * mismatch_size(mismatches[side][i]);
    screen->losses[index] = program_loss(cycles / (specimen->visit_cycles + 1));
    return true;
}

static bool play_branches(void *context, const Specimen *specimen, size_t index, Error *error) {
    Screen *screen = context;
    Speculation *unit = speculation_create(screen->machine, error);
    if (!unit)
        return false;
    const uint8_t *labelled = specimen->mispredicted.data;
    size_t count = specimen->labels & LABEL_MISPREDICT ? specimen->mispredicted.size : 0;
    const WarmBranch *branches = specimen->branches.data;
    Mismatch mismatch = {0};
    for (size_t i = 0; i < count;) {
        Forecast mistake;
        const WarmBranch *wrong =
            speculation_warm_until_wrong(unit, branches + i, branches + count, &mistake);
        for (; i < count && branches + i <= wrong; i++)
            mismatch_add(&mismatch, branches + i == wrong, labelled[i]);
    }
    speculation_free(unit);
    screen->losses[index] =
        program_loss(BRANCH_CYCLES * mismatch_size(mismatch) / (specimen->branch_cycles + 1));
    return true;
}

static bool run_screen(const Specimens *specimens, const Design *design, SpecimenWork *play,
                       double *loss, Error *error) {
    Machine *machine = allocate(1, sizeof *machine, error);
    if (!machine)
        return false;
    design_resolve_for(design, trace_encoding_isa(trace_info(specimens->all->reader)), machine);
    Screen screen = {design, machine, {0}};
    bool ok = specimens_visit(specimens, AMONG_TRAINING, play, &screen, error);
    *loss = 0;
    for (size_t i = 0; i < specimens->count; i++)
        *loss += screen.losses[i] / (double)(specimens->count - specimens->held_out_count);
    free(machine);
    return ok;
}

bool screen_caches(const Specimens *specimens, const Design *design, double *loss, Error *error) {
    return run_screen(specimens, design, play_visits, loss, error);
}

bool screen_predictor(const Specimens *specimens, const Design *design, double *loss,
                      Error *error) {
    return run_screen(specimens, design, play_branches, loss, error);
}
