/* What a trace's index says of a span, which is half a block. None of it depends on a design. */
#pragma once
#include <stdint.h>

enum { SPAN_ROWS = 1 << 17, BLOCK_SPANS = 2, SPAN_CODE_PLACES = 32 };

/* Stored in this order. The misses are those of small direct-mapped tables: docs/formats.md. */
typedef enum SpanCount {
    SPAN_RUNS,
    SPAN_BRANCHES,
    SPAN_ACCESSES,
    SPAN_SHORT_SURPRISES, /* runs that did not follow the last 2 as they had before */
    SPAN_LONG_SURPRISES,  /* or the last 8 */
    SPAN_CODE_MISSES,
    SPAN_CODE_LINES, /* distinct ones */
    SPAN_DATA_LINES,
    SPAN_NEW_LINES,   /* that the trace had never touched */
    SPAN_NEAR_MISSES, /* of the smallest table, beside a line that it holds */
    SPAN_MISSES,      /* of 64 KiB; then of 512 KiB, 4 MiB and 32 MiB */
    SPAN_COUNTS = SPAN_MISSES + 4
} SpanCount;

typedef struct IndexSpan {
    uint64_t first;
    uint32_t rows;
    uint32_t counts[SPAN_COUNTS];
    uint32_t code[SPAN_CODE_PLACES]; /* its rows, by a hash of their run's place in the program */
} IndexSpan;
