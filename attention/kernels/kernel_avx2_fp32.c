#include "attention/kernels/kernel.h"

#ifdef __x86_64__
#define TARGET __attribute__((target("avx2,fma")))
#include "attention/kernels/vectors/avx2.inc"

#include "attention/kernels/arithmetic/fp32.inc"

#include "attention/kernels/network/body.inc"

const Kernel kernel_avx2_fp32 = {PRECISION_FP32, predict, multiply_rows, attend_rows};
#endif
