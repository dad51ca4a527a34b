/* onednn_bench KERNEL TYPE: times a kernel's layers beside oneDNN's matrix products of the same
 * shapes, for results/kernels. TYPE is f32, bf16 or int8. It prints CSV: the shape, then the ns a
 * row of each.
 *
 * oneDNN is given every advantage: its inputs are already rounded, its weights laid out as it
 * likes, the best of three batch sizes and two orientations counts, and its attention has no
 * softmax. */
#include "attention/kernels/kernel.h"
#include "base/util.h"
#include "results/cpu_time.h"

#include <dnnl.h>
#include <stdio.h>
#include <stdlib.h>

enum { TRIES = 40, REPEATS = 8, MOST_ROWS = 2048, QUERIES = 16 };

static dnnl_engine_t engine;
static dnnl_stream_t stream;
static PartRows inputs, outputs;

typedef struct Types {
    dnnl_data_type_t left, right;
} Types;

static void check(dnnl_status_t status) {
    if (status == dnnl_success)
        return;
    fprintf(stderr, "onednn_bench: oneDNN failed with status %d\n", (int)status);
    exit(1);
}

static dnnl_memory_desc_t describe(dnnl_dim_t batch, dnnl_dim_t rows, dnnl_dim_t columns,
                                   dnnl_data_type_t type, bool any_layout) {
    dnnl_memory_desc_t description;
    const dnnl_dims_t sizes = {batch, rows, columns};
    dnnl_format_tag_t layout = any_layout ? dnnl_format_tag_any : batch > 1 ? dnnl_abc : dnnl_ab;
    check(dnnl_memory_desc_init_by_tag(&description, batch > 1 ? 3 : 2, sizes + (batch == 1), type,
                                       layout));
    return description;
}

static dnnl_memory_t filled_memory(const_dnnl_primitive_desc_t plan, dnnl_query_t which) {
    const dnnl_memory_desc_t *description = dnnl_primitive_desc_query_md(plan, which, 0);
    dnnl_memory_t memory;
    void *data;
    check(dnnl_memory_create(&memory, description, engine, DNNL_MEMORY_ALLOCATE));
    check(dnnl_memory_get_data_handle(memory, &data));
    memset(data, 0x3c,
           dnnl_memory_desc_get_size(description)); /* an ordinary number of every type */
    return memory;
}

/* The nanoseconds of `batch` products of [m x k] by [k x n]. */
static double time_onednn(Types types, dnnl_dim_t batch, dnnl_dim_t m, dnnl_dim_t k, dnnl_dim_t n,
                          bool fixed_right) {
    dnnl_memory_desc_t left = describe(batch, m, k, types.left, false),
                       right = describe(batch, k, n, types.right, fixed_right),
                       result = describe(batch, m, n, dnnl_f32, false);
    dnnl_matmul_desc_t product;
    dnnl_primitive_desc_t plan;
    dnnl_primitive_t primitive;
    check(dnnl_matmul_desc_init(&product, &left, &right, NULL, &result));
    check(dnnl_primitive_desc_create(&plan, &product, NULL, engine, NULL));
    check(dnnl_primitive_create(&primitive, plan));
    const dnnl_exec_arg_t arguments[] = {
        {DNNL_ARG_SRC, filled_memory(plan, dnnl_query_src_md)},
        {DNNL_ARG_WEIGHTS, filled_memory(plan, dnnl_query_weights_md)},
        {DNNL_ARG_DST, filled_memory(plan, dnnl_query_dst_md)}};
    double best = INFINITY;
    for (int try = 0; try < TRIES && (try < 2 || best < 2e5); try++) {
        double start = cpu_nanoseconds();
        for (int repeat = 0; repeat < REPEATS; repeat++)
            check(dnnl_primitive_execute(primitive, stream, COUNT_OF(arguments), arguments));
        check(dnnl_stream_wait(stream));
        best = fmin(best, (cpu_nanoseconds() - start) / REPEATS);
    }
    for (size_t i = 0; i < COUNT_OF(arguments); i++)
        check(dnnl_memory_destroy(arguments[i].memory));
    check(dnnl_primitive_destroy(primitive));
    check(dnnl_primitive_desc_destroy(plan));
    return best;
}

static void compare_layer(const Kernel *kernel, Types types, int in, int out) {
    static uint32_t words[ROUNDINGS * MAX_HIDDEN * MAX_HIDDEN];
    Dense dense = dense_pack(kernel->precision, inputs.channel[0], NULL, (size_t)in, (size_t)out,
                             &(uint32_t *){words});
    double ours = INFINITY, theirs = INFINITY;
    for (int try = 0; try < TRIES; try++) {
        double start = cpu_nanoseconds();
        kernel->multiply_rows(&dense, 0, (size_t)8 * REPEATS, &inputs, &outputs);
        ours = fmin(ours, (cpu_nanoseconds() - start) / (8 * REPEATS * PART_ROWS));
    }
    for (int rows = MOST_ROWS / 16; rows <= MOST_ROWS; rows *= 4)
        theirs = fmin(theirs, fmin(time_onednn(types, 1, rows, in, out, true),
                                   time_onednn(types, 1, out, in, rows, false)) /
                                  rows);
    printf("%d to %d,%.2f,%.2f\n", in, out, ours, theirs);
}

/* Each QUERIES rows share a dense block of the band, as in the kernels. */
static void compare_head(const Kernel *kernel, Types types) {
    static History history;
    static const float bias[LAGS];
    uint32_t lags[LAG_TABLE] = {0};
    fold_lags(kernel->precision, bias, lags);
    double ours = INFINITY;
    for (int try = 0; try < TRIES; try++) {
        double start = cpu_nanoseconds();
        for (int repeat = 0; repeat < REPEATS; repeat++)
            kernel->attend_rows(lags, &inputs, &history, &outputs);
        ours = fmin(ours, (cpu_nanoseconds() - start) / (REPEATS * PART_ROWS));
    }
    enum { BLOCKS = PART_ROWS / QUERIES, KEYS = CONTEXT + QUERIES };
    double scores = fmin(time_onednn(types, BLOCKS, QUERIES, HEAD_WIDTH, KEYS, false),
                         time_onednn(types, BLOCKS, KEYS, HEAD_WIDTH, QUERIES, false));
    double sums = fmin(time_onednn(types, BLOCKS, QUERIES, KEYS, HEAD_WIDTH, false),
                       time_onednn(types, BLOCKS, HEAD_WIDTH, KEYS, QUERIES, false));
    printf("one head,%.2f,%.2f\n", ours, (scores + sums) / PART_ROWS);
}

int main(int argc, char **argv) {
    CpuLevel level = argc == 3 ? cpu_level_named(argv[1]) : CPU_LEVELS;
    if (level == CPU_LEVELS) {
        fprintf(stderr, "usage: %s KERNEL f32|bf16|int8\n", argv[0]);
        return 2;
    }
    if (!cpu_has(level))
        return 0;
    Types types = !strcmp(argv[2], "int8")   ? (Types){dnnl_u8, dnnl_s8}
                  : !strcmp(argv[2], "bf16") ? (Types){dnnl_bf16, dnnl_bf16}
                                             : (Types){dnnl_f32, dnnl_f32};
    check(dnnl_engine_create(&engine, dnnl_cpu, 0));
    check(dnnl_stream_create(&stream, engine, dnnl_stream_default_flags));
    Random random = {1};
    for (size_t i = 0; i < MAX_HIDDEN; i++)
        for (size_t row = 0; row < PART_ROWS; row++)
            inputs.channel[i][row] = (float)random_normal(&random) / 2;
    static const int shapes[][2] = {{32, 32}, {32, 24}, {16, 32}, {64, 16}, {32, 8}};
    const Kernel *kernel = kernel_for(level, FEATURES_ALL);
    for (size_t i = 0; i < COUNT_OF(shapes); i++)
        compare_layer(kernel, types, shapes[i][0], shapes[i][1]);
    compare_head(kernel, types);
    return 0;
}
