#include "functrace/import/sketch_source.h"

#include "base/buffer.h"
#include "base/hash_index.h"
#include "base/random.h"
#include "base/util.h"
#include "functrace/sites.h"

#include <inttypes.h>
#include <stdlib.h>

enum { ROWS_AHEAD = 1 << 12, CALL_DEPTH = 256 };

/* What the rows read so far have shown of one pc. Zero is "not yet". */
typedef struct PcFacts {
    uint64_t pc;
    int32_t branch_offset;
    uint8_t length;
    bool several_targets;
} PcFacts;

typedef struct Pending {
    SketchRow row;
    uint32_t facts;
    int64_t step; /* to the next row's pc; 0 for the last row */
} Pending;

typedef struct SketchSource {
    RowSource source;
    const SketchFormat *format;
    Buffer facts;
    HashIndex facts_index;
    uint32_t calls[CALL_DEPTH]; /* a ring of those not returned from, by their facts */
    uint64_t call_count;
    uint64_t read, given; /* rows into the ring and out of it */
    bool ended;
    Pending ring[ROWS_AHEAD];
} SketchSource;

static PcFacts *facts_at(const SketchSource *from, uint32_t id) {
    return (PcFacts *)from->facts.data + id;
}

static bool find_facts(SketchSource *from, uint64_t pc, uint32_t *id, Error *error) {
    uint32_t hash = (uint32_t)hash_mix(pc);
    for (uint32_t step = 0; hash_index_next(&from->facts_index, hash, &step, id);)
        if (facts_at(from, *id)->pc == pc)
            return true;
    *id = from->facts_index.count;
    if (*id == MAX_SITES)
        return FAIL(error, "more than %d distinct instructions, which is the limit", MAX_SITES);
    return buffer_append(&from->facts, &(PcFacts){.pc = pc}, sizeof(PcFacts), error) &&
           hash_index_add(&from->facts_index, hash, error);
}

static bool could_be_length(uint64_t distance) {
    return distance - 1 < MAX_INSN_BYTES;
}

static bool is_direct(unsigned insn_class) {
    return class_is_branch(insn_class) && insn_class < CLASS_JUMP_INDIRECT;
}

/* A call never falls through, so only the return to it shows its length. */
static void learn_from_calls(SketchSource *from, const Pending *row, uint64_t next_pc) {
    unsigned insn_class = row->row.sketch.insn_class;
    if (insn_class == CLASS_CALL || insn_class == CLASS_CALL_INDIRECT) {
        from->calls[from->call_count++ % CALL_DEPTH] = row->facts;
    } else if (insn_class == CLASS_RETURN && from->call_count) {
        PcFacts *call = facts_at(from, from->calls[--from->call_count % CALL_DEPTH]);
        if (!call->length && could_be_length(next_pc - call->pc))
            call->length = (uint8_t)(next_pc - call->pc);
    }
}

static void learn(SketchSource *from, Pending *row, uint64_t next_pc) {
    PcFacts *facts = facts_at(from, row->facts);
    row->step = (int64_t)(next_pc - row->row.pc);
    if (!row->row.taken && could_be_length((uint64_t)row->step))
        facts->length = (uint8_t)row->step;
    if (row->row.taken && is_direct(row->row.sketch.insn_class)) {
        facts->several_targets |= (facts->branch_offset && facts->branch_offset != row->step) ||
                                  row->step != (int32_t)row->step;
        facts->branch_offset = (int32_t)row->step;
    }
    learn_from_calls(from, row, next_pc);
}

static bool parse_record(SketchSource *from, SketchRow *row, Error *error) {
    Stream *stream = from->source.stream;
    const SketchFormat *format = from->format;
    const char *start;
    size_t size;
    if (!stream_peek(stream, format->longest_record, &start, &size, error))
        return false;
    from->ended = !size;
    if (from->ended)
        return true;
    uint8_t padded[LONGEST_SKETCH_RECORD];
    const uint8_t *bytes = (const uint8_t *)start;
    if (size < format->longest_record)
        bytes = memcpy(memset(padded, 0, sizeof padded), start, size);
    *row = (SketchRow){0};
    size_t length = format->parse(bytes, from->source.info.isa, row, error);
    if (length && length <= size)
        return stream_read(stream, padded, length, &size, error);
    if (length)
        error_set(error, "truncated: the file ends inside this record");
    error_prefix(error, "%s: record %" PRIu64 ", at byte %" PRIu64, stream_name(stream),
                 from->read + 1, stream_tell(stream));
    return false;
}

static bool read_ahead(SketchSource *from, Error *error) {
    while (!from->ended && from->read - from->given < ROWS_AHEAD) {
        Pending *next = &from->ring[from->read % ROWS_AHEAD];
        if (!parse_record(from, &next->row, error))
            return false;
        if (from->ended)
            break;
        next->step = 0;
        if (!find_facts(from, next->row.pc, &next->facts, error)) {
            error_prefix(error, "%s", stream_name(from->source.stream));
            return false;
        }
        if (from->read++)
            learn(from, &from->ring[(from->read - 2) % ROWS_AHEAD], next->row.pc);
    }
    return true;
}

/* x86's usual forms, for a branch that has not yet fallen through or been returned to. */
static unsigned usual_x86_length(const Sketch *sketch) {
    bool near = sketch->detail >= INT8_MIN + 2 && sketch->detail <= INT8_MAX + 2;
    // clang-format off
    switch (sketch->insn_class) {
    case CLASS_BRANCH_CONDITIONAL: return near ? 2 : 6;
    case CLASS_JUMP:               return near ? 2 : 5;
    case CLASS_CALL:               return 5;
    case CLASS_RETURN:             return 1;
    default:                       return 2;
    }
    // clang-format on
}

static Encoding settle(const SketchSource *from, const Pending *row) {
    const PcFacts *facts = facts_at(from, row->facts);
    Sketch sketch = row->row.sketch;
    if (facts->several_targets && sketch.insn_class == CLASS_JUMP)
        sketch.insn_class = CLASS_JUMP_INDIRECT;
    if (facts->several_targets && sketch.insn_class == CLASS_CALL)
        sketch.insn_class = CLASS_CALL_INDIRECT;
    if (is_direct(sketch.insn_class))
        sketch.detail = row->row.taken && row->step ? (int32_t)row->step : facts->branch_offset;
    Isa isa = from->source.info.isa;
    if (isa == ISA_AARCH64)
        return sketch_encoding(&sketch, 4);
    if (!row->row.taken && could_be_length((uint64_t)row->step))
        return sketch_encoding(&sketch, (unsigned)row->step);
    unsigned usual = isa == ISA_X86_64 ? usual_x86_length(&sketch) : 4;
    return sketch_encoding(&sketch, facts->length ? facts->length : usual);
}

static bool next(RowSource *source, RawRow *raw, Label *label, bool *more, Error *error) {
    (void)label;
    SketchSource *from = (SketchSource *)source;
    if (!read_ahead(from, error))
        return false;
    *more = from->given < from->read;
    if (!*more)
        return true;
    const Pending *pending = &from->ring[from->given++ % ROWS_AHEAD];
    const SketchRow *row = &pending->row;
    *raw = (RawRow){.pc = row->pc,
                    .addr = row->addr,
                    .size = row->size,
                    .addr2 = row->addr2,
                    .size2 = row->size2,
                    .encoding = settle(from, pending)};
    return true;
}

static void close_source(RowSource *source) {
    SketchSource *from = (SketchSource *)source;
    stream_close(source->stream);
    hash_index_clear(&from->facts_index);
    free(from->facts.data);
    free(from);
}

RowSource *sketch_source(Stream *stream, const SketchFormat *format, Isa isa, Error *error) {
    SketchSource *from = allocate(1, sizeof *from, error);
    if (!from) {
        stream_close(stream);
        return NULL;
    }
    TraceInfo info = {.source = format->source,
                      .isa = isa,
                      .lacks = format->lacks,
                      .ending.warnings = format->assumed};
    from->source = (RowSource){stream, info, next, close_source};
    from->format = format;
    return &from->source;
}
