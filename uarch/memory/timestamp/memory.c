#include "uarch/memory/timestamp/memory.h"

#include "base/util.h"

/* For the rest of a line, after the word that was asked for. */
enum { PAYLOAD_CYCLES = 2 };

static bool tlb_init(Cache *tlb, TlbShape shape, Error *error) {
    return !shape.entries || cache_init(tlb, shape.entries, shape.assoc, error);
}

bool memory_init(Memory *memory, const Design *design, Error *error) {
    memory->table = &design->core;
    memory->data_misses.limit = design->core.l1d_mshrs;
    memory->fetch_misses.limit = design->core.l1i_mshrs;
    memory->frames.run_pages = (uint64_t)design->core.frame_run;
    memory->prefetcher.strides = design->core.l1d_prefetch_strides;
    memory->prefetcher.next_lines = design->core.l1d_prefetch_lines;
    memory->prefetches = core_table_prefetches(&design->core);
    return cache_init(&memory->l1d, design->l1d.size / LINE_BYTES, design->l1d.assoc, error) &&
           cache_init(&memory->l1i, design->l1i.size / LINE_BYTES, design->l1i.assoc, error) &&
           l2_init(&memory->l2, design, error) && tlb_init(&memory->dtlb, design->dtlb, error) &&
           tlb_init(&memory->itlb, design->itlb, error);
}

void memory_release(Memory *memory) {
    cache_release(&memory->l1d);
    cache_release(&memory->l1i);
    cache_release(&memory->l2.tags);
    cache_release(&memory->dtlb);
    cache_release(&memory->itlb);
}

static void raise_hint(uint8_t *hints, Hint hint, int value) {
    hints[hint] = (uint8_t)MIN(MAX(hints[hint], value), 255);
}

/* Returns the way evicted. */
static uint64_t insert(Memory *memory, const Cache *l1, uint64_t line, unsigned flags,
                       Cycle cycle) {
    uint64_t victim = cache_insert(l1, cache_set(l1, line), line, flags);
    if (victim)
        l2_hear_eviction(&memory->l2, victim, l1 == &memory->l1i, cycle);
    return victim;
}

static unsigned guess_flags(bool guess, unsigned level) {
    return guess ? level << WAY_GUESS_SHIFT : 0;
}

/* The right path uses a line. Returns the level from which a wrong path brought it, if one did. */
static uint8_t adopt(uint64_t *way, uint8_t *hints) {
    uint8_t level = (*way & WAY_GUESSED) >> WAY_GUESS_SHIFT;
    if (level) {
        *way &= ~(uint64_t)WAY_GUESSED;
        raise_hint(hints, HINT_GUESSED_LINE, 128 * (level - LEVEL_L1));
    }
    return level;
}

static bool is_write(AccessKind kind) {
    return kind == ACCESS_STORE || kind == ACCESS_WHOLE_LINE;
}

static Fill start_miss(Memory *memory, uint64_t line, Cycle cycle, AccessKind kind) {
    Cycle leaves = cycle + memory->table->l1d_latency;
    Fill fill = kind == ACCESS_WHOLE_LINE ? l2_claim(&memory->l2, line, leaves)
                                          : l2_read(&memory->l2, line, leaves);
    unsigned flags = (is_write(kind) ? WAY_DIRTY : 0) |
                     (kind == ACCESS_HARDWARE ? WAY_PREFETCHED : 0) |
                     guess_flags(kind >= ACCESS_GUESS, fill.level);
    Miss *miss = mshrs_add(&memory->data_misses, line, cycle, fill.cycle);
    miss->victim = insert(memory, &memory->l1d, line, flags, fill.cycle);
    miss->level = fill.level;
    miss->by_store = is_write(kind);
    miss->awaited = kind == ACCESS_LOAD;
    mshrs_displace(&memory->data_misses, miss, &memory->displacement);
    return fill;
}

/* Returns when the access has its data. One that overtook the access that missed asks for the line
 * itself. */
static Cycle join_miss(Memory *memory, Miss *miss, Cycle cycle, AccessKind kind) {
    Cycle lead = later(miss->start - cycle, 0);
    miss->start -= lead;
    miss->fill -= lead;
    miss->awaited |= kind == ACCESS_LOAD;
    if (kind != ACCESS_PREFETCH && ++miss->targets == memory->table->mshr_targets)
        mshrs_exhaust(&memory->data_misses, miss, cycle);
    Cycle done = miss->fill + memory->table->l1d_latency + PAYLOAD_CYCLES;
    if (lead)
        mshrs_displace(&memory->data_misses, miss, &memory->displacement);
    return done;
}

/* A victim is chosen at the fill, so a use before then saves it, and the next oldest line goes. */
static bool reprieve(Memory *memory, const Cache *l1, Mshrs *mshrs, uint64_t line, Cycle cycle) {
    Miss *evictor = mshrs_find_evictor(mshrs, line, cycle);
    if (!evictor || l1->assoc == 1)
        return false;
    cache_touch(l1, cache_set(l1, line), evictor->line);
    evictor->victim = insert(memory, l1, line, evictor->victim & WAY_FLAGS, evictor->fill);
    return true;
}

/* Younger accesses may yet overtake this one and have first call on the MSHRs. So prefetches are
 * settled only as far as that is unlikely, unless a load needs one of them. */
static Cycle prefetches_due_by(const Memory *memory, uint64_t line, Cycle cycle, AccessKind kind) {
    enum { LONGEST_OVERTAKING = 300 };
    const PrefetchQueue *queue = &memory->queue;
    bool needed = kind == ACCESS_LOAD && prefetch_queue_find(queue, line) < queue->count;
    return later(memory->horizon, needed ? cycle : cycle - LONGEST_OVERTAKING);
}

/* Nothing runs between accesses, so each first sends the prefetches that left before it came. */
static void send_prefetches(Memory *memory, Cycle until) {
    Mshrs *mshrs = &memory->data_misses;
    int room = MAX(mshrs->limit - DEMAND_MSHRS, 1);
    for (PrefetchQueue *queue = &memory->queue; queue->count; prefetch_queue_remove(queue, 0)) {
        const Prefetch *next = queue->waiting;
        Cycle cycle = mshrs_wait_for_fewer(mshrs, later(next->ready, queue->clock), room);
        queue->clock = cycle;
        if (cycle > until)
            return;
        if (cache_holds(&memory->l1d, next->line))
            continue;
        if (start_miss(memory, next->line, cycle, ACCESS_HARDWARE).alerts)
            l2_prefetch_after(&memory->l2, next->pc, next->line << LINE_SHIFT,
                              cycle + memory->table->l1d_latency);
    }
}

void memory_alert(Memory *memory, uint64_t pc, uint64_t address, Cycle cycle, unsigned alerts) {
    uint64_t line = frames_translate(&memory->frames, address >> LINE_SHIFT);
    Cycle leaves = cycle + memory->table->l1d_latency;
    if (alerts & ALERT_L2)
        l2_prefetch_after(&memory->l2, pc, line << LINE_SHIFT, leaves);
    uint64_t lines[MOST_GUESSES];
    int count =
        prefetcher_guess(&memory->prefetcher, pc, line << LINE_SHIFT | address % LINE_BYTES, lines);
    prefetch_queue_remove(&memory->queue, prefetch_queue_find(&memory->queue, line));
    for (int i = 0; i < count; i++)
        prefetch_queue_add(&memory->queue, (Prefetch){lines[i], pc, cycle + 1});
}

Access memory_data_cached(Memory *memory, uint64_t line, Cycle cycle, AccessKind kind,
                          uint8_t *hints) {
    Mshrs *mshrs = &memory->data_misses;
    int latency = memory->table->l1d_latency;
    line = frames_translate(&memory->frames, line);
    if (RARELY(memory->queue.count))
        send_prefetches(memory, prefetches_due_by(memory, line, cycle, kind));
    mshrs_expire(mshrs, memory->horizon);
    Cycle start = cycle;
    Miss *miss = NULL;
    if (cycle < mshrs->last_fill) {
        raise_hint(hints, HINT_MISSES_IN_FLIGHT,
                   255 * mshrs_in_flight(mshrs, cycle) / mshrs->limit);
        start = mshrs_wait(mshrs, cycle, is_write(kind) ? 0 : LOAD_RETRY);
        miss = mshrs_find(mshrs, line, start);
    }
    Access access = {.done = start + latency,
                     .blocked = (int32_t)(start - cycle),
                     .level = LEVEL_L1,
                     .awaited = LEVEL_L1};
    uint8_t blocker = start > cycle ? mshrs_level_filled(mshrs, cycle - LOAD_RETRY, start) : 0;
    uint64_t *set = cache_set(&memory->l1d, line);
    int depth = cache_touch(&memory->l1d, set, line);
    if (depth)
        raise_hint(hints, HINT_L1D_MARGIN, cache_margin(&memory->l1d, line, depth));
    bool present =
        depth != CACHE_MISS || (!miss && reprieve(memory, &memory->l1d, mshrs, line, start));
    if (present && kind != ACCESS_GUESS) {
        access.demand = adopt(set, hints);
        set[0] |= is_write(kind) ? WAY_DIRTY : 0;
    }
    if (!present || way_claim_prefetch(set) || miss)
        access.alerts = ALERT_L1D;
    if (miss) {
        access.level = LEVEL_L2;
        access.awaited = miss->level;
        access.done = join_miss(memory, miss, start, kind);
    } else if (!present) {
        Fill fill = start_miss(memory, line, start, kind);
        raise_hint(hints, HINT_L2_MARGIN, fill.margin);
        access.level = access.demand = access.awaited = fill.level;
        access.alerts |= fill.alerts ? ALERT_L2 : 0;
        access.done = fill.cycle + latency;
    }
    if (kind == ACCESS_PREFETCH) { /* it is answered at once, and never learns of the L2 */
        access.level = MIN(access.level, LEVEL_L2);
        access.awaited = LEVEL_L1;
        access.done = start + latency;
    }
    if (blocker && access.blocked > access.done - start)
        access.awaited = blocker;
    return access;
}

Cycle memory_cover_line(Memory *memory, uint64_t line, Cycle cycle) {
    line = frames_translate(&memory->frames, line);
    Miss *miss = mshrs_find(&memory->data_misses, line, cycle);
    int latency = memory->table->l1d_latency;
    if (!miss || miss->awaited)
        return 0;
    cache_invalidate(&memory->l2.tags, line);
    Cycle fill = l2_claim(&memory->l2, line, miss->start + latency).cycle;
    if (fill >= miss->fill)
        return 0;
    miss->fill = fill;
    return fill + latency;
}

Access memory_maintain(Memory *memory, uint64_t line, Cycle cycle, Maintenance maintenance) {
    line = frames_translate(&memory->frames, line);
    int latency = memory->table->l1d_latency;
    bool dirty = clean_line(&memory->l1d, line, maintenance.invalidates);
    Cycle leaves = cycle == UNTIMED ? UNTIMED : cycle + latency;
    if (dirty)
        l2_hear_eviction(&memory->l2, line << WAY_SHIFT | WAY_VALID | WAY_DIRTY, false, leaves);
    if (maintenance.stops_at_l2)
        return (Access){.done = leaves + memory->table->l2_latency + latency,
                        .level = LEVEL_L1,
                        .awaited = LEVEL_L2};
    if (maintenance.invalidates)
        cache_invalidate(&memory->l1i, line);
    return (Access){.done = l2_flush(&memory->l2, line, leaves, maintenance.invalidates) + latency,
                    .level = LEVEL_L1,
                    .awaited = LEVEL_MEMORY};
}

Access memory_fetch(Memory *memory, uint64_t line, Cycle cycle, uint8_t *hints) {
    Mshrs *mshrs = &memory->fetch_misses;
    int latency = memory->table->l1i_latency;
    line = frames_translate(&memory->frames, line);
    uint64_t *set = cache_set(&memory->l1i, line);
    int depth = cache_touch(&memory->l1i, set, line);
    if (hints && depth)
        hints[HINT_L1I_MARGIN] = cache_margin(&memory->l1i, line, depth);
    uint8_t demand = hints && depth != CACHE_MISS ? adopt(set, hints) : LEVEL_NONE;
    if (cycle < mshrs->last_fill) {
        mshrs_expire(mshrs, cycle);
        cycle = mshrs_wait(mshrs, cycle, 0);
        const Miss *miss = mshrs_find(mshrs, line, cycle);
        if (miss)
            return (Access){.done = miss->fill + latency + 1, .level = LEVEL_L2, .demand = demand};
        if (depth == CACHE_MISS && reprieve(memory, &memory->l1i, mshrs, line, cycle))
            depth = 0;
    }
    if (depth != CACHE_MISS)
        return (Access){.done = cycle + latency, .level = LEVEL_L1, .demand = demand};
    Fill fill = l2_read(&memory->l2, line, cycle + latency);
    if (hints)
        hints[HINT_L2_MARGIN] = fill.margin;
    mshrs_expire(mshrs, cycle);
    Miss *miss = mshrs_add(mshrs, line, cycle, fill.cycle);
    miss->victim = insert(memory, &memory->l1i, line, guess_flags(!hints, fill.level), fill.cycle);
    return (Access){.done = fill.cycle + latency, .level = fill.level, .demand = fill.level};
}

Level memory_warm_slowly(Memory *memory, const Cache *l1, uint64_t physical, unsigned flags) {
    uint64_t *set = cache_set(l1, physical);
    if (cache_touch(l1, set, physical) != CACHE_MISS) {
        set[0] |= flags;
        return LEVEL_L1;
    }
    bool in_l2 = l2_warm(&memory->l2, physical);
    insert(memory, l1, physical, flags, UNTIMED);
    return in_l2 ? LEVEL_L2 : LEVEL_MEMORY;
}
