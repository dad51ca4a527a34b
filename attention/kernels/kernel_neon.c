#include "attention/kernels/kernel.h"

#ifdef __aarch64__
#include <arm_neon.h>

#define TARGET
#define LANES 4
enum { OUTPUTS_AT_ONCE = 8 };
#include "attention/kernels/vectors/vector.inc"

#define minimum vminq_f32
#define maximum vmaxq_f32
#define evens vuzp1q_f32
#define odds vuzp2q_f32
#define power_of_two power_of_two_by_bits

INLINE Vector inverse_root(Vector x) {
    Vector guess = vrsqrteq_f32(x);
    return guess * vrsqrtsq_f32(x * guess, guess);
}

#include "attention/kernels/arithmetic/fp32.inc"

#include "attention/kernels/network/body.inc"

const Kernel kernel_neon = {PRECISION_FP32, predict, multiply_rows, attend_rows};
#endif
