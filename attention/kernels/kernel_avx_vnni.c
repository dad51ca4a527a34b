#include "attention/kernels/kernel.h"

#ifdef __x86_64__
#define TARGET __attribute__((target("avx2,fma,avxvnni")))
#include "attention/kernels/vectors/avx2.inc"

#define VNNI(name) _mm256_##name##_avx_epi32
#include "attention/kernels/arithmetic/integer.inc"

#include "attention/kernels/arithmetic/attend_integer.inc"

#include "attention/kernels/network/body.inc"

const Kernel kernel_avx_vnni = {PRECISION_INT8, predict, multiply_rows, attend_rows};
#endif
