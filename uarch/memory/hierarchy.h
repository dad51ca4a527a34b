/* The memory system of the cycle-level core: a list of cache levels in front of DRAM, driven by
 * events in ticks as gem5's classic caches are. Cycles are the CPU's, and never fall.
 *
 * In each cycle that it does not skip, the core calls hierarchy_advance, takes every answer, and
 * then runs its stages, which send. That is gem5's order: the CPU ticks after the memory events of
 * the same tick. */
#pragma once
#include "uarch/design/design.h"
#include "uarch/memory/requests.h"

/* Cold. It keeps no pointer to the design. */
Hierarchy *hierarchy_create(const Design *design, Error *error);
void hierarchy_free(Hierarchy *hierarchy);

void hierarchy_run_events(Hierarchy *hierarchy, Cycle cycle);

/* Runs everything up to and including the clock edge of `cycle`. */
static inline void hierarchy_advance(Hierarchy *hierarchy, Cycle cycle) {
    if (RARELY(cycle >= hierarchy->next_cycle))
        hierarchy_run_events(hierarchy, cycle);
}

/* No answer is given and no port opens before this cycle. CYCLE_NEVER if nothing is in flight. */
static inline Cycle hierarchy_next_cycle(const Hierarchy *hierarchy) {
    return hierarchy->next_cycle;
}

/* The next answer to a request that was SENT_PENDING, or NULL. It is given as soon as its cycle is
 * known, so the core treats it as it does a hit's. Valid until the next hierarchy_advance. */
static inline const Answer *hierarchy_take_answer(Hierarchy *hierarchy) {
    if (hierarchy->answers_taken == hierarchy->answers_given)
        return NULL;
    return &hierarchy->answers[hierarchy->answers_taken++];
}

/* Whether the port would refuse a request. After a refusal, the first cycle in which this is false
 * is the first after gem5's retry, which comes one tick after the cache unblocks. */
static inline bool hierarchy_blocked(const Hierarchy *hierarchy, Port side) {
    return hierarchy->blocked[side];
}

typedef enum Sent { SENT_REFUSED, SENT_ANSWERED, SENT_PENDING } Sent;

/* Every request that is not refused is answered once, squashed or not. Send even if the port is
 * blocked: a refusal is what asks for the retry. For a store that is SENT_PENDING, `answer` has the
 * `level` and `l3_miss` that it will have unless its line comes or goes within a few cycles. */
Sent hierarchy_send(Hierarchy *hierarchy, Port side, const MemoryRequest *request, Cycle cycle,
                    Answer *answer);

bool hierarchy_look_up_tlb(Hierarchy *hierarchy, Port side, uint64_t address);

/* Whether the port's TLB, which the design may lack, misses. The core waits for the walk before it
 * sends. Warming does not call this by itself. */
static inline bool hierarchy_tlb_misses(Hierarchy *hierarchy, Port side, uint64_t address) {
    return RARELY(hierarchy->has_tlb[side]) && hierarchy_look_up_tlb(hierarchy, side, address);
}

/* The fetch target queue of a decoupled front end gains a target, whose first and last instructions
 * are at these addresses, or loses one by use or by a squash. Needed only if
 * `follows_fetch_targets`. */
void hierarchy_add_fetch_target(Hierarchy *hierarchy, uint64_t id, uint64_t first, uint64_t last,
                                Cycle cycle);
void hierarchy_remove_fetch_target(Hierarchy *hierarchy, uint64_t id);

/* A request with no clock, which also trains the prefetchers and fills what they ask for. Returns
 * Answer's `demand`. It may come while timed requests are in flight. */
LineSource hierarchy_warm(Hierarchy *hierarchy, Port side, const MemoryRequest *request);

/* The same if it is a plain hit in the L1, which needs less to be known. Else it does nothing. */
bool hierarchy_warm_hit(Hierarchy *hierarchy, Port side, uint64_t address, RequestKind kind);

/* As if the rows that made these touches had passed, though they teach the prefetchers nothing. */
void hierarchy_touch(Hierarchy *hierarchy, const Touches *touches);
