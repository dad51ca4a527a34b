/* Neither threads nor the way that rows arrive change a result. */
#include "tests/support/simulation.h"
#include "tests/support/support.h"
#include "tests/support/synthetic.h"

enum { ROWS = 400123 };

static const char *path;
static Model *model;

static int set_up(void **state) {
    (void)state;
    path = synthetic_trace("repeatable.trace", 2, ROWS, 0, NULL);
    model = random_small_model(FEATURES_ALL, LABEL_TIMING | LABEL_MISPREDICT | LABEL_DLEVEL);
    return 0;
}

static int tear_down(void **state) {
    (void)state;
    model_free(model);
    return 0;
}

static void threads_change_nothing(void **state) {
    (void)state;
    for (Mode mode = MODE_FULL; mode < MODE_COUNT; mode++) {
        EngineOptions options = {.model = model, .mode = mode, .tolerance = 0.05};
        options.count = mode == MODE_SAMPLED ? ROWS : 70000;
        EngineResult alone = simulate_file(path, options);
        options.threads = 5;
        EngineResult together = simulate_file(path, options);
        assert_same_statistics(&together.predicted, &alone.predicted, 0);
        assert_int_equal(together.network_instructions, alone.network_instructions);
    }
}

static bool add_weight(void *context, const Observed *observed, Error *error) {
    (void)error;
    *(double *)context += observed->weight * (double)observed->count;
    return true;
}

static void a_sample_follows_its_seed_and_lies_near_full_mode(void **state) {
    (void)state;
    EngineResult full = simulate_file(path, (EngineOptions){.model = model, .warmup = 123});
    double rows = 0;
    EngineOptions options = {
        .model = model, .mode = MODE_SAMPLED, .warmup = 123, .tolerance = 0.02};
    EngineResult first = simulate_file(path, options);
    options.seed = 1;
    options.listener = (Listener){.context = &rows, .observe = add_weight};
    EngineResult second = simulate_file(path, options);

    assert_int_equal(first.mode, MODE_SAMPLED);
    assert_true(first.network_instructions < first.core_instructions);
    assert_true(first.core_instructions < first.predicted.instructions);
    assert_true(first.predicted.cycles != second.predicted.cycles);
    assert_true(first.sampling_error > 0 && first.sampling_error < 0.05);
    assert_near(first.predicted.cycles / full.predicted.cycles, 1, 0.04);
    assert_near(second.predicted.cycles / full.predicted.cycles, 1, 0.04);
    assert_near(rows / ROWS, 1, 0.35);
}

static bool feed(EngineOptions options, size_t rows, EngineResult *result, Error *error) {
    Design design = design_default();
    options.design = &design;
    TraceReader *reader = trace_open(path, false, error);
    Engine *engine = engine_create(&options, error);
    assert_ok(reader && engine, error);
    Slice slice;
    for (size_t fed = 0, step = 1; fed < rows; fed += slice.count, step = step * 5 % 7919) {
        assert_ok(trace_next(reader, MIN(step, rows - fed), &slice, error), error);
        assert_ok(engine_feed(engine, slice.rows, slice.count, error), error);
    }
    bool ok = engine_finish(engine, result, error);
    engine_free(engine);
    trace_close(reader);
    return ok;
}

static void feeding_rows_equals_reading_them(void **state) {
    (void)state;
    /* One window ends before the rows do, and one runs to their end. */
    const EngineOptions windows[] = {{.model = model, .skip = 77, .warmup = 300, .count = 33000},
                                     {.model = model, .skip = ROWS - 16100}};
    for (size_t i = 0; i < COUNT_OF(windows); i++) {
        Error error;
        EngineResult fed, read = simulate_file(path, windows[i]);
        assert_ok(feed(windows[i], ROWS, &fed, &error), &error);
        assert_same_statistics(&fed.predicted, &read.predicted, 0);
    }
}

static void too_few_rows_are_refused_at_the_end(void **state) {
    (void)state;
    Error error;
    EngineResult result;
    assert_false(feed((EngineOptions){.model = model}, 0, &result, &error));
    assert_error_contains(&error, "no instructions");
    assert_false(feed((EngineOptions){.model = model, .skip = 100}, 100, &result, &error));
    assert_error_contains(&error, "--skip 100 passes the trace's end");
    assert_false(feed((EngineOptions){.model = model, .warmup = 500}, 100, &result, &error));
    assert_error_contains(&error, "--warmup 500 passes the trace's end");
}

static void a_core_that_prefetches_is_never_only_warmed(void **state) {
    (void)state;
    Design design = design_default();
    design.core.l2_prefetch_lines = 1;
    EngineResult result = simulate_file(
        path, (EngineOptions){
                  .design = &design, .model = model, .mode = MODE_SAMPLED, .tolerance = 0.02});
    assert_int_equal(result.core_instructions, ROWS);
    assert_true(result.network_instructions < ROWS / 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(threads_change_nothing),
        cmocka_unit_test(a_core_that_prefetches_is_never_only_warmed),
        cmocka_unit_test(a_sample_follows_its_seed_and_lies_near_full_mode),
        cmocka_unit_test(feeding_rows_equals_reading_them),
        cmocka_unit_test(too_few_rows_are_refused_at_the_end),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
