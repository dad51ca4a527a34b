/* Follows gem5 24.0, false dependences included. gem5 splits the flags into three registers, but
 * every AArch64 instruction that programs use writes all three, so one stands for them here. */
#include "functrace/isa/microops.h"

#include "base/util.h"
#include "functrace/isa/aarch64/fields.h"
#include "functrace/isa/aarch64/opcodes.h"

#include <string.h>

/* One address, and the four vectors through which structures pass. */
enum { TEMP_ADDRESS = REG_COUNT, TEMP_VECTOR, NO_REGISTER = UOP_REG_NEVER_WRITTEN };
enum { PORT_BYTES = 16, UOP_FULL_BARRIER = UOP_READ_BARRIER | UOP_WRITE_BARRIER };

typedef struct Split {
    uint32_t insn;
    const Decoded *decoded;
    Microop *microops;
    int count;
} Split;

static Microop *emit(Split *split, Operation operation) {
    Microop *microop = &split->microops[split->count++];
    *microop = (Microop){.operation = operation};
    memset(microop->sources, UOP_REG_NEVER_WRITTEN, sizeof microop->sources);
    memset(microop->destinations, UOP_REG_NEVER_READ, sizeof microop->destinations);
    return microop;
}

/* Fills slots from the front. A register that finds none free is dropped. */
static void enlist(uint8_t *slots, size_t slot_count, uint8_t empty, unsigned reg) {
    uint8_t *slot = memchr(slots, empty, slot_count);
    if (slot && reg != NO_REGISTER && !memchr(slots, (int)reg, slot_count))
        *slot = (uint8_t)reg;
}

static void reads(Microop *microop, unsigned reg) {
    enlist(microop->sources, UOP_SOURCES, UOP_REG_NEVER_WRITTEN, reg);
}

static void writes(Microop *microop, unsigned reg) {
    enlist(microop->destinations, UOP_DESTINATIONS, UOP_REG_NEVER_READ, reg);
}

static unsigned general_at(const Split *split, unsigned bit) {
    unsigned number = field(split->insn, bit, 5);
    return number == 31 ? NO_REGISTER : number;
}

static unsigned vector_at(const Split *split, unsigned bit, unsigned after) {
    return REG_V0 + (field(split->insn, bit, 5) + after) % 32;
}

static unsigned data_at(const Split *split, unsigned bit) {
    return flag(split->insn, 26) ? vector_at(split, bit, 0) : general_at(split, bit);
}

static unsigned base_of(const Split *split) {
    return field(split->insn, 5, 5);
}

static Microop *emit_add(Split *split, unsigned to, unsigned from) {
    Microop *add = emit(split, OP_INT_ALU);
    writes(add, to);
    reads(add, from);
    return add;
}

static Microop *emit_access(Split *split, unsigned address, unsigned offset, unsigned bytes) {
    Microop *access = emit(split, split->decoded->insn_class == CLASS_LOAD ? OP_LOAD : OP_STORE);
    access->offset = (uint8_t)offset;
    access->bytes = (uint8_t)bytes;
    reads(access, address);
    return access;
}

static void transfers(Microop *access, unsigned reg) {
    (access->operation == OP_LOAD ? writes : reads)(access, reg);
}

/* ldr and str. A q register is stored in halves. */
static void split_single(Split *split) {
    uint32_t insn = split->insn;
    bool halves = split->decoded->insn_class == CLASS_STORE && flag(insn, 26) && flag(insn, 23);
    bool scaled = flag(insn, 24), indexed = !scaled && flag(insn, 21);
    for (unsigned half = 0; half <= halves; half++) {
        Microop *access = emit_access(split, base_of(split), 8 * half, halves ? 8 : 0);
        if (indexed)
            reads(access, general_at(split, 16));
        transfers(access, data_at(split, 0));
    }
    if (!scaled && flag(insn, 10))
        emit_add(split, base_of(split), base_of(split));
}

/* ldp and stp. A micro-op loads up to 16 bytes or stores up to 8. */
static void split_pair(Split *split) {
    uint32_t insn = split->insn;
    unsigned each = 4U << (flag(insn, 26) ? field(insn, 30, 2) % 3 : field(insn, 31, 1));
    unsigned step = MIN(2 * each, split->decoded->insn_class == CLASS_LOAD ? PORT_BYTES : 8U);
    unsigned address = field(insn, 23, 2) == 1 ? base_of(split) : TEMP_ADDRESS;
    if (address == TEMP_ADDRESS)
        emit_add(split, address, base_of(split));
    for (unsigned offset = 0; offset < 2 * each; offset += step) {
        Microop *access = emit_access(split, address, offset, step);
        if (offset < each)
            transfers(access, data_at(split, 0));
        if (offset + step > each)
            transfers(access, data_at(split, 10));
    }
    if (flag(insn, 23))
        emit_add(split, base_of(split), address);
}

static bool is_one_lane(uint32_t insn) {
    return flag(insn, 24);
}

static unsigned structure_bytes(uint32_t insn) {
    unsigned registers = structure_registers(insn), scale = field(insn, 14, 2);
    if (!is_one_lane(insn))
        return registers * (flag(insn, 30) ? 16 : 8);
    if (scale == 3)
        return registers << field(insn, 10, 2);
    return registers << (scale + (scale == 2 && flag(insn, 10)));
}

static void emit_structure_accesses(Split *split) {
    unsigned bytes = structure_bytes(split->insn), base = base_of(split);
    for (unsigned offset = 0; offset < bytes; offset += PORT_BYTES)
        transfers(emit_access(split, base, offset, MIN(bytes - offset, PORT_BYTES)),
                  TEMP_VECTOR + offset / PORT_BYTES);
    if (flag(split->insn, 23))
        reads(emit_add(split, base, base), general_at(split, 16));
}

/* Each micro-op that unpacks writes two registers, even where the instruction names one, and so
 * must read what it only passes on. */
static void split_structure_load(Split *split) {
    unsigned registers = structure_registers(split->insn);
    bool one_lane = is_one_lane(split->insn);
    emit_structure_accesses(split);
    for (unsigned first = 0; first < registers; first += 2) {
        Microop *unpack = emit(split, one_lane ? OP_SIMD : OP_NONE);
        writes(unpack, vector_at(split, 0, first));
        writes(unpack, vector_at(split, 0, first + 1));
        if (one_lane)
            reads(unpack, vector_at(split, 0, first));
        reads(unpack, vector_at(split, 0, first + 1));
        for (unsigned i = 0; i < (one_lane ? 4 : registers); i++)
            reads(unpack, TEMP_VECTOR + i);
    }
}

static void split_structure_store(Split *split) {
    bool one_lane = is_one_lane(split->insn);
    for (unsigned first = 0; first * PORT_BYTES < structure_bytes(split->insn); first += 2) {
        Microop *pack = emit(split, one_lane ? OP_SIMD : OP_NONE);
        writes(pack, TEMP_VECTOR + first);
        writes(pack, TEMP_VECTOR + first + 1);
        for (unsigned i = 0; i < (one_lane ? 4 : structure_registers(split->insn)); i++)
            reads(pack, vector_at(split, 0, i));
    }
    emit_structure_accesses(split);
}

/* Some hints are pointer authentication. The rest, bti among them, gem5 runs only at commit. */
static void split_hint(Split *split) {
    unsigned group = field(split->insn, 8, 4), number = field(split->insn, 5, 3);
    if (group == 3 || (group == 0 && number == 7))
        reads(emit_add(split, 30, 30), group == 3 && number % 2 ? REG_SP : NO_REGISTER);
    else if (group == 1)
        reads(emit_add(split, 17, 17), 16);
    else
        emit(split, OP_NONE)->flags = UOP_NON_SPECULATIVE;
}

static Operation operation_of(const Decoded *decoded) {
    // clang-format off
    switch (decoded->opcode) {
    case OPCODE_fcsel:       return OP_FP_ADD;
    case OPCODE_sve_load:    return OP_LOAD;
    case OPCODE_sve_store:   return OP_STORE;
    default:                 break;
    }
    switch (decoded->insn_class) {
    case CLASS_NOP:          return OP_NONE;
    case CLASS_INT_MULTIPLY: return OP_INT_MULTIPLY;
    case CLASS_INT_DIVIDE:   return OP_INT_DIVIDE;
    case CLASS_FP_ADD:       return OP_FP_ADD;
    case CLASS_FP_MULTIPLY:  return OP_FP_MULTIPLY;
    case CLASS_FP_FUSED:     return OP_FP_FUSED;
    case CLASS_FP_DIVIDE:    return OP_FP_DIVIDE;
    case CLASS_FP_SQRT:      return OP_FP_SQRT;
    case CLASS_FP_MISC:      return OP_FP_MISC;
    case CLASS_SIMD:
    case CLASS_SVE:          return OP_SIMD;
    case CLASS_LOAD:         return OP_LOAD;
    case CLASS_STORE:
    case CLASS_ATOMIC:       return OP_STORE;
    case CLASS_PREFETCH:     return OP_PREFETCH;
    default:                 return OP_INT_ALU;
    }
    // clang-format on
}

static uint8_t barrier_if(bool ordered) {
    return ordered ? UOP_FULL_BARRIER : 0;
}

static uint8_t flags_of(uint32_t insn, Opcode opcode) {
    switch (opcode) {
    case OPCODE_svc:
        return UOP_TRAP | UOP_NON_SPECULATIVE | UOP_SERIALIZE_AFTER;
    case OPCODE_mrs:
    case OPCODE_mrs_tpidr:
        return UOP_SERIALIZE_BEFORE;
    case OPCODE_msr:
    case OPCODE_msr_imm:
    case OPCODE_sys:
        return UOP_NON_SPECULATIVE | UOP_SERIALIZE_AFTER;
    case OPCODE_isb:
        return UOP_SQUASH_AFTER;
    case OPCODE_dsb:
        return UOP_FULL_BARRIER | UOP_SERIALIZE_AFTER;
    case OPCODE_dmb:
    case OPCODE_ldar:
    case OPCODE_ldaxr:
    case OPCODE_ldapr:
    case OPCODE_ldapur:
    case OPCODE_stlr:
    case OPCODE_stlur:
        return UOP_FULL_BARRIER;
    case OPCODE_ldxp:
        return barrier_if(flag(insn, 15));
    case OPCODE_stxr:
    case OPCODE_stlxr:
    case OPCODE_stxp:
        return UOP_STORE_CONDITIONAL | barrier_if(flag(insn, 15));
    /* An atomic too waits for commit, and gets its result when the store is done. */
    case OPCODE_cas:
    case OPCODE_casp:
        return UOP_STORE_CONDITIONAL | barrier_if(flag(insn, 15) || flag(insn, 22));
    case OPCODE_swp:
    case OPCODE_ldadd:
        return UOP_STORE_CONDITIONAL | barrier_if(field(insn, 22, 2) != 0);
    default:
        return 0;
    }
}

/* The architecture does not read these destinations, but gem5 does. */
static bool reads_destination(Opcode opcode) {
    return opcode == OPCODE_abdl || opcode == OPCODE_qdmull || opcode == OPCODE_qdmull_element ||
           opcode == OPCODE_tbl || opcode == OPCODE_aes_mix || opcode == OPCODE_sha1h ||
           opcode == OPCODE_ldadd;
}

static void keep_whole(Split *split) {
    const Decoded *decoded = split->decoded;
    Microop *whole = emit(split, operation_of(decoded));
    whole->flags = flags_of(split->insn, decoded->opcode);
    for (int i = 0; i < decoded->source_count; i++)
        reads(whole, decoded->sources[i]);
    for (int i = 0; i < decoded->destination_count; i++) {
        writes(whole, decoded->destinations[i]);
        if (reads_destination(decoded->opcode))
            reads(whole, decoded->destinations[i]);
    }
}

static bool between(Opcode opcode, Opcode first, Opcode last) {
    return opcode >= first && opcode <= last;
}

int microops_split(uint32_t insn, const Decoded *decoded, Microop microops[MAX_MICROOPS]) {
    Split split = {insn, decoded, microops, 0};
    if (between(decoded->opcode, OPCODE_ldr, OPCODE_str_v_index))
        split_single(&split);
    else if (between(decoded->opcode, OPCODE_ldp, OPCODE_stp_v_pre))
        split_pair(&split);
    else if (between(decoded->opcode, OPCODE_ld1, OPCODE_ld_lane))
        split_structure_load(&split);
    else if (between(decoded->opcode, OPCODE_st1, OPCODE_st_lane))
        split_structure_store(&split);
    else if (decoded->opcode == OPCODE_hint)
        split_hint(&split);
    else
        keep_whole(&split);
    return split.count;
}

int aarch64_split(uint32_t insn, const Decoded *decoded, Gem5Version version,
                  Microop microops[MAX_MICROOPS]) {
    static const uint8_t classes[OP_COUNT] = {
        OPCLASS_NONE,      OPCLASS_INT_ALU,    OPCLASS_INT_MULT,       OPCLASS_INT_DIV,
        OPCLASS_FLOAT_ADD, OPCLASS_FLOAT_MULT, OPCLASS_FLOAT_MULT_ACC, OPCLASS_FLOAT_MISC,
        OPCLASS_FLOAT_DIV, OPCLASS_FLOAT_SQRT, OPCLASS_SIMD_ALU,       OPCLASS_MEM_READ,
        OPCLASS_MEM_WRITE, OPCLASS_MEM_READ};
    (void)version;
    int count = microops_split(insn, decoded, microops);
    for (Microop *microop = microops; microop < microops + count; microop++) {
        microop->op_class = classes[microop->operation];
        for (int i = 0; i < UOP_DESTINATIONS; i++) {
            unsigned reg = microop->destinations[i];
            if (reg == REG_FLAGS)
                microop->renames[REGFILE_FLAGS] += 3;
            else if (reg != UOP_REG_NEVER_READ)
                microop
                    ->renames[reg < REG_V0 || reg == TEMP_ADDRESS ? REGFILE_INT : REGFILE_VECTOR]++;
        }
    }
    microops[count - 1].traits |= class_is_branch(decoded->insn_class) ? TRAIT_BRANCH : 0;
    microops[0].traits |= decoded->insn_class == CLASS_NOP ? TRAIT_NOP : 0;
    return count;
}
