#include "functrace/isa/generic/sketch.h"

#include <stdio.h>

/* No bytes in memory are a sketch. */
static unsigned length(const uint8_t *bytes, size_t available) {
    (void)bytes, (void)available;
    return 0;
}

static uint8_t list_registers(const uint8_t *slots, size_t slot_count, uint8_t *registers) {
    uint8_t count = 0;
    for (size_t i = 0; i < slot_count; i++)
        if (slots[i] && slots[i] <= REG_COUNT)
            registers[count++] = slots[i] - 1;
    return count;
}

static Decoded decode_sketch(const Encoding *encoding) {
    Sketch sketch = sketch_of(encoding);
    Decoded decoded = {.insn_class =
                           sketch.insn_class < CLASS_COUNT ? sketch.insn_class : CLASS_UNKNOWN,
                       .traits = (sketch.flags & SKETCH_READS ? INSN_READS : 0) |
                                 (sketch.flags & SKETCH_WRITES ? INSN_WRITES : 0)};
    decoded.branch_offset = class_is_branch(decoded.insn_class) ? sketch.detail : 0;
    decoded.source_count = list_registers(sketch.sources, SKETCH_SOURCES, decoded.sources);
    decoded.destination_count =
        list_registers(sketch.destinations, SKETCH_DESTINATIONS, decoded.destinations);
    return decoded;
}

static uint32_t bytes_accessed(const Encoding *encoding) {
    Sketch sketch = sketch_of(encoding);
    return class_is_branch(sketch.insn_class) || sketch.detail < 1 ? 1 : (uint32_t)sketch.detail;
}

static Addressing addressing(const Encoding *encoding) {
    (void)encoding;
    return (Addressing){.offset = NO_BASE_OFFSET};
}

static int print_registers(char *text, const uint8_t *registers, int count) {
    int used = 0;
    for (int i = 0; i < count; i++) {
        unsigned reg = registers[i];
        used += reg == REG_FLAGS ? sprintf(text + used, " flags")
                : reg == REG_SP  ? sprintf(text + used, " sp")
                                : sprintf(text + used, " %c%u", reg < REG_V0 ? 'r' : 'v', reg % 32);
    }
    return used;
}

/* "load r1 <- r2 r3". The longest class, nine registers and the arrow take 76 bytes. */
static Assembly outline(uint64_t pc, const Encoding *encoding) {
    (void)pc;
    Decoded decoded = decode_sketch(encoding);
    Assembly assembly;
    char *at = assembly.text;
    at += sprintf(at, "%s", insn_class_name(decoded.insn_class));
    at += print_registers(at, decoded.destinations, decoded.destination_count);
    if (decoded.source_count)
        at += sprintf(at, " <-");
    print_registers(at, decoded.sources, decoded.source_count);
    return assembly;
}

static const char *no_opcode(uint16_t opcode) {
    (void)opcode;
    return "unknown";
}

const IsaTable isa_generic = {.name = "unknown",
                              .bytes_per_microop = 4,
                              .length = length,
                              .decode = decode_sketch,
                              .microops = sketch_split,
                              .access_size = bytes_accessed,
                              .addressing = addressing,
                              .disassemble = outline,
                              .opcode_name = no_opcode};
