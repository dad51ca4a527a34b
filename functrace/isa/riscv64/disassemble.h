#pragma once
#include "functrace/isa/isa.h"

/* As objdump spells it, with a compressed instruction as what it expands to. A form with no
 * mnemonic comes out as ".insn 0x02208057 # rv_v_vv v0,v2,v1". */
Assembly riscv_disassemble(uint64_t pc, const Encoding *encoding);
