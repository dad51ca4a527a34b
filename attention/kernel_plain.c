/* The twin of the other kernels, in C alone. */
#define TARGET
#define LANES 4
enum { OUTPUTS_AT_ONCE = 4 };
#include "attention/kernel_vector.inc"

#define EACH_LANE(expression)                                                                      \
    Vector result;                                                                                 \
    for (int i = 0; i < LANES; i++)                                                                \
        result[i] = (expression);                                                                  \
    return result

INLINE Vector minimum(Vector a, Vector b) {
    EACH_LANE(MIN(a[i], b[i]));
}

INLINE Vector maximum(Vector a, Vector b) {
    EACH_LANE(MAX(a[i], b[i]));
}

INLINE Vector evens(Vector a, Vector b) {
    return (Vector){a[0], a[2], b[0], b[2]};
}

INLINE Vector odds(Vector a, Vector b) {
    return (Vector){a[1], a[3], b[1], b[3]};
}

INLINE Vector inverse_root(Vector x) {
    EACH_LANE(1 / sqrtf(x[i]));
}

INLINE Vector power_of_two(Vector x) {
    return power_of_two_by_bits(x);
}

#include "attention/kernel_fp32.inc"

#include "attention/kernel_body.inc"

const Kernel kernel_plain = {PRECISION_FP32, predict};
