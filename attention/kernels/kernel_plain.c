/* The twin of the other kernels, in C alone. */
#define TARGET
#define LANES 4
enum { OUTPUTS_AT_ONCE = 4 };
#include "attention/kernels/vectors/vector.inc"

INLINE Vector choose(Ints mask, Vector a, Vector b) {
    return (Vector)((mask & (Ints)a) | (~mask & (Ints)b));
}

INLINE Vector minimum(Vector a, Vector b) {
    return choose(a < b, a, b);
}

INLINE Vector maximum(Vector a, Vector b) {
    return choose(a > b, a, b);
}

INLINE Vector evens(Vector a, Vector b) {
    return (Vector){a[0], a[2], b[0], b[2]};
}

INLINE Vector odds(Vector a, Vector b) {
    return (Vector){a[1], a[3], b[1], b[3]};
}

INLINE Vector inverse_root(Vector x) {
    return 1 / (Vector){sqrtf(x[0]), sqrtf(x[1]), sqrtf(x[2]), sqrtf(x[3])};
}

INLINE Vector power_of_two(Vector x) {
    return power_of_two_by_bits(x);
}

#include "attention/kernels/arithmetic/fp32.inc"

#include "attention/kernels/network/body.inc"

const Kernel kernel_plain = {PRECISION_FP32, predict, multiply_rows, attend_rows};
