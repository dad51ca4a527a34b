/* Follows gem5, false dependences included; 24.0 and 25.1 split alike. Every instruction that
 * programs use writes all of gem5's flag registers, so one stands for them in dependences. */
#include "functrace/isa/aarch64/microops.h"

#include "base/util.h"
#include "functrace/isa/aarch64/access_size.h"
#include "functrace/isa/aarch64/fields.h"
#include "functrace/isa/aarch64/opcodes.h"
#include "functrace/isa/aarch64/whole.h"

/* One address, and the four vectors through which structures pass. */
enum { TEMP_ADDRESS = REG_COUNT, TEMP_VECTOR, NO_REGISTER = UOP_REG_NEVER_WRITTEN };
enum { PORT_BYTES = 16 };

typedef struct Split {
    uint32_t insn;
    const Decoded *decoded;
    Microop *microops;
    int count;
} Split;

static Microop *emit(Split *split, OpClass op_class) {
    split->microops[split->count] = microop_of_class(op_class);
    return &split->microops[split->count++];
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
    Microop *add = emit(split, OPCLASS_INT_ALU);
    microop_writes(add, to);
    microop_reads(add, from);
    return add;
}

static Microop *emit_access(Split *split, unsigned address, unsigned offset, unsigned bytes) {
    Microop *access = emit(split, split->decoded->insn_class == CLASS_LOAD ? OPCLASS_MEM_READ
                                                                           : OPCLASS_MEM_WRITE);
    access->traits = microop_traits_of(split->decoded);
    access->offset = (uint8_t)offset;
    access->bytes = (uint8_t)bytes;
    microop_reads(access, address);
    return access;
}

static void transfers(Microop *access, unsigned reg) {
    (access->operation == OP_LOAD ? microop_writes : microop_reads)(access, reg);
}

/* ldr and str. A q register is stored in halves. */
static void split_single(Split *split) {
    uint32_t insn = split->insn;
    bool halves = split->decoded->insn_class == CLASS_STORE && flag(insn, 26) && flag(insn, 23);
    bool scaled = flag(insn, 24), indexed = !scaled && flag(insn, 21);
    for (unsigned half = 0; half <= halves; half++) {
        Microop *access = emit_access(split, base_of(split), 8 * half, halves ? 8 : 0);
        if (indexed)
            microop_reads(access, general_at(split, 16));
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

static void emit_structure_accesses(Split *split) {
    unsigned bytes = access_size(split->insn), base = base_of(split);
    for (unsigned offset = 0; offset < bytes; offset += PORT_BYTES)
        transfers(emit_access(split, base, offset, MIN(bytes - offset, PORT_BYTES)),
                  TEMP_VECTOR + offset / PORT_BYTES);
    if (flag(split->insn, 23))
        microop_reads(emit_add(split, base, base), general_at(split, 16));
}

/* Each micro-op that unpacks writes two registers, even where the instruction names one, and so
 * must read what it only passes on. */
static void split_structure_load(Split *split) {
    unsigned registers = structure_registers(split->insn);
    bool one_lane = is_one_lane(split->insn);
    emit_structure_accesses(split);
    for (unsigned first = 0; first < registers; first += 2) {
        Microop *unpack = emit(split, one_lane ? OPCLASS_SIMD_ADD : OPCLASS_NONE);
        microop_writes(unpack, vector_at(split, 0, first));
        microop_writes(unpack, vector_at(split, 0, first + 1));
        if (one_lane)
            microop_reads(unpack, vector_at(split, 0, first));
        microop_reads(unpack, vector_at(split, 0, first + 1));
        for (unsigned i = 0; i < (one_lane ? 4 : registers); i++)
            microop_reads(unpack, TEMP_VECTOR + i);
    }
}

static void split_structure_store(Split *split) {
    bool one_lane = is_one_lane(split->insn);
    for (unsigned first = 0; first * PORT_BYTES < access_size(split->insn); first += 2) {
        Microop *pack = emit(split, one_lane ? OPCLASS_SIMD_ADD : OPCLASS_NONE);
        microop_writes(pack, TEMP_VECTOR + first);
        microop_writes(pack, TEMP_VECTOR + first + 1);
        for (unsigned i = 0; i < (one_lane ? 4 : structure_registers(split->insn)); i++)
            microop_reads(pack, vector_at(split, 0, i));
    }
    emit_structure_accesses(split);
}

/* gem5 keeps the flags in three registers, and a floating-point comparison writes a fourth. */
static void count_renames(Microop *microop) {
    for (int i = 0; i < UOP_DESTINATIONS; i++) {
        unsigned reg = microop->destinations[i];
        if (reg == REG_FLAGS)
            microop->renames[REGFILE_FLAGS] = microop->op_class == OPCLASS_FLOAT_CMP ? 4 : 3;
        else if (reg != UOP_REG_NEVER_READ)
            microop->renames[reg < REG_V0 || reg == TEMP_ADDRESS ? REGFILE_INT : REGFILE_VECTOR]++;
    }
}

static bool between(Opcode opcode, Opcode first, Opcode last) {
    return opcode >= first && opcode <= last;
}

int aarch64_split(uint32_t insn, const Decoded *decoded, Gem5Version version,
                  Microop microops[MAX_MICROOPS]) {
    Split split = {insn, decoded, microops, 0};
    if (between(decoded->opcode, OPCODE_ldr, OPCODE_str_v_index))
        split_single(&split);
    else if (between(decoded->opcode, OPCODE_ldp, OPCODE_stp_v_pre))
        split_pair(&split);
    else if (between(decoded->opcode, OPCODE_ld1, OPCODE_ld_lane))
        split_structure_load(&split);
    else if (between(decoded->opcode, OPCODE_st1, OPCODE_st_lane))
        split_structure_store(&split);
    else
        microops[split.count++] = aarch64_whole(insn, decoded, version);
    for (int i = 0; i < split.count; i++)
        count_renames(&microops[i]);
    return split.count;
}
