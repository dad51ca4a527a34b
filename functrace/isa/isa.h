/* All that the rest of tao knows of an instruction set. Each ISA's folder fills one IsaTable. */
#pragma once
#include "functrace/isa/decode.h"
#include "functrace/isa/disassemble.h"
#include "functrace/isa/microops.h"

#include <stddef.h>
#include <string.h>

/* Traces store these numbers. ISA_GENERIC stands in where a source has no encodings. */
typedef enum Isa { ISA_AARCH64, ISA_X86_64, ISA_RISCV64, ISA_GENERIC, ISA_COUNT } Isa;

enum { MAX_INSN_BYTES = 15 };

/* An instruction's bytes as they lie in memory, then zeros. */
typedef struct Encoding {
    uint8_t bytes[MAX_INSN_BYTES];
    uint8_t length;
} Encoding;

enum { NO_BASE_OFFSET = INT32_MIN };

/* The first access is at register `base` plus `offset`, or else `offset` is NO_BASE_OFFSET. */
typedef struct Addressing {
    int32_t offset;
    uint8_t base;
} Addressing;

/* Each function takes any bytes at all, and is safe from any thread. */
typedef struct IsaTable {
    const char *name; /* as --isa spells it */

    uint8_t alignment_shift;   /* an instruction starts at a multiple of 2 to this power */
    uint8_t bytes_per_microop; /* of usual code */

    /* The physical registers of each RegisterFile that gem5 keeps for committed values. */
    uint8_t architectural_registers[REGFILE_COUNT];

    /* Of the instruction that starts at `bytes`; 0 if there is none within `available`. */
    unsigned (*length)(const uint8_t *bytes, size_t available);

    /* An unknown encoding gets OPCODE_UNKNOWN and CLASS_UNKNOWN. */
    Decoded (*decode)(const Encoding *encoding);

    /* Returns their count, which is at least 1. */
    int (*microops)(const Encoding *encoding, const Decoded *decoded, Gem5Version version,
                    Microop microops[MAX_MICROOPS]);

    /* The bytes that an access spans, for logs that give addresses only. */
    uint32_t (*access_size)(const Encoding *encoding);

    Addressing (*addressing)(const Encoding *encoding);
    Assembly (*disassemble)(uint64_t pc, const Encoding *encoding);

    /* Only for opcodes of this ISA's range; "unknown" for those not in use. */
    const char *(*opcode_name)(uint16_t opcode);
} IsaTable;

extern const IsaTable isa_aarch64, isa_x86_64, isa_riscv64, isa_generic;

const IsaTable *isa_table(Isa isa);

#define ISA_WORDS "aarch64|x86-64|riscv64"

/* Knows the names of --isa and their usual other spellings. */
bool isa_from_name(const char *name, Isa *isa);

/* Of any ISA's opcode. */
const char *isa_opcode_name(uint16_t opcode);

static inline Encoding encoding_of_bytes(const uint8_t *bytes, unsigned length) {
    Encoding encoding = {.length = (uint8_t)(length < MAX_INSN_BYTES ? length : MAX_INSN_BYTES)};
    memcpy(encoding.bytes, bytes, encoding.length);
    return encoding;
}

/* For AArch64 and RISC-V, where the two low bits tell a compressed instruction. */
static inline Encoding encoding_of_number(Isa isa, uint32_t insn) {
    bool compressed = isa == ISA_RISCV64 && (insn & 3) != 3;
    Encoding encoding = {.length = compressed ? 2 : 4};
    insn &= compressed ? UINT16_MAX : UINT32_MAX;
    memcpy(encoding.bytes, &insn, sizeof insn);
    return encoding;
}

/* The first four bytes. */
static inline uint32_t encoding_word(const Encoding *encoding) {
    uint32_t word;
    memcpy(&word, encoding->bytes, sizeof word);
    return word;
}

/* The encoding itself if it fits 32 bits, or else a hash of it. */
uint32_t encoding_number(const Encoding *encoding);
