/* Vectors of LANES words, one row to a lane. The including file defines LANES and TARGET before
 * this, and after it what C has no operator for:
 *
 *     minimum, maximum
 *     evens(a, b), odds(a, b)   in each quad of lanes: every other one of a's, then of b's
 *     even_quads, odd_quads     every other quad of a, then of b
 *     inverse_root(x)           1 / sqrt(x), to 14 bits or better
 *     power_of_two(x)           for |x| < 126 */
#include "attention/band_vector.h"
#include "attention/kernels/kernel.h"
#include "base/util.h"

/* Sanitizers would check every unrolled copy, and take minutes to compile them. */
#ifdef TAO_SANITIZED
#define INLINE TARGET static inline
#define UNROLLED _Pragma("GCC unroll 1")
#define SPECIALISED false
#else
#define INLINE TARGET static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 32")
#define SPECIALISED true
#endif
#define ROLLED _Pragma("GCC unroll 1")
#define APART TARGET static __attribute__((noinline))

typedef float Vector __attribute__((vector_size(4 * LANES)));
typedef int32_t Ints __attribute__((vector_size(4 * LANES)));
typedef uint32_t Words __attribute__((vector_size(4 * LANES)));

INLINE Vector load(const void *from) {
    Vector vector;
    memcpy(&vector, from, sizeof vector);
    return vector;
}

INLINE void store(void *to, Vector vector) {
    memcpy(to, &vector, sizeof vector);
}

/* Into the L2. */
INLINE void prefetch(const void *start, size_t size) {
    UNROLLED for (size_t at = 0; at < size; at += 64) {
        __builtin_prefetch((const char *)start + at, 0, 2);
    }
}

INLINE Vector splat(float value) {
    return value - (Vector){0};
}

INLINE Vector splat_word(const void *word) {
    float value;
    memcpy(&value, word, sizeof value);
    return splat(value);
}

INLINE Vector to_floats(Ints integers) {
    return __builtin_convertvector(integers, Vector);
}

INLINE Vector absolute(Vector x) {
    return (Vector)((Ints)x & INT32_MAX);
}

/* `mask` is the result of a comparison. */
INLINE Vector only_where(Ints mask, Vector x) {
    return (Vector)(mask & (Ints)x);
}

#if LANES == 4
#define even_quads(a, b) (a)
#define odd_quads(a, b) (b)
#endif

/* power_of_two where no instruction splits a float. Adding `shifter` rounds to a whole number and
 * leaves it in the low bits. */
INLINE Vector power_of_two_by_bits(Vector x) {
    const float shifter = 0x1.8p23F;
    Vector whole = (x - 0.5F) + shifter, fraction = x - (whole - shifter);
    return (Vector)((Words)EXP2_OF_FRACTION(fraction) + ((Words)whole << 23));
}
