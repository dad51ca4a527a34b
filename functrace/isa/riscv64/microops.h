#pragma once
#include "functrace/isa/isa.h"

int riscv_split(const Encoding *encoding, const Decoded *decoded, Gem5Version version,
                Microop microops[MAX_MICROOPS]);
