/* What a cache, a prefetcher or a predictor could know of a row, in forms that know no design. Each
 * value is a byte: 0 where it does not apply, and the network's input is value / 64. */
#pragma once
#include "features/behaviour/reuse.h"

#include <string.h>

enum { BRANCH_HISTORIES = 6 };

typedef enum Behaviour {
    /* Of the first row in a line of code. */
    BEHAVIOUR_CODE_REUSE,
    /* Of an access. A line is cold if its reuse distance is COLD_REUSE or more. */
    BEHAVIOUR_LINE_REUSE,
    BEHAVIOUR_PAGE_REUSE,
    BEHAVIOUR_FRESHNESS,      /* 64 if the line is cold, falling with the accesses since it was */
    BEHAVIOUR_STRIDE,         /* signed bytes from this instruction's last access */
    BEHAVIOUR_STRIDE_REPEATS, /* times in a row that it has taken that stride */
    BEHAVIOUR_LINE_STEP,      /* signed lines from the access before */
    BEHAVIOUR_PAGE_STEP,      /* signed pages from the access before */
    /* Of an access to a cold line. */
    BEHAVIOUR_STEP_IN_PAGE,  /* signed lines from the last cold line in its page */
    BEHAVIOUR_STEP_FORESEEN, /* how many of the last steps in a row followed as they had before */
    BEHAVIOUR_BELOW,         /* the reuse distance of the line below */
    BEHAVIOUR_ABOVE,
    BEHAVIOUR_SUCCESSION, /* cold lines in a row that came in the order of their last visit */
    /* Of a branch. */
    BEHAVIOUR_BRANCH_REUSE, /* among taken branches, if it is one */
    BEHAVIOUR_BRANCH_COUNT, /* times seen */
    /* Of a conditional or indirect branch: positive where the past agrees with this outcome. */
    BEHAVIOUR_BIAS,
    BEHAVIOUR_LOOP,          /* the lengths of its last runs of one outcome */
    BEHAVIOUR_LOCAL_HISTORY, /* what followed its own last outcomes */
    BEHAVIOUR_HISTORY,       /* what followed the last branches, for each length from the least */
    BEHAVIOURS = BEHAVIOUR_HISTORY + BRANCH_HISTORIES
} Behaviour;

enum { BEHAVIOUR_UNIT = 64, COLD_REUSE = 256 };

typedef struct RowBehaviour {
    int8_t values[BEHAVIOURS];
} RowBehaviour;

static inline void behaviour_unfold(const RowBehaviour *row, float inputs[BEHAVIOURS]) {
    for (int i = 0; i < BEHAVIOURS; i++)
        inputs[i] = (float)row->values[i] / BEHAVIOUR_UNIT;
}

/* log2(1 + x) in steps to an octave, straight between powers of two, and at most 120. */
static inline int8_t octave_code(uint64_t x, int steps) {
    float above = (float)(int64_t)(x >> 40 ? (uint64_t)1 << 40 : x) + 1;
    int32_t bits;
    memcpy(&bits, &above, sizeof bits);
    int code = ((bits - 0x3f800000) >> 16) * steps >> 7;
    return (int8_t)(code < 120 ? code : 120);
}

static inline int8_t signed_code(int64_t x, int steps) {
    return (int8_t)(x < 0 ? -octave_code(-(uint64_t)x, steps) : octave_code((uint64_t)x, steps));
}

/* Six steps to an octave from 1, and 127 for a first touch. */
static inline int8_t reuse_code(uint32_t distance) {
    return (int8_t)(distance == REUSE_NEVER ? 127 : 1 + octave_code(distance, 6));
}
