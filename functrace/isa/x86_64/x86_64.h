/* x86-64: what fills its IsaTable, and what only its recorder and its logs need. */
#pragma once
#include "functrace/isa/isa.h"

unsigned x86_64_length(const uint8_t *bytes, size_t available);
Decoded x86_64_decode(const Encoding *encoding);
uint32_t x86_64_access_size(const Encoding *encoding);
Addressing x86_64_addressing(const Encoding *encoding);
Assembly x86_64_disassemble(uint64_t pc, const Encoding *encoding);

/* Both versions of gem5 get 25.1's microcode. */
int x86_64_split(const Encoding *encoding, const Decoded *decoded, Gem5Version version,
                 Microop microops[MAX_MICROOPS]);

enum { X86_64_MARKER_BYTES = 4 };

/* gem5's number for the pseudo-instruction that starts at `bytes`, or -1 if none does. */
int x86_64_marker(const uint8_t *bytes, size_t available);

/* The mnemonic, such as "rdtsc" or "vpcmpeqb"; "unknown" if the encoding has none. */
const char *x86_64_mnemonic(const Encoding *encoding);

/* Whether it reads a clock, a random number or the number of its CPU. */
bool x86_64_is_unsteady(const Encoding *encoding);

enum { X86_64_NO_REGISTER = -1, X86_64_NEXT_PC = 16 };

/* base + index * scale + displacement, with registers numbered as encodings number them. */
typedef struct X86Address {
    int64_t displacement;
    int base, index, scale;
    bool per_thread; /* fs's or gs's base is added */
} X86Address;

/* The address that an operand names, for prefetches and flushes, which QEMU does not report. */
bool x86_64_named_address(const Encoding *encoding, X86Address *address);

typedef enum X86OpcodeMap { X86_ONE_BYTE, X86_MAP_0F, X86_MAP_0F38, X86_MAP_0F3A } X86OpcodeMap;

/* What gem5's `Decoded` line says of an instruction, in place of its bytes. */
typedef struct X86Fields {
    uint8_t legacy, rex, vex; /* leg, rex and vex/xop */
    uint8_t map;              /* type, as an X86OpcodeMap */
    uint8_t opcode, modrm, sib;
    uint64_t immediate, displacement;
} X86Fields;

/* An encoding that decodes alike. The fields do not tell how often a prefix was repeated, as in
 * long nops: give `length`, where the next pc tells it, to have it made up, or else 0. */
bool x86_64_rebuild(const X86Fields *fields, unsigned length, Encoding *encoding);
