/* Which vector instructions this CPU has. TAO_KERNELS=NAME in the environment caps the choice. */
#pragma once
#include <stdbool.h>

typedef enum CpuLevel {
    CPU_PLAIN,
    CPU_NEON,
    CPU_AVX2,         /* with FMA */
    CPU_AVX2_INTEGER, /* the same instructions, but the network runs on integers */
    CPU_AVX_VNNI,
    CPU_AVX512,      /* F, BW, DQ and VL */
    CPU_AVX512_BF16, /* with VNNI */
    CPU_AVX512_VNNI,
    CPU_LEVELS
} CpuLevel;

bool cpu_has(CpuLevel level);
CpuLevel cpu_best(void);
const char *cpu_level_name(CpuLevel level);
CpuLevel cpu_level_named(const char *name); /* CPU_LEVELS if there is none */
