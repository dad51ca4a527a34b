/* A record is an AArch64 instruction's pc and kind; its access or its branch, if it has one; the
 * registers that it reads and writes, each list after its length; and the values that it writes. */
#include "functrace/import/cbp.h"

#include "base/util.h"
#include "functrace/import/sketch_source.h"

/* Its registers have the numbers of decode.h, and then comes the zero register. */
enum { CBP_ZERO = REG_COUNT, MOST_REGISTERS = 32 };
enum { SHORTEST_RECORD = 11, LONGEST_RECORD = 22 + MOST_REGISTERS * (2 + 16) };

_Static_assert((int)LONGEST_RECORD <= (int)LONGEST_SKETCH_RECORD, "a cut record is padded");

/* By kind. One of them is reserved, and the slow integer ones are mostly multiplications. */
static const uint8_t CLASSES[] = {
    CLASS_INT_ALU, CLASS_LOAD,          CLASS_STORE,         CLASS_BRANCH_CONDITIONAL,
    CLASS_JUMP,    CLASS_JUMP_INDIRECT, CLASS_FP_ADD,        CLASS_INT_MULTIPLY,
    CLASS_UNKNOWN, CLASS_CALL,          CLASS_CALL_INDIRECT, CLASS_RETURN};

typedef struct Record {
    const uint8_t *at;
    uint64_t next_pc;
    const char *fault; /* NULL if it has none */
} Record;

static uint64_t get_word(Record *record) {
    uint64_t word;
    memcpy(&word, record->at, sizeof word);
    record->at += sizeof word;
    return word;
}

static bool get_flag(Record *record) {
    if (*record->at > 1)
        record->fault = "a flag is not 0 or 1";
    return *record->at++;
}

/* Returns how many vector registers it lists, and gives the length of the list. */
static unsigned get_registers(Record *record, Sketch *sketch, void (*list)(Sketch *, unsigned),
                              unsigned *count) {
    unsigned vectors = 0;
    *count = *record->at++;
    if (*count > MOST_REGISTERS) {
        record->fault = "it lists more than 32 registers, which is the limit";
        *count = 0;
    }
    for (unsigned i = 0; i < *count; i++) {
        unsigned reg = *record->at++;
        if (reg > CBP_ZERO)
            record->fault = "a register's number is more than 65";
        else if (reg != CBP_ZERO)
            list(sketch, reg);
        vectors += reg >= REG_V0 && reg < REG_FLAGS;
    }
    return vectors;
}

static void get_access(Record *record, SketchRow *row) {
    Sketch *sketch = &row->sketch;
    bool stores = sketch->insn_class == CLASS_STORE;
    row->addr = get_word(record);
    unsigned size = *record->at++;
    sketch->detail = row->size = (uint8_t)MAX(size, 1);
    sketch->flags =
        (stores ? SKETCH_WRITES : SKETCH_READS) | (get_flag(record) ? SKETCH_UPDATES_BASE : 0);
    if (stores)
        get_flag(record); /* whether a register gives the offset */
}

static Record get_record(const uint8_t *bytes, SketchRow *row) {
    Record record = {.at = bytes};
    Sketch *sketch = &row->sketch;
    row->pc = get_word(&record);
    record.next_pc = row->pc + 4;
    unsigned kind = *record.at++;
    sketch->insn_class = kind < COUNT_OF(CLASSES) ? CLASSES[kind] : CLASS_UNKNOWN;
    if (sketch->insn_class == CLASS_UNKNOWN || row->pc % 4)
        record.fault = row->pc % 4 ? "its pc is not a multiple of 4" : "its kind is unknown";
    if (sketch->insn_class == CLASS_LOAD || sketch->insn_class == CLASS_STORE)
        get_access(&record, row);
    row->taken = class_is_branch(sketch->insn_class) && get_flag(&record);
    if (row->taken)
        record.next_pc = get_word(&record);
    unsigned count;
    if (get_registers(&record, sketch, sketch_reads, &count) > 2 &&
        sketch->insn_class == CLASS_FP_ADD)
        sketch->insn_class = CLASS_FP_FUSED;
    unsigned vectors = get_registers(&record, sketch, sketch_writes, &count);
    record.at += sizeof(uint64_t) * (count + vectors); /* a vector's value is two words */
    return record;
}

static size_t parse(const uint8_t *bytes, Isa isa, SketchRow *row, Error *error) {
    (void)isa;
    Record record = get_record(bytes, row);
    if (record.fault)
        return FAIL(error, "not a CBP 2025 record: %s", record.fault);
    return (size_t)(record.at - bytes);
}

/* The first records are well formed, and each leads to the next one's pc. */
bool cbp_recognise(const uint8_t *start, size_t size) {
    enum { CONVINCING_RECORDS = 8 };
    size_t at = 0;
    uint64_t next_pc = 0;
    for (int count = 0; count < CONVINCING_RECORDS && at + SHORTEST_RECORD <= size; count++) {
        uint8_t padded[LONGEST_RECORD] = {0};
        SketchRow row = {0};
        Record record = get_record(memcpy(padded, start + at, MIN(size - at, sizeof padded)), &row);
        if (record.fault || !row.pc || (count && row.pc != next_pc))
            return count > CONVINCING_RECORDS / 2;
        at += (size_t)(record.at - padded);
        next_pc = record.next_pc;
        if (!count && at > size)
            return false;
    }
    return at;
}

RowSource *cbp_source(Stream *stream, Error *error) {
    static const SketchFormat format = {
        "a CBP 2025 trace",
        "CBP's traces have no encodings: slow integer instructions are taken for multiplications, "
        "and floating-point ones for additions or multiply-adds\n",
        LACKS_ENCODINGS, LONGEST_RECORD, parse};
    return sketch_source(stream, &format, ISA_AARCH64, error);
}
