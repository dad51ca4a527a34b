/* What the reference core expects of one instruction. */
#pragma once
#include <stdint.h>

/* The parts of the CPI stack. */
typedef enum Cause {
    CAUSE_BASE,
    CAUSE_DEPENDENCES,
    CAUSE_BRANCH,
    CAUSE_ICACHE,
    CAUSE_L2,
    CAUSE_MEMORY,
    CAUSE_L3, /* last, since datasets store these numbers */
    CAUSE_COUNT
} Cause;

/* Where the core had to guess, or was close to deciding otherwise. */
typedef enum Hint {
    HINT_WRONG_PATH,         /* the length of the wrong path after this branch */
    HINT_WRONG_PATH_UNKNOWN, /* its unseen instructions, and loads of unknown address */
    HINT_BRANCH_DOUBT,       /* how weak the prediction was */
    HINT_L1D_MARGIN,         /* up to 128: a hit near eviction; 255: a miss just evicted */
    HINT_L1I_MARGIN,
    HINT_L2_MARGIN,
    HINT_GUESSED_LINE, /* the line came unasked, from the L2 (128) or from memory (255) */
    HINT_MISSES_IN_FLIGHT,
    HINT_ORDERING, /* a load: how it met older stores; a store: how long it waits to be written */
    OUTCOME_HINTS
} Hint;

/* Values of HINT_ORDERING for a load. */
enum { ORDER_HELD = 16, ORDER_FORWARDED = 64, ORDER_REPLAYED = 144, ORDER_VIOLATED = 255 };

enum { MOST_MORE_LINES = 7 };
enum { OUTCOME_TLB_MISS = 1, OUTCOME_L3_MISS = 2 };

typedef struct Outcome {
    uint32_t retire_step, fetch_step; /* cycles since the row before retired, and was fetched */
    /* Cycles, saturating. */
    uint16_t latency;      /* fetch to retire */
    uint16_t queue_wait;   /* held before dispatch by a full ROB or queue */
    uint16_t operand_wait; /* dispatch to operands ready */
    uint16_t unit_wait;    /* operands ready to issue, and blocked by the cache */
    uint16_t execution;    /* issue to result */
    uint8_t mispredict, dlevel, ilevel;
    union {
        struct {
            uint8_t tlb_miss : 1, l3_miss : 1;
            uint8_t root_cause : 3; /* 0, or the Cause that lies behind `cause` */
            /* Of an access of three lines or more: the others that came from `dlevel` too. */
            uint8_t more_lines : 3;
        };
        uint8_t miss_bits; /* for those who read bytes: OUTCOME_ masks */
    };
    uint8_t cause; /* of its retire step */
    /* Where the core had to guess, for the network: 0 is "nothing to say", 255 the most. */
    uint8_t hints[OUTCOME_HINTS];
} Outcome;

/* The part of the CPI stack that its retire step belongs to. Networks are given `cause` itself. */
static inline Cause outcome_stack_part(const Outcome *outcome) {
    return (Cause)(outcome->root_cause ? outcome->root_cause : outcome->cause);
}

_Static_assert(sizeof(Outcome) == 32, "inference reads outcomes as eight words");
