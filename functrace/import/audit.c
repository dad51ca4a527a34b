#include "functrace/import/audit.h"

#include "base/random.h"
#include "functrace/isa/marker.h"
#include "functrace/shares.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { DECODINGS_KEPT = 1 << 13, ROWS_BETWEEN_WARNINGS = 1 << 10 };

/* Signals and interrupts make a few such jumps in any run. */
enum { ROWS_TO_A_TOLERATED_JUMP = 200 };

typedef struct Decoding {
    Encoding encoding;
    bool needs_address, may_jump, is_vector, is_unknown, marks_region;
} Decoding;

typedef struct Audit {
    RowSource source;
    RowSource *rows;
    uint64_t all, vectors, unknown, unaddressed, jumps;
    uint64_t first_mark, last_mark; /* rows from 1 */
    uint64_t next_pc;               /* 0 if the last row may lead anywhere */
    char warnings[1024];
    Decoding decodings[DECODINGS_KEPT];
} Audit;

static const Decoding *decoding_of(Audit *audit, const RawRow *row) {
    Isa isa = audit->rows->info.isa;
    bool has_bytes = isa == ISA_X86_64;
    uint32_t word = has_bytes ? encoding_word(&row->encoding) : row->insn;
    Decoding *kept = &audit->decodings[hash_mix(word) % DECODINGS_KEPT];
    if (has_bytes ? !memcmp(&kept->encoding, &row->encoding, sizeof row->encoding)
                  : kept->encoding.length && encoding_word(&kept->encoding) == word)
        return kept;
    Encoding encoding = raw_row_encoding(isa, row);
    Decoded decoded = isa_table(isa)->decode(&encoding);
    bool is_unknown = decoded.opcode == OPCODE_UNKNOWN, repeats = decoded.traits & INSN_REPEATS;
    Marker marker = marker_of(isa, encoding_word(&encoding));
    *kept = (Decoding){.encoding = encoding,
                       .needs_address = decoded.traits & (INSN_READS | INSN_WRITES) && !repeats,
                       .may_jump = class_is_branch(decoded.insn_class) ||
                                   decoded.insn_class == CLASS_SYSCALL || repeats || is_unknown,
                       .is_vector = decoded.traits & INSN_UNTAUGHT_VECTOR,
                       .is_unknown = is_unknown,
                       .marks_region = marker != MARKER_NONE && marker < MARKER_EXIT};
    return kept;
}

static void count_row(Audit *audit, const RawRow *row) {
    const Decoding *decoding = decoding_of(audit, row);
    audit->all++;
    if (decoding->marks_region) {
        audit->first_mark = audit->first_mark ? audit->first_mark : audit->all;
        audit->last_mark = audit->all;
    }
    audit->vectors += decoding->is_vector;
    audit->unknown += decoding->is_unknown;
    audit->unaddressed += decoding->needs_address && !row->size;
    audit->jumps += audit->next_pc && row->pc != audit->next_pc;
    audit->next_pc = decoding->may_jump ? 0 : row->pc + decoding->encoding.length;
}

static void add_line(void *context, const char *line) {
    Audit *audit = context;
    size_t used = strlen(audit->warnings);
    snprintf(audit->warnings + used, sizeof audit->warnings - used, "%s\n", line);
}

static void write_warnings(Audit *audit) {
    const Notes notes = {add_line, audit};
    *audit->warnings = 0;
    note_untaught(&notes, audit->rows->info.isa, audit->vectors, audit->unknown, audit->all);
    note_share(&notes, audit->unaddressed, audit->all,
               "access memory but have no address, and cause no misses");
    if (audit->first_mark)
        note(&notes,
             "gem5's markers, the first at row %" PRIu64 " and the last at %" PRIu64
             ", choose no region in imported rows: give --warmup and --count",
             audit->first_mark, audit->last_mark);
    if (audit->jumps > 1 + audit->all / ROWS_TO_A_TOLERATED_JUMP)
        note_share(&notes, audit->jumps, audit->all,
                   "are no branch, yet the next row is elsewhere: rows are missing or out of "
                   "order, or --isa is wrong");
}

static bool next(RowSource *source, RawRow *row, Label *label, bool *more, Error *error) {
    Audit *audit = (Audit *)source;
    if (!audit->rows->next(audit->rows, row, label, more, error))
        return false;
    if (*more)
        count_row(audit, row);
    /* A reader may stop at any row. */
    if (!*more || audit->all % ROWS_BETWEEN_WARNINGS == 0)
        write_warnings(audit);
    source->info = audit->rows->info;
    source->info.ending.warnings = audit->warnings;
    return true;
}

static void close_audit(RowSource *source) {
    row_source_close(((Audit *)source)->rows);
    free(source);
}

RowSource *audited_source(RowSource *rows, Error *error) {
    Audit *audit = rows ? allocate(1, sizeof *audit, error) : NULL;
    if (!audit) {
        row_source_close(rows);
        return NULL;
    }
    audit->source = (RowSource){rows->stream, rows->info, next, close_audit};
    audit->rows = rows;
    return &audit->source;
}
