/* A record is a pc, a byte each for "is a branch" and "is taken", the registers written and read, a
 * byte each, and then, aligned, the addresses written and read. Zero fills unused slots. */
#include "functrace/import/champsim.h"

#include "base/util.h"
#include "functrace/import/sketch_source.h"

enum { SOURCES = 4, SAMPLE_BYTES = 4096 };
enum { AT_IS_BRANCH = 8, AT_TAKEN, AT_REGISTERS };

/* Pin's numbers. Traces of other ISAs use these three too, to mark the kinds of branches. */
enum { PIN_SP = 6, PIN_FLAGS = 25, PIN_IP = 26 };

typedef struct Form {
    size_t bytes, destinations, at_addresses;
} Form;

enum { PLAIN_BYTES = 64, CLOUDSUITE_BYTES = 96 };
static const Form PLAIN = {PLAIN_BYTES, 2, 16}, CLOUDSUITE = {CLOUDSUITE_BYTES, 4, 24};

static uint64_t word_at(const uint8_t *bytes) {
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return word;
}

/* Pin numbers each part of a register apart, where a core sees one register. */
static unsigned x86_register(unsigned pin) {
    enum { DI, SI, BP, BX = 4, DX, CX, AX, R8, SPARE = 16, SP = REG_SP, FLAGS = REG_FLAGS };
    enum {
        FIRST_WHOLE = 3,
        FIRST_PART = 27,
        R8_PARTS = 59,
        MM0 = 83,
        XMM0 = 91,
        VECTORS_END = 187
    };
    static const uint8_t parts[R8_PARTS - FIRST_PART] = {
        AX,    AX,    AX, CX, CX, CX, DX, DX, DX, BX, BX, BX, BP, SI, DI,    SP,
        FLAGS, SPARE, DI, DI, SI, SI, BP, BP, SP, SP, BX, DX, CX, AX, FLAGS, SPARE};
    if (pin >= FIRST_WHOLE && pin < FIRST_WHOLE + SPARE)
        return pin == PIN_SP ? SP : pin - FIRST_WHOLE;
    if (pin >= FIRST_PART && pin < R8_PARTS)
        return parts[pin - FIRST_PART];
    if (pin >= R8_PARTS && pin < MM0)
        return R8 + (pin - R8_PARTS) / 3;
    if (pin >= MM0 && pin < VECTORS_END)
        return REG_V0 + (pin - XMM0) % 32;
    return SPARE + pin % (REG_LINK - SPARE);
}

/* Converters from AArch64 keep its numbers, but move those that ChampSim reserves to 64-67. */
static unsigned register_of(unsigned number, Isa isa) {
    static const uint8_t moved[] = {PIN_IP, PIN_SP, PIN_FLAGS, 0};
    if (number == PIN_FLAGS)
        return REG_FLAGS;
    if (isa == ISA_X86_64)
        return x86_register(number);
    return number - REG_FLAGS < COUNT_OF(moved) ? moved[number - REG_FLAGS] : number % REG_FLAGS;
}

enum { USES_SP = 1, USES_FLAGS = 2, USES_IP = 4, USES_OTHER = 8 };

static unsigned uses_of(const uint8_t *numbers, size_t count) {
    unsigned uses = 0;
    for (size_t i = 0; i < count; i++)
        uses |= numbers[i] == PIN_SP      ? USES_SP
                : numbers[i] == PIN_FLAGS ? USES_FLAGS
                : numbers[i] == PIN_IP    ? USES_IP
                : numbers[i]              ? USES_OTHER
                                          : 0;
    return uses;
}

/* For a record that writes the pc or is flagged as a branch. The tracer flags jumps, but neither
 * calls nor returns. */
static InsnClass branch_class(unsigned read, unsigned written, bool flagged, bool loads) {
    bool indirect = read & USES_OTHER || loads;
    if (!(written & USES_IP))
        return CLASS_BRANCH_CONDITIONAL;
    if (read & written & USES_SP)
        return !(read & USES_IP) ? CLASS_RETURN : indirect ? CLASS_CALL_INDIRECT : CLASS_CALL;
    if (!flagged && read == USES_FLAGS && written & USES_OTHER)
        return CLASS_SYSCALL;
    if (read & USES_FLAGS || (read & USES_IP && read & USES_OTHER && !loads))
        return CLASS_BRANCH_CONDITIONAL;
    return indirect || read & USES_SP ? CLASS_JUMP_INDIRECT : CLASS_JUMP;
}

/* A row has room for two addresses: the first read, and the first written or else the next one. */
static void take_addresses(const Form *form, const uint8_t *record, SketchRow *row) {
    uint64_t read[SOURCES] = {0}, written[SOURCES] = {0};
    size_t reads = 0, writes = 0;
    for (size_t i = 0; i < form->destinations + SOURCES; i++) {
        uint64_t address = word_at(record + form->at_addresses + 8 * i);
        if (address)
            *(i < form->destinations ? &written[writes++] : &read[reads++]) = address;
    }
    row->addr = reads ? read[0] : written[0];
    uint64_t second = !writes ? read[1] : reads ? written[0] : written[1];
    row->addr2 = second == row->addr ? 0 : second;
    /* ChampSim orders accesses only if their addresses are equal, and one byte does the same. */
    row->size = row->addr != 0;
    row->size2 = row->addr2 != 0;
    row->sketch.flags |= (reads ? SKETCH_READS : 0) | (writes ? SKETCH_WRITES : 0) |
                         (row->size2 ? SKETCH_TWO_ACCESSES : 0);
}

/* Returns whether it names a vector register. */
static bool take_registers(const uint8_t *numbers, size_t count, Isa isa, Sketch *sketch,
                           void (*list)(Sketch *, unsigned)) {
    bool vector = false;
    for (size_t i = 0; i < count; i++) {
        if (!numbers[i] || numbers[i] == PIN_IP)
            continue;
        unsigned reg = register_of(numbers[i], isa);
        vector |= reg >= REG_V0 && reg < REG_FLAGS;
        list(sketch, reg);
    }
    return vector;
}

static bool has_valid_flags(const uint8_t *record) {
    return record[AT_IS_BRANCH] <= 1 && record[AT_TAKEN] <= 1;
}

static size_t parse(const Form *form, const uint8_t *record, Isa isa, SketchRow *row,
                    Error *error) {
    row->pc = word_at(record);
    if (!has_valid_flags(record) || !row->pc)
        return FAIL(error, "not a ChampSim record: %s",
                    row->pc ? "its branch flags are not 0 or 1" : "its pc is 0");
    const uint8_t *destinations = record + AT_REGISTERS,
                  *sources = destinations + form->destinations;
    unsigned read = uses_of(sources, SOURCES), written = uses_of(destinations, form->destinations);
    Sketch *sketch = &row->sketch;
    sketch->flags = isa == ISA_X86_64 ? SKETCH_X86 : 0;
    take_addresses(form, record, row);
    if (isa == ISA_X86_64 && row->size && read & written & USES_SP) {
        sketch->flags |= SKETCH_UPDATES_BASE;
        sketch_reads(sketch, REG_SP);
    }
    bool vector = take_registers(sources, SOURCES, isa, sketch, sketch_reads);
    vector |= take_registers(destinations, form->destinations, isa, sketch, sketch_writes);

    bool flagged = record[AT_IS_BRANCH], loads = sketch->flags & SKETCH_READS;
    InsnClass insn_class = flagged || written & USES_IP
                               ? branch_class(read, written, flagged, loads)
                           : sketch->flags & SKETCH_WRITES ? CLASS_STORE
                           : loads                         ? CLASS_LOAD
                           : vector                        ? CLASS_FP_ADD
                                                           : CLASS_INT_ALU;
    sketch->insn_class = (uint8_t)insn_class;
    row->taken =
        insn_class == CLASS_BRANCH_CONDITIONAL ? record[AT_TAKEN] : class_is_branch(insn_class);
    return form->bytes;
}

static size_t parse_plain(const uint8_t *record, Isa isa, SketchRow *row, Error *error) {
    return parse(&PLAIN, record, isa, row, error);
}

static size_t parse_cloudsuite(const uint8_t *record, Isa isa, SketchRow *row, Error *error) {
    return parse(&CLOUDSUITE, record, isa, row, error);
}

/* Where the first implausible record starts, or else the sample's end. */
static size_t plausible_bytes(const Form *form, const uint8_t *start, size_t size) {
    size_t at = 0;
    for (size = MIN(size, SAMPLE_BYTES); at + AT_REGISTERS <= size; at += form->bytes) {
        uint64_t pc = word_at(start + at);
        bool canonical = pc >> 56 == 0 || pc >> 56 == UINT8_MAX;
        if (!pc || !canonical || !has_valid_flags(start + at))
            return at;
    }
    return size;
}

/* Read at the wrong stride, a pc soon falls on an unused slot, which is zero. */
static const Form *likelier_form(const uint8_t *start, size_t size) {
    size_t plain = plausible_bytes(&PLAIN, start, size);
    size_t cloudsuite = plausible_bytes(&CLOUDSUITE, start, size);
    return cloudsuite > plain + (cloudsuite < MIN(size, SAMPLE_BYTES) ? CLOUDSUITE_BYTES : 0)
               ? &CLOUDSUITE
               : &PLAIN;
}

bool champsim_recognise(const uint8_t *start, size_t size) {
    enum { CONVINCING_BYTES = 8 * CLOUDSUITE_BYTES };
    return size >= PLAIN_BYTES &&
           plausible_bytes(likelier_form(start, size), start, size) >= MIN(size, CONVINCING_BYTES);
}

/* Only x86 has pcs that are not multiples of 4. CloudSuite's own traces are of SPARC. */
static Isa isa_shown(const Form *form, const uint8_t *start, size_t size) {
    for (size_t at = 0; at + form->bytes <= MIN(size, SAMPLE_BYTES); at += form->bytes)
        if (word_at(start + at) % 4)
            return ISA_X86_64;
    return form == &PLAIN ? ISA_AARCH64 : ISA_GENERIC;
}

#define ASSUMED                                                                                    \
    "ChampSim's traces have no encodings, classes or sizes: all arithmetic is taken for "          \
    "addition, "                                                                                   \
    "each access for one byte, and an instruction for at most two accesses\n"

RowSource *champsim_source(Stream *stream, const Isa *isa, Error *error) {
    enum { LACKS = LACKS_ENCODINGS | LACKS_CLASSES };
    static const SketchFormat plain = {"a ChampSim trace", ASSUMED, LACKS, PLAIN_BYTES,
                                       parse_plain};
    static const SketchFormat cloudsuite = {"a ChampSim trace in the CloudSuite form", ASSUMED,
                                            LACKS, CLOUDSUITE_BYTES, parse_cloudsuite};
    const char *bytes;
    size_t size;
    if (!stream_peek(stream, SAMPLE_BYTES, &bytes, &size, error)) {
        stream_close(stream);
        return NULL;
    }
    const uint8_t *start = (const uint8_t *)bytes;
    const Form *form = likelier_form(start, size);
    return sketch_source(stream, form == &PLAIN ? &plain : &cloudsuite,
                         isa ? *isa : isa_shown(form, start, size), error);
}
