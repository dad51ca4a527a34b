/* Integers on AVX2 alone, which multiplies and adds in two instructions. */
#include "attention/kernels/kernel.h"

#ifdef __x86_64__
#define TARGET __attribute__((target("avx2,fma")))
#include "attention/kernels/vectors/avx2.inc"

#include "attention/kernels/arithmetic/integer.inc"

#include "attention/kernels/arithmetic/attend_integer.inc"

#include "attention/kernels/network/body.inc"

const Kernel kernel_avx2 = {PRECISION_INT8_NARROW, predict, multiply_rows, attend_rows};
#endif
