/* Assembly text, for people to read. Nothing is computed from it: that is decode.h's job. */
#pragma once
#include <stdint.h>

typedef struct Assembly {
    char text[96];
} Assembly;

/* "ldr x0, [x1, #8]". What Capstone does not know comes out as ".inst 0xb8200020 // ldadd".
 * Safe from any thread. */
Assembly disassemble(uint64_t pc, uint32_t insn);
