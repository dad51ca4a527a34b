#include "base/threads.h"
#include "functrace/format/trace.h"
#include "tao.h"
#include "tests/support/support.h"

#include <math.h>
#include <stdio.h>

enum { ROWS = 20000, LOADED = 3 * TRACE_MAX_SLICE, THREADS = 3 };
#define TRACE SOURCE_FILE("examples/bfs.trace")

static TaoInstruction instructions[LOADED];
static TaoModel *model;

static int load(void **state) {
    (void)state;
    Error error;
    Slice slice;
    TraceReader *reader = trace_open(TRACE, false, &error);
    assert_ok(reader, &error);
    for (size_t done = 0; done < LOADED;) {
        assert_ok(trace_next(reader, TRACE_MAX_SLICE, &slice, &error), &error);
        for (const Row *row = slice.rows; row < slice.rows + slice.count; row++)
            instructions[done++] =
                (TaoInstruction){row->site->pc, row->addr, row->site->insn, row->size};
    }
    trace_close(reader);
    model = tao_model_open("B", NULL, NULL);
    return model == NULL;
}

static int unload(void **state) {
    (void)state;
    tao_model_close(model);
    return 0;
}

/* Returns 0 cycles on failure, since cmocka's assertions work on one thread only. */
static TaoResult feed(const TaoModel *to, const TaoOptions *options, size_t step) {
    TaoResult result = {0};
    TaoRun *run = tao_run_start(to, options, NULL);
    for (size_t done = 0; done < LOADED; done += step)
        tao_run_feed(run, instructions + done, MIN(step, LOADED - done), NULL);
    tao_run_finish(run, &result, NULL);
    tao_run_free(run);
    return result;
}

static void feeding_equals_reading_the_file(void **state) {
    (void)state;
    for (TaoMode mode = TAO_MODE_FULL; mode <= TAO_MODE_REFERENCE; mode += 2) {
        TaoOptions options = {.mode = mode, .skip = 100, .warmup = 900, .count = ROWS - 1000};
        TaoResult read;
        assert_true(tao_simulate(model, TRACE, &options, &read, NULL));
        assert_int_equal(read.mode, mode);
        assert_int_equal(read.total.instructions, ROWS - 1000);
        assert_true(read.total.cpi > 0.2 && read.total.branch_mpki > 0);
        for (size_t step = 1; step < ROWS; step *= 3001) {
            TaoResult fed = feed(model, &options, step);
            assert_memory_equal(&fed.total, &read.total, sizeof read.total);
        }
    }
}

static bool add_interval(void *context, const TaoStatistics *interval) {
    TaoStatistics *sum = context;
    sum->instructions += interval->instructions;
    sum->cycles += interval->cycles;
    return sum->instructions <= ROWS / 2;
}

static void intervals_sum_to_the_total_and_can_stop_the_run(void **state) {
    (void)state;
    TaoStatistics sum = {0};
    TaoOptions options = {
        .count = ROWS / 2, .interval = 3000, .on_interval = add_interval, .context = &sum};
    TaoResult result;
    TaoError error;
    assert_true(tao_simulate(model, TRACE, &options, &result, &error));
    assert_int_equal(sum.instructions, ROWS / 2);
    assert_near(sum.cycles, result.total.cycles, 0);
    assert_false(tao_simulate(model, TRACE, &options, &result, &error));
    assert_int_equal(error.code, TAO_ERROR_STOPPED);

    options.count = 0;
    TaoRun *run = tao_run_start(model, &options, &error);
    error.code = TAO_ERROR_FAILED;
    assert_false(tao_run_feed(run, instructions, LOADED, &error) &&
                 tao_run_finish(run, NULL, &error));
    assert_int_equal(error.code, TAO_ERROR_STOPPED);
    tao_run_free(run);
}

static void the_stack_sums_to_the_cpi(void **state) {
    (void)state;
    TaoStatistics total = feed(model, NULL, LOADED).total;
    TaoCpiStack part = total.cpi_stack;
    assert_true(part.base > 0 && part.memory > part.icache);
    assert_near(part.base + part.dependences + part.branch + part.icache + part.l2 + part.memory,
                total.cpi, 1e-9);
}

static TaoResult sample(double tolerance, uint64_t seed) {
    TaoOptions options = {
        .mode = TAO_MODE_SAMPLED, .count = 600000, .tolerance = tolerance, .seed = seed};
    TaoResult result;
    assert_true(tao_simulate(model, TRACE, &options, &result, NULL));
    return result;
}

static void the_tolerance_and_the_seed_steer_the_sample(void **state) {
    (void)state;
    TaoResult loose = sample(0.5, 1);
    assert_true(loose.sampling_error > 0);
    assert_true(loose.network_instructions < sample(0.01, 1).network_instructions);
    assert_true(loose.total.cycles != sample(0.5, 2).total.cycles);
}

static void open_and_feed(void *context, int index) {
    TaoModel *own = tao_model_open("B", tao_model_path(model), NULL);
    ((TaoResult *)context)[index] = feed(index == 0 ? own : model, NULL, 500);
    tao_model_close(own);
}

static void threads_open_and_share_models(void **state) {
    (void)state;
    TaoResult results[THREADS], alone = feed(model, NULL, 500);
    assert_true(alone.total.cycles > 0);
    threads_run(THREADS, open_and_feed, results);
    for (int i = 0; i < THREADS; i++)
        assert_memory_equal(&results[i].total, &alone.total, sizeof alone.total);
}

static void keep_line(void *context, const char *line) {
    snprintf(context, sizeof(TaoError), "%s", line);
}

static void other_isas_are_fed_with_their_bytes(void **state) {
    (void)state;
    enum { TURNS = 2000 };
    /* movsq, which reads a new line and writes another; vaddps ymm0, ymm0, ymm1; jmp back. */
    TaoEncodedInstruction loop[] = {{0x1001, 0x100000, 0x900000, 8, 8, {0x48, 0xa5}, 2},
                                    {0x1003, 0, 0, 0, 0, {0xc5, 0xfc, 0x58, 0xc1}, 4},
                                    {0x1007, 0, 0, 0, 0, {0xeb, 0xf8}, 2}};
    TaoError error;
    TaoResult result;
    char warning[sizeof error] = "";
    TaoOptions options = {.mode = TAO_MODE_REFERENCE, .on_warning = keep_line, .context = warning};
    TaoRun *run = tao_run_start(model, &options, NULL);
    for (int turn = 0; turn < TURNS; turn++, loop[0].address += 64, loop[0].address2 += 64)
        assert_true(tao_run_feed_encoded(run, TAO_ISA_X86_64, loop, COUNT_OF(loop), NULL));
    assert_false(tao_run_feed(run, instructions, 1, &error));
    assert_int_equal(error.code, TAO_ERROR_MISUSE);
    assert_true(tao_run_finish(run, &result, NULL));
    tao_run_free(run);
    assert_int_equal(result.isa, TAO_ISA_X86_64);
    assert_int_equal(result.total.instructions, TURNS * COUNT_OF(loop));
    assert_true(result.total.l1d_mpki > 300 && result.total.branch_mpki < 5);
    assert_int_equal(result.warning_count, 1);
    assert_contains(warning, "AVX");

    run = tao_run_start(model, &options, NULL);
    TaoEncodedInstruction cut = {.pc = 0x1002, .bytes = {0x13, 0x05}, .length = 2};
    assert_false(tao_run_feed_encoded(run, TAO_ISA_RISCV64, &cut, 1, &error));
    assert_contains(error.message, "0x1002: 2 bytes are not its length");
    tao_run_free(run);
}

static void a_recording_tells_what_it_left_out(void **state) {
    (void)state;
    TaoResult result;
    TaoOptions options = {.mode = TAO_MODE_REFERENCE};
    assert_true(
        tao_simulate(model, SOURCE_FILE("tests/data/golden-2.trace"), &options, &result, NULL));
    assert_int_equal(result.isa, TAO_ISA_X86_64);
    assert_int_equal(result.exit_status, 7);
    assert_true(result.warning_count >= 2);
    assert_int_equal(result.total.instructions, 1990); /* its marked region */
}

static void failures_are_values(void **state) {
    (void)state;
    TaoError error;
    assert_null(tao_model_open("B", scratch_write("text.h5", "no model"), &error));
    assert_error_contains(&error, "text.h5");
    assert_false(tao_simulate(model, "missing.trace", NULL, NULL, &error));
    assert_error_contains(&error, "missing.trace");
    assert_int_equal(error.code, TAO_ERROR_FAILED);
    assert_null(tao_run_start(NULL, NULL, &error));
    assert_int_equal(error.code, TAO_ERROR_MISUSE);
    assert_null(tao_run_start(model, &(TaoOptions){.tolerance = NAN}, &error));
    assert_error_contains(&error, "tolerance");
    assert_null(tao_run_start(model, &(TaoOptions){.reserved[15] = 1}, &error));
    assert_error_contains(&error, "reserves");
    assert_null(tao_run_start(model, &(TaoOptions){.mode = (TaoMode)9}, &error));
    assert_error_contains(&error, "not a mode");

    TaoRun *run = tao_run_start(model, NULL, &error);
    assert_true(tao_run_feed(run, instructions, 1, &error));
    assert_true(tao_run_finish(run, NULL, &error));
    assert_false(tao_run_feed(run, instructions, 1, &error));
    assert_false(tao_run_finish(run, NULL, &error));
    assert_error_contains(&error, "has finished");
    assert_int_equal(error.code, TAO_ERROR_MISUSE);
    tao_run_free(run);

    run = tao_run_start(model, NULL, &error);
    assert_false(tao_run_feed(run, &(TaoInstruction){.pc = 64, .size = UINT32_MAX}, 1, &error));
    assert_error_contains(&error, "the instruction at 0x40");
    assert_false(tao_run_finish(run, NULL, &error));
    tao_run_free(run);

    run = tao_run_start(model, NULL, &error);
    assert_false(tao_run_feed(run, &(TaoInstruction){.pc = 65}, 1, &error));
    assert_error_contains(&error, "not a multiple of 4");
    tao_run_free(run);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(feeding_equals_reading_the_file),
        cmocka_unit_test(intervals_sum_to_the_total_and_can_stop_the_run),
        cmocka_unit_test(the_stack_sums_to_the_cpi),
        cmocka_unit_test(the_tolerance_and_the_seed_steer_the_sample),
        cmocka_unit_test(threads_open_and_share_models),
        cmocka_unit_test(other_isas_are_fed_with_their_bytes),
        cmocka_unit_test(a_recording_tells_what_it_left_out),
        cmocka_unit_test(failures_are_values),
    };
    return cmocka_run_group_tests(tests, load, unload);
}
