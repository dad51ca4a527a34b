#include "attention/kernels/kernel.h"

#ifdef __x86_64__
#define TARGET __attribute__((target("avx512f,avx512bw,avx512dq,avx512vl,avx512vnni")))
#include "attention/kernels/vectors/avx512.inc"

#define VNNI(name) _mm512_##name##_epi32
#include "attention/kernels/arithmetic/integer.inc"

#include "attention/kernels/arithmetic/attend_integer.inc"

#include "attention/kernels/network/body.inc"

const Kernel kernel_avx512_vnni = {PRECISION_INT8, predict, multiply_rows, attend_rows};
#endif
