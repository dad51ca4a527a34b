#include "base/util.h"
#include "functrace/isa/generic/sketch.h"

enum { TEMP_DATA = REG_COUNT, TEMP_ADDRESS, TEMP_CONSTANT, NO_REGISTER = UOP_REG_NEVER_WRITTEN };

/* What one of AArch64's micro-ops moves, and the most that one of its instructions does. */
enum { LOAD_BYTES = 16, STORE_BYTES = 8, MOST_BYTES = 64 };

typedef struct Split {
    Sketch sketch;
    const Decoded *decoded;
    unsigned stepped; /* the base register, if it is updated */
    bool vector;      /* it names a vector register */
    Microop *microops;
    int count;
} Split;

static bool is_vector(unsigned reg) {
    return reg >= REG_V0 && reg < REG_FLAGS;
}

static bool is_destination(const Decoded *decoded, unsigned reg) {
    return memchr(decoded->destinations, (int)reg, decoded->destination_count);
}

static Microop *emit(Split *split, OpClass op_class) {
    split->microops[split->count] = microop_of_class(op_class);
    return &split->microops[split->count++];
}

static void writes(const Split *split, Microop *microop, unsigned reg) {
    RegisterFile vectors = split->sketch.flags & SKETCH_X86 ? REGFILE_FLOAT : REGFILE_VECTOR;
    microop_writes(microop, reg);
    microop->renames[reg == REG_FLAGS ? REGFILE_FLAGS : is_vector(reg) ? vectors : REGFILE_INT]++;
}

static void reads_sources(const Split *split, Microop *microop) {
    for (int i = 0; i < split->decoded->source_count; i++)
        microop_reads(microop, split->decoded->sources[i]);
}

static void writes_results(const Split *split, Microop *microop) {
    for (int i = 0; i < split->decoded->destination_count; i++)
        if (split->decoded->destinations[i] != split->stepped)
            writes(split, microop, split->decoded->destinations[i]);
}

static void emit_add(Split *split, unsigned to, unsigned from) {
    Microop *add = emit(split, OPCLASS_INT_ALU);
    writes(split, add, to);
    microop_reads(add, from);
}

static void emit_step(Split *split) {
    if (split->stepped != NO_REGISTER)
        emit_add(split, split->stepped, split->stepped);
}

static OpClass op_class_of(unsigned insn_class) {
    // clang-format off
    switch (insn_class) {
    case CLASS_INT_MULTIPLY: return OPCLASS_INT_MULT;
    case CLASS_FP_ADD:       return OPCLASS_FLOAT_ADD;
    case CLASS_FP_FUSED:     return OPCLASS_FLOAT_MULT_ACC;
    case CLASS_SIMD:         return OPCLASS_SIMD_ALU;
    default:                 return OPCLASS_INT_ALU;
    }
    // clang-format on
}

static Microop *emit_work(Split *split, OpClass op_class) {
    Microop *work = emit(split, op_class);
    reads_sources(split, work);
    writes_results(split, work);
    work->traits = microop_traits_of(split->decoded);
    if (split->decoded->insn_class == CLASS_SYSCALL)
        work->flags = UOP_NON_SPECULATIVE | UOP_SERIALIZE_AFTER;
    return work;
}

static Microop *emit_access(Split *split, bool stores) {
    OpClass load = split->vector ? OPCLASS_FLOAT_MEM_READ : OPCLASS_MEM_READ;
    OpClass store = split->vector ? OPCLASS_FLOAT_MEM_WRITE : OPCLASS_MEM_WRITE;
    return emit(split, stores ? store : load);
}

/* A pair of registers has its address added first. A wide access goes in parts. */
static void split_aarch64_access(Split *split) {
    const Decoded *decoded = split->decoded;
    bool stores = decoded->traits & INSN_WRITES;
    int bytes = MIN(MAX(split->sketch.detail, 1), MOST_BYTES);
    int results = decoded->destination_count - (split->stepped != NO_REGISTER);
    bool pair = stores ? bytes > STORE_BYTES && decoded->source_count != 2 : results > 1;
    if (pair)
        emit_add(split, TEMP_ADDRESS, decoded->source_count ? decoded->sources[0] : NO_REGISTER);
    int part = stores ? STORE_BYTES : LOAD_BYTES;
    for (int offset = 0; offset < bytes; offset += part) {
        Microop *access = emit_access(split, stores);
        access->offset = (uint8_t)offset;
        access->bytes = (uint8_t)(bytes > part ? MIN(part, bytes - offset) : 0);
        reads_sources(split, access);
        microop_reads(access, pair ? TEMP_ADDRESS : NO_REGISTER);
        if (offset + part >= bytes)
            writes_results(split, access);
    }
    emit_step(split);
}

/* A source that is also a result of the arithmetic is taken for its operand, not for an address. */
static void emit_operand_load(Split *split, int access) {
    const Decoded *decoded = split->decoded;
    Microop *load = emit_access(split, false);
    load->access = (uint8_t)access;
    for (int i = 0; i < decoded->source_count; i++) {
        unsigned reg = decoded->sources[i];
        if (reg < REG_V0 && (reg == split->stepped || !is_destination(decoded, reg)))
            microop_reads(load, reg);
    }
    writes(split, load, access ? TEMP_ADDRESS : TEMP_DATA);
}

static void emit_store(Split *split, int access, unsigned data) {
    Microop *store = emit_access(split, true);
    store->access = (uint8_t)access;
    reads_sources(split, store);
    microop_reads(store, data);
}

/* A move leaves the flags alone, and does not read the vector that it fills. */
static bool computes(const Decoded *decoded) {
    for (int i = 0; i < decoded->source_count; i++)
        if (is_vector(decoded->sources[i]) && is_destination(decoded, decoded->sources[i]))
            return true;
    return is_destination(decoded, REG_FLAGS);
}

static void split_x86_access(Split *split) {
    bool reads = split->decoded->traits & INSN_READS, stores = split->decoded->traits & INSN_WRITES;
    bool two = split->sketch.flags & SKETCH_TWO_ACCESSES;
    if (reads && !stores && !two && !computes(split->decoded)) {
        emit_work(split, split->vector ? OPCLASS_FLOAT_MEM_READ : OPCLASS_MEM_READ);
        emit_step(split);
        return;
    }
    for (int access = 0; reads && access <= (two && !stores); access++)
        emit_operand_load(split, access);
    if (split->decoded->destination_count > (split->stepped != NO_REGISTER)) {
        Microop *work = emit_work(split, split->vector ? OPCLASS_FLOAT_ADD : OPCLASS_INT_ALU);
        microop_reads(work, reads ? TEMP_DATA : NO_REGISTER);
        if (reads && stores)
            writes(split, work, TEMP_DATA);
    }
    for (int access = two && reads; stores && access <= two; access++)
        emit_store(split, access, reads ? TEMP_DATA : NO_REGISTER);
    emit_step(split);
}

/* gem5 forms a direct target from the pc and a constant, in a micro-op each. */
static void split_x86_branch(Split *split) {
    const Decoded *decoded = split->decoded;
    bool direct = decoded->insn_class < CLASS_JUMP_INDIRECT, reads = decoded->traits & INSN_READS;
    if (direct)
        emit_add(split, TEMP_CONSTANT, NO_REGISTER);
    if (direct || decoded->traits & INSN_WRITES)
        emit_add(split, TEMP_ADDRESS, NO_REGISTER);
    if (reads)
        emit_operand_load(split, 0);
    if (decoded->traits & INSN_WRITES)
        emit_store(split, (split->sketch.flags & SKETCH_TWO_ACCESSES) != 0, TEMP_ADDRESS);
    emit_step(split);
    Microop *jump = emit(split, OPCLASS_INT_ALU);
    jump->traits = TRAIT_BRANCH;
    microop_reads(jump, reads ? TEMP_DATA : direct ? TEMP_CONSTANT : NO_REGISTER);
    for (int i = 0; !reads && i < decoded->source_count; i++)
        if (decoded->sources[i] != split->stepped)
            microop_reads(jump, decoded->sources[i]);
    writes_results(split, jump);
}

/* Arithmetic on one register mostly has a constant too, which gem5 loads in a micro-op of its own.
 */
static void split_x86_work(Split *split) {
    const Decoded *decoded = split->decoded;
    bool constant = decoded->source_count == 1 && is_destination(decoded, REG_FLAGS);
    if (constant)
        emit_add(split, TEMP_CONSTANT, NO_REGISTER);
    microop_reads(emit_work(split, op_class_of(decoded->insn_class)),
                  constant ? TEMP_CONSTANT : NO_REGISTER);
}

int sketch_split(const Encoding *encoding, const Decoded *decoded, Gem5Version version,
                 Microop microops[MAX_MICROOPS]) {
    (void)version;
    Split split = {sketch_of(encoding), decoded, NO_REGISTER, false, microops, 0};
    if (split.sketch.flags & SKETCH_UPDATES_BASE && decoded->source_count)
        split.stepped = decoded->sources[0];
    for (int i = 0; i < decoded->source_count; i++)
        split.vector |= is_vector(decoded->sources[i]);
    for (int i = 0; i < decoded->destination_count; i++)
        split.vector |= is_vector(decoded->destinations[i]);

    bool x86 = split.sketch.flags & SKETCH_X86, branch = class_is_branch(decoded->insn_class);
    unsigned accesses = decoded->traits & (INSN_READS | INSN_WRITES);
    /* Whatever the ISA, only x86's forms have room for a branch that accesses, or two accesses. */
    bool compound =
        accesses == (INSN_READS | INSN_WRITES) || split.sketch.flags & SKETCH_TWO_ACCESSES;
    if (branch && (x86 || accesses))
        split_x86_branch(&split);
    else if (accesses)
        (x86 || compound ? split_x86_access : split_aarch64_access)(&split);
    else if (x86)
        split_x86_work(&split);
    else
        emit_work(&split, op_class_of(decoded->insn_class));
    return split.count;
}
