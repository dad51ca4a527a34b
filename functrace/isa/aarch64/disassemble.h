#pragma once
#include "functrace/isa/disassemble.h"

#include <stdint.h>

/* "ldr x0, [x1, #8]". What Capstone does not know comes out as ".inst 0xb8200020 // ldadd".
 * Safe from any thread. */
Assembly disassemble(uint64_t pc, uint32_t insn);
