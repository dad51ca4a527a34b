#pragma once
#include "functrace/isa/microops.h"

/* The one micro-op of an instruction that gem5 does not split, without its `renames`. */
Microop aarch64_whole(uint32_t insn, const Decoded *decoded, Gem5Version version);
