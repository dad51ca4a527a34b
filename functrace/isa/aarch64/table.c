#include "functrace/isa/aarch64/access_size.h"
#include "functrace/isa/aarch64/decode.h"
#include "functrace/isa/aarch64/disassemble.h"
#include "functrace/isa/aarch64/fields.h"
#include "functrace/isa/aarch64/microops.h"
#include "functrace/isa/isa.h"

static unsigned length(const uint8_t *bytes, size_t available) {
    (void)bytes;
    return available >= 4 ? 4 : 0;
}

static Decoded decode_encoding(const Encoding *encoding) {
    return decode(encoding_word(encoding));
}

static int split(const Encoding *encoding, const Decoded *decoded, Gem5Version version,
                 Microop microops[MAX_MICROOPS]) {
    return aarch64_split(encoding_word(encoding), decoded, version, microops);
}

static uint32_t bytes_accessed(const Encoding *encoding) {
    return access_size(encoding_word(encoding));
}

/* From the base register to the address, for the forms with an immediate offset. */
static int32_t offset_of(uint32_t insn) {
    bool vector = insn >> 26 & 1;
    unsigned size = insn >> 30;
    if ((insn & 0x3b000000) == 0x39000000) /* unsigned and scaled */
        return (int32_t)((insn >> 10 & 0xfff) << (vector && insn >> 23 & 1 ? 4 : size));
    if ((insn & 0x3b200000) == 0x38000000) /* unscaled, or indexed before or after */
        return (insn >> 10 & 3) == 1 ? 0 : signed_field(insn, 12, 9);
    if ((insn & 0x3a000000) == 0x28000000) /* a pair */
        return (insn >> 23 & 3) == 1
                   ? 0
                   : signed_field(insn, 15, 7) * (4 << (vector ? size : size / 2));
    return NO_BASE_OFFSET;
}

static Addressing addressing(const Encoding *encoding) {
    uint32_t insn = encoding_word(encoding);
    if (decode(insn).traits & (INSN_CLEANS_LINE | INSN_INVALIDATES_LINE))
        return (Addressing){0, (uint8_t)field(insn, 0, 5)};
    return (Addressing){offset_of(insn), (uint8_t)field(insn, 5, 5)};
}

static Assembly assembly(uint64_t pc, const Encoding *encoding) {
    return disassemble(pc, encoding_word(encoding));
}

const IsaTable isa_aarch64 = {.name = "aarch64",
                              .alignment_shift = 2,
                              .bytes_per_microop = 4,
                              .architectural_registers = {42, 0, 44, 6},
                              .length = length,
                              .decode = decode_encoding,
                              .microops = split,
                              .access_size = bytes_accessed,
                              .addressing = addressing,
                              .disassemble = assembly,
                              .opcode_name = opcode_name};
