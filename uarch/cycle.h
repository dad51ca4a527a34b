/* Time in the reference core. */
#pragma once
#include <stdint.h>

typedef int64_t Cycle;

#define CYCLE_NEVER (INT64_MAX / 4)

/* For the few functions that run once per micro-op. */
#define ALWAYS_INLINE static inline __attribute__((always_inline))
#define RARELY(condition) __builtin_expect(!!(condition), 0)

static inline Cycle later(Cycle a, Cycle b) {
    return a > b ? a : b;
}

static inline Cycle earlier(Cycle a, Cycle b) {
    return a < b ? a : b;
}

/* A stage that passes micro-ops in order, a limited number in each cycle. */
typedef struct Stage {
    Cycle cycle; /* of the last one */
    int64_t used;
} Stage;

static inline Cycle stage_next(const Stage *stage, int width) {
    return stage->cycle + (stage->used >= width);
}

/* `cycle` is stage_next or later. */
static inline Cycle stage_take(Stage *stage, Cycle cycle) {
    stage->used = (stage->used & -(int64_t)(cycle == stage->cycle)) + 1;
    stage->cycle = cycle;
    return cycle;
}

static inline Cycle stage_pass(Stage *stage, Cycle ready, int width) {
    return stage_take(stage, later(ready, stage_next(stage, width)));
}

/* Nothing more passes before `cycle`. */
static inline void stage_hold(Stage *stage, Cycle cycle) {
    if (cycle > stage->cycle)
        *stage = (Stage){cycle, 0};
}
