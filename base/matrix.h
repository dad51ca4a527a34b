/* Matrix products on OpenBLAS, on the calling thread. Matrices are dense and row-major. */
#pragma once
#include <stddef.h>

/* c[m x n] = keep * c + a[m x k] b[k x n] */
void matrix_multiply(size_t m, size_t n, size_t k, const float *a, const float *b, float keep,
                     float *c);

/* c[m x n] = keep * c + a[m x k] transpose(b[n x k]) */
void matrix_multiply_nt(size_t m, size_t n, size_t k, const float *a, const float *b, float keep,
                        float *c);

/* c[m x n] = keep * c + transpose(a[k x m]) b[k x n] */
void matrix_multiply_tn(size_t m, size_t n, size_t k, const float *a, const float *b, float keep,
                        float *c);
