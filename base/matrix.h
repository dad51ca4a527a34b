/* Matrix products on OpenBLAS, on the calling thread. Matrices are dense and row-major. */
#pragma once
#include "base/error.h"

/* OpenBLAS is loaded on first use. Products are right without it, and with a build of it that is
 * not thread-safe, but slower: this says so. */
void matrix_warn_if_slow(const Notes *notes);

/* c[m x n] = keep * c + a[m x k] b[k x n] */
void matrix_multiply(size_t m, size_t n, size_t k, const float *a, const float *b, float keep,
                     float *c);

/* c[m x n] = keep * c + a[m x k] transpose(b[n x k]) */
void matrix_multiply_nt(size_t m, size_t n, size_t k, const float *a, const float *b, float keep,
                        float *c);

/* c[m x n] = keep * c + transpose(a[k x m]) b[k x n] */
void matrix_multiply_tn(size_t m, size_t n, size_t k, const float *a, const float *b, float keep,
                        float *c);

/* Solves a x = b into `b`, and spoils `a`, of which it reads the lower triangle. Unknowns are taken
 * largest pivot first; those left once the pivots fall to `tolerance` get 0. */
bool matrix_solve_semidefinite(size_t n, double *a, double tolerance, double *b, Error *error);
