#include "base/util.h"
#include "functrace/isa/x86_64/instruction.h"
#include "functrace/isa/x86_64/x86_64.h"

enum { OPERAND_SIZE = 0x66, LEGACY_OPERAND_SIZE = 0x10 };

/* gem5 keeps a segment in the low three bits, and a bit for each other prefix. Their order is
 * lost, so this is the one that assemblers use. */
static unsigned put_prefixes(const X86Fields *fields, uint8_t *bytes) {
    static const struct {
        uint8_t mask, value, prefix;
    } prefixes[] = {{7, 5, 0x64},       {7, 6, 0x65},
                    {0x08, 0x08, 0x67}, {LEGACY_OPERAND_SIZE, LEGACY_OPERAND_SIZE, OPERAND_SIZE},
                    {7, 1, 0x26},       {7, 2, 0x2e},
                    {7, 3, 0x36},       {7, 4, 0x3e},
                    {0x20, 0x20, 0xf0}, {0x40, 0x40, 0xf3},
                    {0x80, 0x80, 0xf2}};
    unsigned count = 0;
    for (unsigned i = 0; i < COUNT_OF(prefixes); i++)
        if ((fields->legacy & prefixes[i].mask) == prefixes[i].value)
            bytes[count++] = prefixes[i].prefix;
    if (fields->rex)
        bytes[count++] = fields->rex;
    return count;
}

static void put_number(uint8_t *bytes, unsigned count, uint64_t value) {
    for (unsigned i = 0; i < count && i < sizeof value; i++)
        bytes[i] = (uint8_t)(value >> 8 * i);
}

static bool rebuild_marker(const X86Fields *fields, Encoding *encoding) {
    *encoding = (Encoding){.bytes = {0x0f, 0x04}, .length = X86_64_MARKER_BYTES};
    put_number(encoding->bytes + 2, 2, fields->immediate);
    return true;
}

bool x86_64_rebuild(const X86Fields *fields, unsigned length, Encoding *encoding) {
    if (fields->vex || fields->map > X86_MAP_0F3A || (fields->rex && fields->rex >> 4 != 4))
        return false;
    if (fields->map == X86_MAP_0F && fields->opcode == 0x04)
        return rebuild_marker(fields, encoding);

    uint8_t bytes[2 * MAX_INSN_BYTES] = {0};
    unsigned count = put_prefixes(fields, bytes);
    if (fields->map != X86_ONE_BYTE)
        bytes[count++] = 0x0f;
    if (fields->map >= X86_MAP_0F38)
        bytes[count++] = fields->map == X86_MAP_0F38 ? 0x38 : 0x3a;
    bytes[count] = fields->opcode;
    bytes[count + 1] = fields->modrm;
    bytes[count + 2] = fields->sib;

    /* Zydis says where the numbers lie. They replace the two bytes above where those are absent. */
    X86Instruction instruction;
    if (!x86_parse_bytes(bytes, MAX_INSN_BYTES, &instruction))
        return false;
    const ZydisDecodedInstructionRaw *raw = &instruction.whole.raw;
    bool absolute = !(instruction.whole.attributes & ZYDIS_ATTRIB_HAS_MODRM);
    put_number(bytes + raw->disp.offset, raw->disp.size / 8U,
               absolute ? fields->immediate : fields->displacement);
    put_number(bytes + raw->imm[0].offset, (raw->imm[0].size + raw->imm[1].size) / 8U,
               fields->immediate);

    count = instruction.whole.length;
    bool padded = fields->legacy && length > count && length <= MAX_INSN_BYTES;
    unsigned padding = padded ? length - count : 0;
    *encoding = (Encoding){.length = (uint8_t)(count + padding)};
    memset(encoding->bytes, fields->legacy & LEGACY_OPERAND_SIZE ? OPERAND_SIZE : bytes[0],
           padding);
    memcpy(encoding->bytes + padding, bytes, count);
    return x86_parse(encoding, &instruction);
}
