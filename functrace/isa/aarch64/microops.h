#pragma once
#include "functrace/isa/microops.h"

/* Returns their count, which is at least 1. */
int aarch64_split(uint32_t insn, const Decoded *decoded, Gem5Version version,
                  Microop microops[MAX_MICROOPS]);
