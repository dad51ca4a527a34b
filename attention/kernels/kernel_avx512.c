#include "attention/kernels/kernel.h"

#ifdef __x86_64__
#define TARGET __attribute__((target("avx512f,avx512bw,avx512dq,avx512vl")))
#include "attention/kernels/vectors/avx512.inc"

#include "attention/kernels/arithmetic/fp32.inc"

#include "attention/kernels/network/body.inc"

const Kernel kernel_avx512 = {PRECISION_FP32, predict, multiply_rows, attend_rows};
#endif
