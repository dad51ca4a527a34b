/* What a program's file says that it needs of the CPU. Its segments must have been checked. */
#pragma once
#include "functrace/isa/isa.h"

#include <gelf.h>

typedef struct ElfNeeds {
    bool beyond_sse2; /* x86-64-v2 or later, which the loader checks with `cpuid` */
    bool avx512;
    bool riscv_vectors;
    bool markers; /* its code may hold a marker that bounds a region */
} ElfNeeds;

ElfNeeds elf_needs(Elf *elf, Isa isa);
