#pragma once
#include "functrace/isa/decode.h"

/* Safe from any thread. An unknown encoding gets OPCODE_UNKNOWN and CLASS_UNKNOWN. */
Decoded decode(uint32_t insn);

const char *opcode_name(uint16_t opcode);
