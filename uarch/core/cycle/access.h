/* What loads and stores share: requests line by line, and the filters on their queues. */
#pragma once
#include "uarch/core/cycle/state/state.h"

static inline uint16_t lines_spanned(const CycleCore *core, uint64_t address, uint32_t size) {
    uint64_t line = (uint64_t)1 << core->shape.line_shift;
    return (uint16_t)(((address & (line - 1)) + size + line - 1) >> core->shape.line_shift);
}

/* Sends the part of an access that lies in its line number `part`. Once the cache has refused one,
 * none is sent until it asks for them again. */
static inline Sent send_line(CycleCore *core, MemoryRequest request, uint32_t size, unsigned part,
                             Answer *answer) {
    if (core->accesses.cache_blocked)
        return SENT_REFUSED;
    uint64_t line = (uint64_t)1 << core->shape.line_shift;
    uint64_t skipped = part ? part * line - (request.address & (line - 1)) : 0;
    request.address += skipped;
    request.size = (uint8_t)MIN(size - skipped, line - (request.address & (line - 1)));
    request.token |= part ? 0 : EVENT_FIRST_LINE;
    Sent sent = hierarchy_send(core->memory, PORT_DATA, &request, core->now, answer);
    core->accesses.cache_blocked = sent == SENT_REFUSED;
    return sent;
}

static inline void raise_hint(Outcome *outcome, Hint hint, uint8_t value) {
    outcome->hints[hint] = MAX(outcome->hints[hint], value);
}

/* gem5's label is that of an access's first line. */
static inline void record_answer(CycleCore *core, uint64_t row, Code *code, const Answer *answer) {
    if (RARELY(answer->demand > SOURCE_L1))
        count_data_miss(&core->counters, code, answer->demand);
    if (RARELY(row < core->finished_rows))
        return;
    Outcome *outcome = &row_in_flight(core, row)->outcome;
    if (answer->token & EVENT_FIRST_LINE) {
        outcome->dlevel = MAX(outcome->dlevel, answer->level);
        outcome->l3_miss |= answer->l3_miss;
    } else if (RARELY(answer->level > LEVEL_L1) && answer->level == outcome->dlevel &&
               row_at(core, row)->size > 2 * LINE_BYTES) {
        outcome->more_lines += outcome->more_lines < 7;
    }
    if (core->brief)
        return;
    raise_hint(outcome, HINT_L1D_MARGIN, answer->l1_margin);
    raise_hint(outcome, HINT_L2_MARGIN, answer->l2_margin);
    raise_hint(outcome, HINT_GUESSED_LINE, answer->guessed_line);
    raise_hint(outcome, HINT_MISSES_IN_FLIGHT, answer->misses_in_flight);
}

/* Numbers of loads and stores wrap. */
static inline bool comes_after(uint32_t a, uint32_t b) {
    return (int32_t)(a - b) > 0;
}

/* The buckets of an access are `count` from `first` on, modulo ORDER_BUCKETS. */
typedef struct Buckets {
    uint64_t first, count;
} Buckets;

static inline Buckets buckets_of(const CycleCore *core, const Uop *uop) {
    int shift = MAX(core->shape.order_shift, 3);
    uint64_t first = uop->address >> shift, last = (uop->address + uop->size - 1) >> shift;
    return (Buckets){first, MIN(last - first + 1, (uint64_t)ORDER_BUCKETS)};
}

/* Notes an access in its own table. Returns whether the other has one from number `from` on. A
 * number that is older than the whole queue may have wrapped, and gives way to any. */
static inline bool buckets_meet(Buckets buckets, uint32_t *own, uint32_t number,
                                const uint32_t *other, uint32_t from) {
    bool met = false;
    for (uint64_t i = 0; i < buckets.count; i++) {
        uint64_t bucket = (buckets.first + i) % ORDER_BUCKETS;
        own[bucket] = own[bucket] - number - 1 < EVENT_PLACES ? own[bucket] : number + 1;
        met |= comes_after(other[bucket], from);
    }
    return met;
}
