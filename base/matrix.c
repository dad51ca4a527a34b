#include "base/matrix.h"

#include <cblas.h>
#include <pthread.h>

static void keep_blas_on_one_thread(void) {
    openblas_set_num_threads(1);
}

static void multiply(CBLAS_TRANSPOSE turn_a, CBLAS_TRANSPOSE turn_b, size_t m, size_t n, size_t k,
                     const float *a, const float *b, float keep, float *c) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, keep_blas_on_one_thread);
    if (!m || !n)
        return;
    size_t stride_a = turn_a == CblasNoTrans ? k : m, stride_b = turn_b == CblasNoTrans ? n : k;
    cblas_sgemm(CblasRowMajor, turn_a, turn_b, (int)m, (int)n, (int)k, 1, a, (int)stride_a, b,
                (int)stride_b, keep, c, (int)n);
}

void matrix_multiply(size_t m, size_t n, size_t k, const float *a, const float *b, float keep,
                     float *c) {
    multiply(CblasNoTrans, CblasNoTrans, m, n, k, a, b, keep, c);
}

void matrix_multiply_nt(size_t m, size_t n, size_t k, const float *a, const float *b, float keep,
                        float *c) {
    multiply(CblasNoTrans, CblasTrans, m, n, k, a, b, keep, c);
}

void matrix_multiply_tn(size_t m, size_t n, size_t k, const float *a, const float *b, float keep,
                        float *c) {
    multiply(CblasTrans, CblasNoTrans, m, n, k, a, b, keep, c);
}
