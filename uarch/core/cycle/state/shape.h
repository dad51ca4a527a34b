/* A machine's pipeline, in the forms that the stages use. */
#pragma once
#include "uarch/cycle.h"
#include "uarch/design/machine.h"

enum { MAX_QUEUES = MAX_ISSUE_QUEUES, MAX_FETCH_TARGETS = 256 };

/* How one queue runs one class of operation. */
typedef struct UnitChoice {
    uint64_t units; /* a bit for each that can; none if it needs no unit */
    int32_t latency;
    bool holds_unit; /* it is not pipelined */
} UnitChoice;

typedef struct Shape {
    uint64_t fetch_width, fetch_queue, decode_width, rename_width, dispatch_width, commit_width;
    int issue_width, writeback_width, squash_width, rob_size;
    uint64_t block_mask;        /* of the fetch buffer */
    uint64_t bytes_per_microop; /* of code that was never seen */

    /* Cycles from one stage to another. */
    int fetch_to_decode, decode_to_rename, rename_to_dispatch, rename_to_rob, issue_to_execute;
    int writeback_to_commit, decode_to_fetch, rename_to_decode, dispatch_to_rename;
    int commit_to_fetch, commit_to_rename, commit_to_dispatch, fetch_to_targets;
    bool has_slow_feedback; /* some stage hears of another more than a cycle late */
    int settling_cycles;    /* after so many with no change, only an event can make one */

    bool decoupled;
    uint64_t fetch_targets, target_bytes;
    unsigned target_step;
    int targets_per_cycle, taken_per_cycle;

    uint32_t load_queue, store_queue;
    int load_ports, store_ports, order_shift, line_shift;
    int hit_latency, forward_latency, walk_latency, trap_latency;
    bool has_l3, total_store_order, wrong_path_loads, store_sets_tagged;
    uint64_t store_set_entries, store_set_count; /* the first is a power of two */
    int64_t store_set_period;

    /* Added to the counts of physical registers in use, it sets the top bit of one too many. */
    uint64_t register_bias;

    /* The base of the CPI stack: what a micro-op and a taken branch add, and the most it lags. */
    Slot microop_slot, taken_branch_slots, most_owed;

    int32_t all_queue_entries, queue_entries[MAX_QUEUES];
    uint16_t queues_of[OPCLASS_COUNT]; /* a bit for each queue that takes the class */
    UnitChoice choices[MAX_QUEUES][OPCLASS_COUNT];
} Shape;

void shape_init(Shape *shape, const Machine *machine, Isa isa);

/* The most micro-ops that can be in flight. */
uint64_t shape_capacity(const Shape *shape);

static inline uint64_t power_of_two_from(uint64_t least) {
    return least < 2 ? 1 : (uint64_t)2 << (63 - __builtin_clzll(least - 1));
}
