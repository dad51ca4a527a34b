/* One side of an alignment: a queue of instructions that can be looked into. */
#pragma once
#include "functrace/gem5/gem5_detailed.h"
#include "functrace/import/formats.h"

enum { SIDE_LOOKAHEAD = 1 << 16 };

/* It reads from `rows` if that is not NULL, else from `log`. Zero is a closed side. */
typedef struct Side {
    RowSource *rows;
    DetailedLog log;
    Stream *stream;
    Isa isa; /* whose table reads its encodings */
    Retired *queue;
    uint64_t taken, read; /* counts of instructions */
    bool ended;
} Side;

/* Both take the stream. `isa` is for a file that cannot say. Call side_close even if they fail. */
bool side_open_functional(Side *side, Stream *stream, const Isa *isa, const Notes *notes,
                          Error *error);
bool side_open_detailed(Side *side, Stream *stream, Isa isa, uint64_t period, const Notes *notes,
                        Error *error);
void side_close(Side *side);

/* Reads until `count` instructions wait, or all that are left. */
bool side_fill(Side *side, size_t count, Error *error);

static inline size_t side_waiting(const Side *side) {
    return (size_t)(side->read - side->taken);
}

static inline Retired *side_at(const Side *side, size_t index) {
    return &side->queue[(side->taken + index) % SIDE_LOOKAHEAD];
}

static inline InsnClass side_class_of(const Side *side, const RawRow *row) {
    Encoding encoding = raw_row_encoding(side->isa, row);
    return isa_table(side->isa)->decode(&encoding).insn_class;
}

/* The same pc and, if both know one, the same data. */
bool same_instruction(const Retired *a, const Retired *b);

/* Whether the detailed side's instruction at `index` is a nop that only the pipeline ran. */
bool is_bubble(const Side *detailed, size_t index, const Retired *expected);

/* Sets the error that shows both sides of a divergence, each with its row from 0. */
void describe_divergence(const Side *functional, const Retired *expected, uint64_t expected_row,
                         const Side *detailed, const Retired *found, uint64_t found_row,
                         Error *error);
