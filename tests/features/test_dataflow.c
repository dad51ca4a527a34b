#include "features/observation.h"
#include "tests/support/support.h"
#include "tests/support/synthetic.h"

#include <stdlib.h>

static const uint32_t ADD_X0_X1_X2 = 0x8b020020, MUL_X0_X0_X1 = 0x9b017c00, LDR_X0_X0 = 0xf9400000,
                      LDR_X4_X3 = 0xf9400064, LDR_X4_X3_POST = 0xf8408464,
                      LD1_LANE_V1_X15 = 0x4d4041e1;

enum { LONG = DATAFLOW_PATHS };

static Observation *observe(const char *path, size_t count, size_t slice_rows) {
    Error error;
    TraceReader *reader = trace_open(path, false, &error);
    ObservationBuilder *builder = observations_create(&error);
    Observation *observations = allocate(count, sizeof *observations, &error);
    assert_ok(reader && builder && observations, &error);
    Slice slice;
    for (size_t at = 0; at < count; at += slice.count) {
        assert_ok(trace_next(reader, MIN(slice_rows, count - at), &slice, &error), &error);
        observations_build(builder, &slice, observations + at);
    }
    observations_free(builder);
    trace_close(reader);
    return observations;
}

/* Steps for each row of one instruction run over and over, in the second half of the run. */
static double pace_of(uint32_t insn, uint64_t stride, size_t count, int path) {
    RawRow *rows = calloc(count, sizeof *rows);
    assert_non_null(rows);
    for (size_t i = 0; i < count; i++)
        rows[i] =
            (RawRow){0x1000, stride ? 0x100000 + stride * i : 0, insn, .size = stride ? 8 : 0};
    Observation *observations = observe(trace_of_rows("rows.trace", rows, count), count, count);
    double steps = 0;
    for (size_t i = count / 2; i < count; i++)
        steps += depth_of_code(observations[i].dataflow.growth[path]);
    free(observations);
    free(rows);
    return 2 * steps / (double)count;
}

static void independent_rows_keep_the_pace_and_a_chain_its_latency(void **state) {
    (void)state;
    assert_near(pace_of(ADD_X0_X1_X2, 0, 512, PATH_OPERATIONS), 0.5, 0);
    assert_near(pace_of(ADD_X0_X1_X2, 0, 512, LONG + PATH_OPERATIONS), 0.25, 0);
    assert_near(pace_of(MUL_X0_X0_X1, 0, 512, LONG + PATH_OPERATIONS), 3, 0);
    assert_near(pace_of(LDR_X4_X3_POST, 8, 512, LONG + PATH_OPERATIONS), 1, 0);
}

static void new_lines_overlap_as_far_as_the_window_and_the_limit_let_them(void **state) {
    (void)state;
    assert_near(pace_of(LDR_X0_X0, 64, 512, LONG + PATH_DISTANT), 132, 4);
    assert_near(pace_of(LDR_X4_X3, 64, 2048, PATH_DISTANT), 132.0 / SHORT_WINDOW, 0.2);
    assert_near(pace_of(LDR_X4_X3, 64, 2048, LONG + PATH_DISTANT), 132.0 / LONG_WINDOW, 0.1);
    assert_near(pace_of(LDR_X4_X3, 64, 2048, LONG + PATH_LOADS), 128.0 / 4, 1);
    assert_near(pace_of(LD1_LANE_V1_X15, 64, 2048, LONG + PATH_DISTANT), 4, 0.1);
}

/* Past 2^24 steps a float could no longer count them. */
static void a_long_run_loses_no_precision(void **state) {
    (void)state;
    assert_near(pace_of(LDR_X0_X0, 64, 300000, PATH_EVERYTHING),
                pace_of(LDR_X0_X0, 64, 512, PATH_EVERYTHING), 0);
}

static void slices_of_any_size_give_the_same(void **state) {
    (void)state;
    enum { ROWS = 6000 };
    const char *path = synthetic_trace("program.trace", 1, ROWS, 0, NULL);
    Observation *whole = observe(path, ROWS, ROWS), *cut = observe(path, ROWS, 7);
    assert_memory_equal(whole, cut, ROWS * sizeof *whole);
    free(whole);
    free(cut);
}

static void a_code_is_within_a_thirtieth(void **state) {
    (void)state;
    for (int quarters = 0; quarters < 8000; quarters++) {
        float steps = (float)quarters / 4;
        assert_near(depth_of_code(depth_code(steps)), steps, quarters < 31 ? 0 : steps / 30);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(independent_rows_keep_the_pace_and_a_chain_its_latency),
        cmocka_unit_test(new_lines_overlap_as_far_as_the_window_and_the_limit_let_them),
        cmocka_unit_test(a_long_run_loses_no_precision),
        cmocka_unit_test(slices_of_any_size_give_the_same),
        cmocka_unit_test(a_code_is_within_a_thirtieth)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
