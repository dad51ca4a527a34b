#include "attention/kernel.h"

const Kernel *kernel_for(CpuLevel level) {
    switch (level) {
#if defined(__x86_64__)
    case CPU_AVX2:
        return &kernel_avx2;
    case CPU_AVX512:
        return &kernel_avx512;
    case CPU_AVX512_BF16:
        return &kernel_avx512_bf16;
#elif defined(__aarch64__)
    case CPU_NEON:
        return &kernel_neon;
#endif
    default:
        return &kernel_plain;
    }
}
