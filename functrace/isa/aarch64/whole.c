#include "functrace/isa/aarch64/whole.h"

#include "functrace/isa/aarch64/fields.h"
#include "functrace/isa/aarch64/op_classes.h"
#include "functrace/isa/aarch64/opcodes.h"

enum { UOP_FULL_BARRIER = UOP_READ_BARRIER | UOP_WRITE_BARRIER };

/* Some hints are pointer authentication. The rest, bti among them, gem5 runs only at commit. */
static Microop hint(uint32_t insn, Gem5Version version) {
    enum { YIELD = 1, STRIP_LINK = 7 };
    unsigned number = field(insn, 5, 7), group = number / 8;
    Microop microop = microop_of_class(OPCLASS_INT_ALU);
    if (group == 3 || number == STRIP_LINK) {
        microop_writes(&microop, REG_LINK);
        microop_reads(&microop, REG_LINK);
        if (group == 3 && number % 2)
            microop_reads(&microop, REG_SP);
    } else if (group == 1) {
        microop_writes(&microop, 17);
        microop_reads(&microop, 17);
        microop_reads(&microop, 16);
    } else if (number != YIELD || version == GEM5_24) {
        microop = microop_of_class(OPCLASS_NONE);
        microop.flags = UOP_NON_SPECULATIVE;
    }
    return microop;
}

/* The timestamp core's kind, which is the same for every version. */
static Operation operation_of(uint32_t insn, const Decoded *decoded) {
    if (decoded->insn_class == CLASS_NOP)
        return OP_NONE;
    if (decoded->insn_class == CLASS_PREFETCH)
        return OP_PREFETCH;
    if (decoded->insn_class == CLASS_SIMD)
        return OP_SIMD;
    return operation_of_class(aarch64_op_class(insn, decoded, GEM5_24));
}

static uint8_t barrier_if(bool ordered) {
    return ordered ? UOP_FULL_BARRIER : 0;
}

static uint8_t flags_of_form(uint32_t insn, Opcode opcode) {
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
    case OPCODE_m5op:
        return UOP_NON_SPECULATIVE;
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

/* gem5 25.1 no longer drains the pipeline for the thread pointer and the feature registers. */
static bool is_unserialized_register(uint32_t insn) {
    enum { TPIDR_EL0 = 0xde82, FIRST_FEATURES = 0xc008, LAST_FEATURES = 0xc03f };
    unsigned number = field(insn, 5, 16);
    return number == TPIDR_EL0 || (number >= FIRST_FEATURES && number <= LAST_FEATURES);
}

static uint8_t flags_of(uint32_t insn, const Decoded *decoded, Gem5Version version) {
    if (decoded->traits & (INSN_CLEANS_LINE | INSN_INVALIDATES_LINE))
        return 0; /* it goes the way of a store */
    uint8_t flags = flags_of_form(insn, decoded->opcode);
    bool moves_register = decoded->opcode >= OPCODE_mrs_tpidr && decoded->opcode <= OPCODE_msr;
    if (version == GEM5_25 && moves_register && is_unserialized_register(insn))
        flags &= ~(UOP_SERIALIZE_BEFORE | UOP_SERIALIZE_AFTER);
    return flags;
}

static uint16_t traits_of(uint32_t insn, const Decoded *decoded) {
    enum { PREFETCH_FOR_STORE = 2, TO_UNIFICATION = 11 };
    Opcode opcode = decoded->opcode;
    uint16_t traits = microop_traits_of(decoded);
    if (opcode == OPCODE_nop)
        traits |= TRAIT_NOP;
    if (opcode >= OPCODE_ldxr && opcode <= OPCODE_ldxp)
        traits |= TRAIT_LOAD_RESERVED;
    if (decoded->insn_class == CLASS_PREFETCH && field(insn, 3, 2) == PREFETCH_FOR_STORE)
        traits |= TRAIT_PREFETCH_WRITE;
    if (traits & TRAIT_CLEAN && field(insn, 8, 4) == TO_UNIFICATION)
        traits |= TRAIT_TO_UNIFICATION;
    return traits;
}

/* The architecture does not read these destinations, but gem5 does. */
static bool reads_destination(uint32_t insn, Opcode opcode, Gem5Version version) {
    bool scalar = flag(insn, 28);
    switch (opcode) {
    case OPCODE_abdl:
    case OPCODE_qdmull:
    case OPCODE_qdmull_element:
    case OPCODE_tbl:
    case OPCODE_aes_mix:
    case OPCODE_sha1h:
    case OPCODE_ldadd:
        return true;
    case OPCODE_swp:
        return version == GEM5_25;
    case OPCODE_fcvtn:
    case OPCODE_frecpe:
    case OPCODE_cvtf_v:
    case OPCODE_fcvt_v:
    case OPCODE_cvtf_v_fixed:
    case OPCODE_fcvt_v_fixed:
        return version == GEM5_25 && scalar;
    default:
        return false;
    }
}

Microop aarch64_whole(uint32_t insn, const Decoded *decoded, Gem5Version version) {
    if (decoded->opcode == OPCODE_hint)
        return hint(insn, version);
    Microop whole = microop_of_class(aarch64_op_class(insn, decoded, version));
    whole.operation = (uint8_t)operation_of(insn, decoded);
    whole.flags = flags_of(insn, decoded, version);
    whole.traits = traits_of(insn, decoded);
    for (int i = 0; i < decoded->source_count; i++)
        microop_reads(&whole, decoded->sources[i]);
    for (int i = 0; i < decoded->destination_count; i++) {
        microop_writes(&whole, decoded->destinations[i]);
        if (reads_destination(insn, decoded->opcode, version))
            microop_reads(&whole, decoded->destinations[i]);
    }
    return whole;
}
