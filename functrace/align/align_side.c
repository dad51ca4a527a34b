#include "functrace/align/align_side.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { LINE_SHIFT = 6 };

static bool make_queue(Side *side, Error *error) {
    side->queue = calloc(SIDE_LOOKAHEAD, sizeof *side->queue);
    if (!side->queue)
        return FAIL(error, "out of memory");
    return side_fill(side, 1, error) &&
           (side->read ||
            FAIL(error, "%s: there are no instructions in it", stream_name(side->stream)));
}

bool side_open_functional(Side *side, Stream *stream, const Isa *isa, const Notes *notes,
                          Error *error) {
    side->stream = stream;
    side->rows = row_source_from(stream, ROWS_DETECT, isa, notes, error);
    if (!side->rows || !make_queue(side, error))
        return false;
    const TraceInfo *info = &side->rows->info;
    side->isa = trace_encoding_isa(info);
    return rows_expect_isa(stream, info, isa, error);
}

bool side_open_detailed(Side *side, Stream *stream, Isa isa, uint64_t period, const Notes *notes,
                        Error *error) {
    RowFormat format = ROWS_DETECT;
    side->stream = stream;
    side->isa = isa;
    if (!rows_settle_format(stream, &format, error)) {
        stream_close(stream);
        return false;
    }
    if (format == ROWS_GEM5)
        return detailed_open(&side->log, stream, period, notes, error) && make_queue(side, error);
    side->rows = row_source_from(stream, format, &isa, notes, error);
    if (side->rows && !side->rows->info.labels)
        return FAIL(error, "%s: it has no labels; the second file is the detailed one",
                    stream_name(stream));
    return side->rows && make_queue(side, error);
}

void side_close(Side *side) {
    row_source_close(side->rows);
    detailed_close(&side->log);
    free(side->queue);
    *side = (Side){0};
}

bool side_fill(Side *side, size_t count, Error *error) {
    while (side_waiting(side) < count && !side->ended) {
        Retired *next = side_at(side, side_waiting(side));
        bool more;
        *next = (Retired){.micro_ops = 1};
        if (!(side->rows ? side->rows->next(side->rows, &next->row, &next->label, &more, error)
                         : detailed_next(&side->log, next, &more, error)))
            return false;
        side->read += more;
        side->ended = !more;
    }
    return true;
}

/* A log may know the address of only some of an instruction's micro-ops. */
static bool covers(const RawRow *row, uint64_t address) {
    return address - row->addr < row->size || address >> LINE_SHIFT == row->addr >> LINE_SHIFT ||
           address - row->addr2 < row->size2;
}

/* A long x86 encoding that was rebuilt from a log may have its prefixes in another order. */
static bool same_encoding(const RawRow *a, const RawRow *b) {
    return !a->insn || !b->insn || a->insn == b->insn ||
           (a->encoding.length > sizeof a->insn && a->encoding.length == b->encoding.length);
}

bool same_instruction(const Retired *a, const Retired *b) {
    return a->row.pc == b->row.pc && same_encoding(&a->row, &b->row) &&
           (!a->row.size || !b->row.size || covers(&a->row, b->row.addr) ||
            covers(&b->row, a->row.addr));
}

bool is_bubble(const Side *detailed, size_t index, const Retired *expected) {
    const Retired *found = side_at(detailed, index);
    if (!found->is_nop || found->row.pc != expected->row.pc)
        return found->is_nop;
    return index + 1 < side_waiting(detailed) &&
           side_at(detailed, index + 1)->row.pc == found->row.pc &&
           side_class_of(detailed, &expected->row) != CLASS_NOP;
}

typedef struct Description {
    char text[360];
} Description;

static Description describe(const Side *side, const Retired *instruction, uint64_t row) {
    char address[48] = "";
    if (instruction->row.size)
        snprintf(address, sizeof address, " accessing 0x%" PRIx64, instruction->row.addr);
    Description description;
    snprintf(description.text, sizeof description.text,
             "%.240s has pc 0x%" PRIx64 "%s at %s %" PRIu64, stream_name(side->stream),
             instruction->row.pc, address, instruction->line ? "line" : "instruction",
             instruction->line ? instruction->line : row + 1);
    return description;
}

void describe_divergence(const Side *functional, const Retired *expected, uint64_t expected_row,
                         const Side *detailed, const Retired *found, uint64_t found_row,
                         Error *error) {
    error_set(error, "the runs diverge: %s, but %s",
              describe(functional, expected, expected_row).text,
              describe(detailed, found, found_row).text);
}
