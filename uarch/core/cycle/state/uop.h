/* A micro-op in flight. Its id counts those before it, and one that is squashed gives its id to the
 * next that is fetched, so that those in flight lie side by side in a ring. */
#pragma once
#include "uarch/core/shared/code_map.h"

typedef uint64_t UopId;

/* A link names one source of one consumer: its place in the ring, plus 1, above the source. */
typedef uint32_t Link;

enum { LINK_SOURCE_BITS = 4, ORDERING_SOURCE = UOP_SOURCES };
_Static_assert(ORDERING_SOURCE < 1 << LINK_SOURCE_BITS, "a link has room for every source");

typedef enum UopState {
    UOP_FETCHED,
    UOP_HELD,   /* in the issue queue, until it is the oldest */
    UOP_QUEUED, /* there, until it has its operands and a unit */
    UOP_ISSUED,
    UOP_ACCESSING, /* it waits for the cache */
    UOP_EXECUTED,  /* it waits for a place in writeback */
    UOP_DONE
} UopState;

enum { NO_QUEUE = 255 };

typedef struct Uop {
    const Microop *microop;
    Code *code; /* NULL on a wrong path through code that was never seen */
    uint64_t pc, row;
    union {
        uint64_t next_pc; /* of a branch: where fetch went */
        uint64_t address; /* of an access, or 0 if that is unknown */
    };
    Cycle due;                 /* when it reaches its next stage or step */
    uint64_t registers_before; /* the physical registers that those before it took */
    uint32_t loads_before, stores_before;
    uint32_t fetch_cycle, arrival_cycle, rename_cycle, dispatch_cycle, ready_cycle, issue_cycle;
    uint32_t size;
    Link consumers, next_consumer[ORDERING_SOURCE + 1];
    uint16_t generation;     /* tells it from earlier holders of its place */
    uint16_t path_index;     /* on a wrong path: the instructions of that path before its own */
    uint16_t squashed_after; /* entries behind it in the ROB that a squash has left there */
    uint16_t lines_sent, lines_awaited;
    uint8_t index;             /* within its instruction */
    uint8_t next_index, loops; /* of a micro-branch: where fetch went, and FetchPoint's count */
    uint8_t state, missing_sources, queue;
    uint8_t late_cause, own_cause; /* to blame if it is dispatched late, and if it runs long */
    bool right_path, ends_row, is_branch, predicted_taken, mispredicted, translated;
} Uop;

static inline bool microop_branches_inside(const Microop *microop) {
    return microop->traits & TRAIT_MICRO_BRANCH;
}

static inline bool microop_loads(const Microop *microop) {
    return microop->operation == OP_LOAD || microop->operation == OP_PREFETCH;
}

static inline bool microop_stores(const Microop *microop) {
    return microop->operation == OP_STORE;
}

/* A store that goes to the cache before it commits, because it has a result. */
static inline bool microop_awaits_store(const Microop *microop) {
    return microop->flags & UOP_STORE_CONDITIONAL || microop->traits & TRAIT_ATOMIC;
}

/* Its physical registers as four 16-bit counts, so that one addition takes them all. */
static inline uint64_t microop_registers(const Microop *microop) {
    _Static_assert(REGFILE_COUNT == 4, "four counts fill a word");
    uint32_t bytes;
    memcpy(&bytes, microop->renames, sizeof bytes);
    uint64_t pairs = (bytes | (uint64_t)bytes << 16) & 0x0000ffff0000ffffU;
    return (pairs | pairs << 8) & 0x00ff00ff00ff00ffU;
}
