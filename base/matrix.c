#include "base/matrix.h"

#include "base/dynamic.h"
#include "base/threads.h"
#include "base/util.h"

#include <cblas.h>
#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <sys/mman.h>

/* OpenBLAS maps a buffer of 128 MiB for each thread that is in it at once, and if it cannot, as
 * under `ulimit -v`, it tries for ever. */
enum { BUFFER_BYTES = 132 << 20 };

/* LAPACK's, as Fortran passes them: the last argument is the length of the first. */
typedef void PivotedCholesky(const char *triangle, const int *n, double *a, const int *stride,
                             int *pivots, int *rank, const double *tolerance, double *work,
                             int *status, size_t);
typedef void CholeskySolve(const char *triangle, const int *n, const int *columns, const double *a,
                           const int *stride, double *b, const int *b_stride, int *status, size_t);

static struct {
    __typeof__(cblas_sgemm) *sgemm;
    PivotedCholesky *dpstrf;
    CholeskySolve *dpotrs;
    bool loaded, reentrant, short_of_room;
    Error error;
} blas;

static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;

static bool has_room_for(int buffers) {
    void *maps[2 * MAX_THREADS];
    int count = 0;
    for (; count < buffers; count++) {
        maps[count] =
            mmap(NULL, BUFFER_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (maps[count] == MAP_FAILED)
            break;
    }
    for (int i = 0; i < count; i++)
        munmap(maps[i], BUFFER_BYTES);
    return count == buffers;
}

/* As it loads, OpenBLAS starts a thread with a buffer for each CPU that the caller may use. Setting
 * OPENBLAS_NUM_THREADS would stop that too, but races with other threads and reaches children. */
static bool load_on_one_cpu(const DynamicSymbol *symbols, size_t count) {
    cpu_set_t allowed, one;
    CPU_ZERO(&one);
    CPU_SET((size_t)MAX(sched_getcpu(), 0), &one);
    bool narrowed = sched_getaffinity(0, sizeof allowed, &allowed) == 0 &&
                    sched_setaffinity(0, sizeof one, &one) == 0;
    bool ok = dynamic_load(OPENBLAS_SONAME, symbols, count, &blas.error);
    if (narrowed)
        sched_setaffinity(0, sizeof allowed, &allowed);
    return ok;
}

/* Any solve maps a buffer, which OpenBLAS then keeps. */
static bool take_first_buffer(void) {
    if (!has_room_for(1))
        return FAIL(&blas.error, "its buffer of 128 MiB does not fit; raise `ulimit -v`");
    const int one = 1;
    int status;
    double unit = 1, solution = 1;
    blas.dpotrs("U", &one, &one, &unit, &one, &solution, &one, &status, 1);
    return true;
}

static void load_blas(void) {
    __typeof__(openblas_set_num_threads) *set_threads;
    __typeof__(openblas_get_parallel) *get_parallel;
    const DynamicSymbol symbols[] = {{"cblas_sgemm", &blas.sgemm},
                                     {"dpstrf_", &blas.dpstrf},
                                     {"dpotrs_", &blas.dpotrs},
                                     {"openblas_set_num_threads", &set_threads},
                                     {"openblas_get_parallel", &get_parallel}};
    if (!load_on_one_cpu(symbols, COUNT_OF(symbols)))
        return;
    set_threads(1);
    blas.loaded = take_first_buffer();
    blas.short_of_room = !has_room_for(2 * threads_available()); /* half is for the caller's data */
    /* The serial build can hand one scratch buffer to two callers at once. */
    blas.reentrant = get_parallel() != OPENBLAS_SEQUENTIAL && !blas.short_of_room;
}

static bool blas_loaded(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load_blas);
    return blas.loaded;
}

void matrix_warn_if_slow(const Notes *notes) {
    if (!blas_loaded())
        note(notes, "training will be slow without OpenBLAS: %s", blas.error.message);
    else if (blas.short_of_room)
        note(notes, "threads must take turns in OpenBLAS, for want of memory; raise `ulimit -v`");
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

/* OpenBLAS has quicker kernels for small products, which copy neither matrix. So long ones go in
 * pieces of this many rows. */
enum { PIECE_ROWS = 224, MOST_TRANSPOSED = 1 << 13 };

void matrix_multiply(size_t m, size_t n, size_t k, const float *a, const float *b, float keep,
                     float *c) {
    for (size_t row = 0; row < m; row += PIECE_ROWS)
        multiply(CblasNoTrans, CblasNoTrans, MIN(m - row, PIECE_ROWS), n, k, a + row * k, b, keep,
                 c + row * n);
}

/* Its kernel for a transposed `b` is slower than transposing a small one first. */
void matrix_multiply_nt(size_t m, size_t n, size_t k, const float *a, const float *b, float keep,
                        float *c) {
    if (m < PIECE_ROWS || n * k > MOST_TRANSPOSED) {
        multiply(CblasNoTrans, CblasTrans, m, n, k, a, b, keep, c);
        return;
    }
    float transposed[MOST_TRANSPOSED];
    for (size_t l = 0; l < k; l++)
        for (size_t j = 0; j < n; j++)
            transposed[l * n + j] = b[j * k + l];
    matrix_multiply(m, n, k, a, transposed, keep, c);
}

void matrix_multiply_tn(size_t m, size_t n, size_t k, const float *a, const float *b, float keep,
                        float *c) {
    for (size_t row = 0; row < k || !row; row += PIECE_ROWS)
        multiply(CblasTrans, CblasNoTrans, m, n, MIN(k - row, PIECE_ROWS), a + row * m, b + row * n,
                 row ? 1 : keep, c);
}

static void solve_pivoted(int n, double *a, double tolerance, double *b, int *pivots,
                          double *work) {
    const int one = 1;
    int rank = 0, status = 0;
    /* Our lower triangle by rows is Fortran's upper one by columns. */
    blas.dpstrf("U", &n, a, &n, pivots, &rank, &tolerance, work, &status, 1);
    for (int i = 0; i < n; i++)
        work[i] = i < rank ? b[pivots[i] - 1] : 0;
    blas.dpotrs("U", &rank, &one, a, &n, work, &n, &status, 1);
    for (int i = 0; i < n; i++)
        b[pivots[i] - 1] = work[i];
}

bool matrix_solve_semidefinite(size_t n, double *a, double tolerance, double *b, Error *error) {
    if (!n)
        return true;
    if (!blas_loaded())
        return FAIL(error, "this needs OpenBLAS: %s", blas.error.message);
    int *pivots = allocate(n, sizeof *pivots, error);
    double *work = pivots ? allocate(2 * n, sizeof *work, error) : NULL;
    bool ok = work != NULL;
    if (ok) {
        pthread_mutex_lock(&turn);
        solve_pivoted((int)n, a, tolerance, b, pivots, work);
        pthread_mutex_unlock(&turn);
    }
    free(work);
    free(pivots);
    return ok;
}
