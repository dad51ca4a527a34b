#include "base/matrix.h"

#include "base/dynamic.h"
#include "base/util.h"

#include <cblas.h>
#include <pthread.h>

static struct {
    __typeof__(cblas_sgemm) *sgemm;
    bool loaded, reentrant;
    Error error;
} blas;

static void load_blas(void) {
    __typeof__(openblas_set_num_threads) *set_threads;
    __typeof__(openblas_get_parallel) *get_parallel;
    const DynamicSymbol symbols[] = {{"cblas_sgemm", &blas.sgemm},
                                     {"openblas_set_num_threads", &set_threads},
                                     {"openblas_get_parallel", &get_parallel}};
    blas.loaded = dynamic_load(OPENBLAS_SONAME, symbols, COUNT_OF(symbols), &blas.error);
    if (!blas.loaded)
        return;
    set_threads(1);
    /* The serial build can hand one scratch buffer to two callers at once. */
    blas.reentrant = get_parallel() != OPENBLAS_SEQUENTIAL;
}

static bool blas_loaded(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load_blas);
    return blas.loaded;
}

void matrix_warn_if_slow(const Notes *notes) {
    if (!blas_loaded())
        note(notes, "training will be slow without OpenBLAS: %s", blas.error.message);
    else if (!blas.reentrant)
        note(notes, "threads must take turns in this OpenBLAS; libopenblas0-pthread is faster");
}

static void multiply_plain(bool turn_a, bool turn_b, size_t m, size_t n, size_t k, const float *a,
                           const float *b, float keep, float *c) {
    for (size_t i = 0; i < m; i++)
        for (size_t j = 0; j < n; j++) {
            float sum = keep != 0 ? keep * c[i * n + j] : 0;
            for (size_t l = 0; l < k; l++)
                sum += a[turn_a ? l * m + i : i * k + l] * b[turn_b ? j * k + l : l * n + j];
            c[i * n + j] = sum;
        }
}

static void multiply(CBLAS_TRANSPOSE turn_a, CBLAS_TRANSPOSE turn_b, size_t m, size_t n, size_t k,
                     const float *a, const float *b, float keep, float *c) {
    static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;
    if (!m || !n || !k || !blas_loaded()) {
        multiply_plain(turn_a == CblasTrans, turn_b == CblasTrans, m, n, k, a, b, keep, c);
        return;
    }
    size_t stride_a = turn_a == CblasNoTrans ? k : m, stride_b = turn_b == CblasNoTrans ? n : k;
    if (!blas.reentrant)
        pthread_mutex_lock(&turn);
    blas.sgemm(CblasRowMajor, turn_a, turn_b, (int)m, (int)n, (int)k, 1, a, (int)stride_a, b,
               (int)stride_b, keep, c, (int)n);
    if (!blas.reentrant)
        pthread_mutex_unlock(&turn);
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
