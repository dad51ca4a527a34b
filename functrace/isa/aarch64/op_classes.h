#pragma once
#include "functrace/isa/microops.h"

/* gem5's class for an instruction that it does not split. */
OpClass aarch64_op_class(uint32_t insn, const Decoded *decoded, Gem5Version version);
