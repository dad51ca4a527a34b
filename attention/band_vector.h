/* The vector twins of band.c, each built from band_vector.inc. */
#pragma once
#include "attention/band.h"

typedef struct BandKernels {
    void (*forward)(Band *band, const float *bias, size_t count);
    void (*backward)(Band *band, const float *bias, size_t count, float *d_bias);
} BandKernels;

extern const BandKernels band_avx2, band_avx512;

/* 2^x for x in [0, 1], within 4 parts in a million. */
#define EXP2_OF_FRACTION(x)                                                                        \
    (1.0F + (x) * (0.69304484F + (x) * (0.24128021F + (x) * (0.05224247F + (x)*0.01342668F))))
