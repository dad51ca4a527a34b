#include "functrace/isa/marker.h"
#include "functrace/qemu/plugin/guest.h"
#include "functrace/qemu/plugin/machine.h"

#include <Zydis/Zydis.h>

enum { PAGE_BYTES = 4096, GDB_FS_BASE = 24, GDB_GS_BASE = 25 };

typedef struct Parsed {
    ZydisDecoder decoder;
    ZydisDecoderContext context;
    ZydisDecodedInstruction insn;
} Parsed;

static bool parse(const uint8_t *bytes, size_t size, Parsed *parsed) {
    ZydisDecoderInit(&parsed->decoder, ZYDIS_MACHINE_MODE_LONG_64, ZYDIS_STACK_WIDTH_64);
    return ZYAN_SUCCESS(ZydisDecoderDecodeInstruction(&parsed->decoder, &parsed->context, bytes,
                                                      size, &parsed->insn));
}

static bool flushes(ZydisMnemonic mnemonic) {
    return mnemonic == ZYDIS_MNEMONIC_CLFLUSH || mnemonic == ZYDIS_MNEMONIC_CLFLUSHOPT ||
           mnemonic == ZYDIS_MNEMONIC_CLWB;
}

static Need need(const Encoding *encoding) {
    Parsed parsed;
    if (!parse(encoding->bytes, encoding->length, &parsed))
        return NEEDS_ACCESSES;
    const ZydisDecodedInstruction *insn = &parsed.insn;
    if (insn->meta.category == ZYDIS_CATEGORY_STRINGOP &&
        insn->attributes & (ZYDIS_ATTRIB_HAS_REP | ZYDIS_ATTRIB_HAS_REPE | ZYDIS_ATTRIB_HAS_REPNE))
        return insn->opcode < 0xa8 ? NEEDS_TURNS_OF_TWO : NEEDS_TURNS_OF_ONE; /* movs and cmps */
    if (insn->meta.category == ZYDIS_CATEGORY_PREFETCH || flushes(insn->mnemonic))
        return NEEDS_ADDRESS;
    if (insn->mnemonic == ZYDIS_MNEMONIC_RDTSC || insn->mnemonic == ZYDIS_MNEMONIC_RDTSCP)
        return NEEDS_COUNTER_NOTED;
    if (insn->mnemonic == ZYDIS_MNEMONIC_CPUID)
        return NEEDS_CPUID;
    bool jumps = insn->meta.category == ZYDIS_CATEGORY_COND_BR ||
                 insn->meta.category == ZYDIS_CATEGORY_UNCOND_BR;
    bool names_memory = insn->attributes & ZYDIS_ATTRIB_HAS_MODRM && insn->raw.modrm.mod != 3;
    return jumps && !names_memory ? NEEDS_NOTHING : NEEDS_ACCESSES;
}

static bool read_operand(const Pending *pending, ZydisRegister name, uint64_t *value) {
    static const uint8_t gdb_number[16] = {0, 2, 3, 1, 7, 6, 4, 5, 8, 9, 10, 11, 12, 13, 14, 15};
    *value = 0;
    if (name == ZYDIS_REGISTER_RIP || name == ZYDIS_REGISTER_EIP)
        *value = pending->pc + pending->encoding->length;
    else if (name != ZYDIS_REGISTER_NONE)
        return register_read(pending->vcpu, gdb_number[ZydisRegisterGetId(name) & 15], value);
    return true;
}

static bool read_segment(const Pending *pending, ZydisRegister name, uint64_t *base) {
    *base = 0;
    return (name != ZYDIS_REGISTER_FS && name != ZYDIS_REGISTER_GS) ||
           register_read(pending->vcpu, name == ZYDIS_REGISTER_FS ? GDB_FS_BASE : GDB_GS_BASE,
                         base);
}

static bool hidden_access(const Pending *pending, Span *span) {
    Parsed parsed;
    ZydisDecodedOperand operand;
    uint64_t base = 0, index = 0, segment = 0;
    if (!parse(pending->encoding->bytes, pending->encoding->length, &parsed) ||
        !ZYAN_SUCCESS(ZydisDecoderDecodeOperands(&parsed.decoder, &parsed.context, &parsed.insn,
                                                 &operand, 1)) ||
        operand.type != ZYDIS_OPERAND_TYPE_MEMORY ||
        !read_operand(pending, operand.mem.base, &base) ||
        !read_operand(pending, operand.mem.index, &index) ||
        !read_segment(pending, operand.mem.segment, &segment))
        return false;
    uint64_t offset = base + index * operand.mem.scale + (uint64_t)operand.mem.disp.value;
    uint64_t address = segment + (parsed.insn.address_width == 32 ? (uint32_t)offset : offset);
    *span = flushes(parsed.insn.mnemonic) ? block_at(address, LINE_BYTES) : (Span){address, 1};
    return true;
}

/* QEMU gives only the bytes that it read. It stops early at an instruction that it does not know,
 * and at one that crosses a page, which it may list although it left it to the next block. */
static bool complete_last(uint64_t pc, bool is_first, Encoding *encoding) {
    Parsed parsed;
    if (parse(encoding->bytes, encoding->length, &parsed))
        return true;
    Encoding whole = {0};
    size_t available = memory_read(pc, whole.bytes, sizeof whole.bytes);
    if (marker_of(ISA_X86_64, encoding_word(&whole)) != MARKER_NONE)
        *encoding = encoding_of_bytes(whole.bytes, sizeof(uint32_t));
    else if (parse(whole.bytes, available, &parsed))
        *encoding = encoding_of_bytes(whole.bytes, parsed.insn.length);
    return is_first || pc % PAGE_BYTES + encoding->length <= PAGE_BYTES ||
           marker_of(ISA_X86_64, encoding_word(encoding)) != MARKER_NONE;
}

const Guest guest_x86_64 = {
    .qemu_name = "x86_64",
    .need = need,
    .hidden_access = hidden_access,
    .complete_last = complete_last,
    .no_operation = 0x00401f0f,
    .zero_result = 0xc031482e, /* xor rax, rax, with a prefix as padding */
    .marker_function_bit = 16,
};
