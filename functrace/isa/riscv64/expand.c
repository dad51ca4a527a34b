#include "functrace/isa/riscv64/expand.h"

#include "functrace/isa/bits.h"

enum { LOAD = 0x03, LOAD_FP = 0x07, OP_IMM = 0x13, OP_IMM_32 = 0x1b, STORE = 0x23 };
enum { STORE_FP = 0x27, OP = 0x33, LUI = 0x37, OP_32 = 0x3b, BRANCH = 0x63, JALR = 0x67 };
enum { JAL = 0x6f, EBREAK = 0x00100073, RESERVED = 0 };
enum { ZERO, RA, SP };

/* Immediates are scattered over bits 12 to 2. `places` gives, from bit 12 down, the bit of the
 * immediate that each holds, in hex, or '-' for none. */
static uint32_t gather(uint32_t insn, const char *places) {
    uint32_t value = 0;
    for (unsigned bit = 12; *places; bit--, places++)
        if (*places != '-')
            value |= field(insn, bit, 1) << (*places <= '9' ? *places - '0' : *places - 'a' + 10);
    return value;
}

/* Bit 12 is always the sign. */
static uint32_t gather_signed(uint32_t insn, const char *places) {
    return gather(insn, places) - 2 * gather(insn & 1U << 12, places);
}

static uint32_t i_form(unsigned major, unsigned minor, unsigned rd, unsigned rs1, uint32_t imm) {
    return imm << 20 | rs1 << 15 | minor << 12 | rd << 7 | major;
}

static uint32_t r_form(unsigned major, unsigned minor, unsigned top, unsigned rd, unsigned rs2) {
    return i_form(major, minor, rd, rd, top << 5 | rs2);
}

static uint32_t s_form(unsigned major, unsigned minor, unsigned rs2, unsigned rs1, uint32_t imm) {
    return i_form(major, minor, imm & 31, rs1, (imm & ~31U) | rs2);
}

static uint32_t branch_on_zero(unsigned minor, unsigned rs1, uint32_t offset) {
    uint32_t imm = field(offset, 12, 1) << 11 | (offset & 0x7fe) | field(offset, 11, 1);
    return s_form(BRANCH, minor, ZERO, rs1, imm);
}

static uint32_t jump(uint32_t offset) {
    return field(offset, 20, 1) << 31 | field(offset, 1, 10) << 21 | field(offset, 11, 1) << 20 |
           (offset & 0xff000) | JAL;
}

/* A three-bit field names x8 to x15. */
static unsigned popular(uint32_t insn, unsigned low) {
    return 8 + field(insn, low, 3);
}

static uint32_t expand_narrow_access(uint32_t insn) {
    unsigned data = popular(insn, 2), base = popular(insn, 7);
    uint32_t byte = gather(insn, "------01"), half = byte & 2;
    // clang-format off
    switch (field(insn, 10, 3)) {
    case 0:  return i_form(LOAD, 4, data, base, byte);
    case 1:  return i_form(LOAD, flag(insn, 6) ? 1 : 5, data, base, half);
    case 2:  return s_form(STORE, 0, data, base, byte);
    case 3:  return s_form(STORE, 1, data, base, half);
    default: return RESERVED;
    }
    // clang-format on
}

static uint32_t expand_quadrant_0(uint32_t insn) {
    unsigned data = popular(insn, 2), base = popular(insn, 7);
    uint32_t word = gather(insn, "543---26"), twice = gather(insn, "543---76");
    uint32_t frame = gather(insn, "54987623");
    // clang-format off
    switch (field(insn, 13, 3)) {
    case 0:  return frame ? i_form(OP_IMM, 0, data, SP, frame) : RESERVED;
    case 1:  return i_form(LOAD_FP, 3, data, base, twice);
    case 2:  return i_form(LOAD, 2, data, base, word);
    case 3:  return i_form(LOAD, 3, data, base, twice);
    case 4:  return expand_narrow_access(insn);
    case 5:  return s_form(STORE_FP, 3, data, base, twice);
    case 6:  return s_form(STORE, 2, data, base, word);
    default: return s_form(STORE, 3, data, base, twice);
    }
    // clang-format on
}

static uint32_t expand_unary(unsigned rd, unsigned function) {
    // clang-format off
    switch (function) {
    case 0:  return i_form(OP_IMM, 7, rd, rd, 0xff);  /* zext.b */
    case 1:  return i_form(OP_IMM, 1, rd, rd, 0x604); /* sext.b */
    case 2:  return r_form(OP_32, 4, 0x04, rd, ZERO); /* zext.h */
    case 3:  return i_form(OP_IMM, 1, rd, rd, 0x605); /* sext.h */
    case 4:  return r_form(OP_32, 0, 0x04, rd, ZERO); /* zext.w */
    case 5:  return i_form(OP_IMM, 4, rd, rd, 0xfff); /* not */
    default: return RESERVED;
    }
    // clang-format on
}

static uint32_t expand_arithmetic(uint32_t insn) {
    unsigned rd = popular(insn, 7), rs2 = popular(insn, 2), kind = field(insn, 10, 2);
    if (kind < 2)
        return i_form(OP_IMM, 5, rd, rd, kind << 10 | gather(insn, "5-----43210"));
    if (kind == 2)
        return i_form(OP_IMM, 7, rd, rd, gather_signed(insn, "5-----43210"));
    // clang-format off
    switch (gather(insn, "2-----10")) {
    case 0:  return r_form(OP, 0, 0x20, rd, rs2);    /* sub */
    case 1:  return r_form(OP, 4, 0, rd, rs2);       /* xor */
    case 2:  return r_form(OP, 6, 0, rd, rs2);       /* or */
    case 3:  return r_form(OP, 7, 0, rd, rs2);       /* and */
    case 4:  return r_form(OP_32, 0, 0x20, rd, rs2); /* subw */
    case 5:  return r_form(OP_32, 0, 0, rd, rs2);    /* addw */
    case 6:  return r_form(OP, 0, 0x01, rd, rs2);    /* mul */
    default: return expand_unary(rd, field(insn, 2, 3));
    }
    // clang-format on
}

static uint32_t expand_quadrant_1(uint32_t insn) {
    unsigned rd = field(insn, 7, 5);
    uint32_t imm = gather_signed(insn, "5-----43210");
    // clang-format off
    switch (field(insn, 13, 3)) {
    case 0:  return i_form(OP_IMM, 0, rd, rd, imm);
    case 1:  return rd ? i_form(OP_IMM_32, 0, rd, rd, imm) : RESERVED;
    case 2:  return i_form(OP_IMM, 0, rd, ZERO, imm);
    case 3:  return rd == SP ? i_form(OP_IMM, 0, SP, SP, gather_signed(insn, "9-----46875"))
                             : imm << 12 | rd << 7 | LUI;
    case 4:  return expand_arithmetic(insn);
    case 5:  return jump(gather_signed(insn, "b498a673215"));
    default: return branch_on_zero(flag(insn, 13), popular(insn, 7),
                                   gather_signed(insn, "843---76215"));
    }
    // clang-format on
}

static uint32_t expand_jump_or_move(uint32_t insn) {
    unsigned rd = field(insn, 7, 5), rs2 = field(insn, 2, 5);
    bool second = flag(insn, 12);
    if (rs2)
        return second ? r_form(OP, 0, 0, rd, rs2) : i_form(OP_IMM, 0, rd, rs2, 0);
    if (rd)
        return i_form(JALR, 0, second ? RA : ZERO, rd, 0);
    return second ? EBREAK : RESERVED;
}

static uint32_t expand_quadrant_2(uint32_t insn) {
    unsigned rd = field(insn, 7, 5), rs2 = field(insn, 2, 5);
    // clang-format off
    switch (field(insn, 13, 3)) {
    case 0:  return i_form(OP_IMM, 1, rd, rd, gather(insn, "5-----43210"));
    case 1:  return i_form(LOAD_FP, 3, rd, SP, gather(insn, "5-----43876"));
    case 2:  return i_form(LOAD, 2, rd, SP, gather(insn, "5-----43276"));
    case 3:  return i_form(LOAD, 3, rd, SP, gather(insn, "5-----43876"));
    case 4:  return expand_jump_or_move(insn);
    case 5:  return s_form(STORE_FP, 3, rs2, SP, gather(insn, "543876"));
    case 6:  return s_form(STORE, 2, rs2, SP, gather(insn, "543276"));
    default: return s_form(STORE, 3, rs2, SP, gather(insn, "543876"));
    }
    // clang-format on
}

uint32_t riscv_expand(uint32_t word) {
    // clang-format off
    switch (word & 3) {
    case 0:  return expand_quadrant_0(word);
    case 1:  return expand_quadrant_1(word);
    case 2:  return expand_quadrant_2(word);
    default: return word;
    }
    // clang-format on
}
