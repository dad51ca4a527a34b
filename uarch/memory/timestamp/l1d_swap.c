#include "uarch/memory/timestamp/l1d_swap.h"

#include "uarch/memory/timestamp/memory.h"

/* A surplus of misses to memory makes up for only so many later ones. */
enum { MOST_CREDIT = 100 };

static void observe(L1dSwap *swap, unsigned access, Access answer) {
    bool missed = answer.level >= LEVEL_L2 && answer.demand >= LEVEL_L2;
    swap->seen.from_memory += missed && answer.demand == LEVEL_MEMORY;
    swap->seen.counts[swap->last_event][access | missed]++;
    swap->last_event = access | missed;
    bool near = access & HIT_EVENT_NEAR;
    for (int kind = 0; swap->candidates && kind < HIT_MODEL_KINDS; kind++) {
        bool guess = hit_model_draw(&swap->candidates[kind], access, &swap->random);
        HitRecord *record = &swap->records[kind];
        record->accesses++;
        record->agreed += guess == missed;
        record->near_misses += near && guess;
        record->true_near_misses += near && missed;
    }
}

/* MSHRs, the L2 and DRAM stay real, so even a hit may be held up by a miss in flight. */
static Access force_hit(Memory *memory, uint64_t line, Cycle cycle, AccessKind kind,
                        uint8_t *hints) {
    Mshrs *mshrs = &memory->data_misses;
    if (cycle < mshrs->last_fill) {
        uint64_t physical = frames_translate(&memory->frames, line);
        mshrs_expire(mshrs, memory->horizon);
        if (mshrs_find(mshrs, physical, cycle) || mshrs_wait(mshrs, cycle, 0) != cycle) {
            cache_access(&memory->l1d, physical);
            return memory_data_cached(memory, line, cycle, kind, hints);
        }
    }
    return (Access){.done = cycle + memory->table->l1d_latency, .level = LEVEL_L1};
}

/* The line still goes into the tags, so that the L2 gets write-backs. A guessed miss mostly names a
 * busier line than a real one, which the L2 holds, so some are made to miss there too. */
static Access force_miss(Memory *memory, uint64_t line, Cycle cycle, AccessKind kind,
                         uint8_t *hints) {
    uint64_t physical = frames_translate(&memory->frames, line);
    L1dSwap *swap = memory->swap;
    cache_invalidate(&memory->l1d, physical);
    swap->owed_to_memory += swap->model->memory_share;
    if (swap->owed_to_memory >= 1)
        cache_invalidate(&memory->l2.tags, physical);
    Access access = memory_data_cached(memory, line, cycle, kind, hints);
    if (access.demand == LEVEL_MEMORY && swap->owed_to_memory > -MOST_CREDIT)
        swap->owed_to_memory--;
    return access;
}

Access memory_data_swapping(Memory *memory, uint64_t line, Cycle cycle, AccessKind kind,
                            uint8_t *hints) {
    L1dSwap *swap = memory->swap;
    if (kind == ACCESS_GUESS)
        return (swap->model ? force_hit : memory_data_cached)(memory, line, cycle, kind, hints);
    unsigned access = (kind == ACCESS_STORE || kind == ACCESS_WHOLE_LINE ? HIT_EVENT_WRITE : 0) |
                      (line == swap->last_line ? HIT_EVENT_NEAR : 0);
    swap->last_line = line;
    swap->accesses++;
    if (swap->model)
        return hit_model_draw(swap->model, access, &swap->random)
                   ? force_miss(memory, line, cycle, kind, hints)
                   : force_hit(memory, line, cycle, kind, hints);
    Access answer = memory_data_cached(memory, line, cycle, kind, hints);
    observe(swap, access, answer);
    return answer;
}
