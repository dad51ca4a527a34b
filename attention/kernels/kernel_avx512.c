#include "attention/kernels/kernel.h"

#ifdef __x86_64__
#define TARGET __attribute__((target("avx512f,avx512bw,avx512dq,avx512vl")))
#include "attention/kernels/kernel_avx512.inc"

#include "attention/kernels/kernel_fp32.inc"

#include "attention/kernels/kernel_body.inc"

const Kernel kernel_avx512 = {PRECISION_FP32, predict};
#endif
