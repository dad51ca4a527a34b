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
    CAUSE_COUNT
} Cause;

enum { OUTCOME_HINTS = 9 };

typedef struct Outcome {
    uint32_t retire_step, fetch_step; /* cycles since the row before retired, and was fetched */
    /* Cycles, saturating. */
    uint16_t latency;      /* fetch to retire */
    uint16_t queue_wait;   /* held before dispatch by a full ROB or queue */
    uint16_t operand_wait; /* dispatch to operands ready */
    uint16_t unit_wait;    /* operands ready to issue, and blocked by the cache */
    uint16_t execution;    /* issue to result */
    uint8_t mispredict, dlevel, ilevel, tlb_miss;
    uint8_t cause; /* of its retire step */
    /* Where the core had to guess, for the network: 0 is "nothing to say", 255 the most. */
    uint8_t hints[OUTCOME_HINTS];
} Outcome;

_Static_assert(sizeof(Outcome) == 32, "inference reads outcomes as eight words");
