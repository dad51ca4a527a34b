/* The reference core's latencies and sizes: the `core:` section of a design file. */
#pragma once
#include <stdint.h>

typedef enum CoreParameterKind { CORE_LATENCY, CORE_SIZE, CORE_SWITCH } CoreParameterKind;

/* X(name, kind, default, least, most, meaning) */
#define CORE_PARAMETERS(X)                                                                         \
    X(issue_width, CORE_SIZE, 8, 1, 16, "micro-ops issued in a cycle")                             \
    X(l2_latency, CORE_LATENCY, 20, 1, 500, "cycles of an L2 lookup")

typedef struct CoreTable {
#define X(name, ...) int32_t name;
    CORE_PARAMETERS(X)
#undef X
} CoreTable;
