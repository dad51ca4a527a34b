#include "tests/support/examples.h"
#include "tests/support/support.h"
#include "tests/support/synthetic.h"
#include "transfer/data/holdout.h"
#include "transfer/validation.h"

#include <stdlib.h>

static void windows_hold_every_cycle_and_their_lead(void **state) {
    (void)state;
    enum { ROWS = 10 * WINDOW_ROWS + 5 };
    Examples examples = synthetic_examples(ROWS, 1, EVERY_LABEL);
    RawRow *rows = synthetic_rows(1, ROWS);
    Label *labels = synthetic_labels(rows, ROWS);
    uint64_t cycles = 0;
    for (const Window *w = examples.windows; w < examples.windows + examples.window_count; w++)
        for (size_t row = 0; row < w->count; row++)
            cycles += w->targets[row].retire_step;
    assert_int_equal(cycles, labels[ROWS - 1].retire);
    assert_memory_equal(examples.windows[1].outcomes, examples.windows[0].outcomes + WINDOW_ROWS,
                        WINDOW_LEAD * sizeof(Outcome));
    assert_int_equal(examples_count(&examples).held_out_rows, 2 * WINDOW_ROWS);
    free(rows), free(labels);
    examples_free(&examples);
}

static void duplicate_windows_keep_their_weight(void **state) {
    (void)state;
    enum { WINDOWS = 20, ROWS = WINDOWS * WINDOW_ROWS };
    static RawRow loop[ROWS];
    for (size_t i = 0; i < ROWS; i++) /* add x0, x0, #1, and a branch back */
        loop[i] = (RawRow){.pc = 0x1000 + i % 2 * 4, .insn = i % 2 ? 0x17ffffff : 0x91000400};
    Design design = design_default();
    LabelledTrace trace = {trace_of_rows("loop.trace", loop, ROWS), 0};
    ExampleRequest request = {
        .traces = &trace, .trace_count = 1, .designs = &design, .core_teaches = true, .threads = 1};
    Examples examples;
    Error error;
    assert_ok(examples_load(&request, &examples, &error), &error);
    uint32_t weight = 0, distinct = 0;
    for (const Window *w = examples.windows; w < examples.windows + WINDOWS; w++) {
        weight += w->weight * !w->held_out;
        distinct += w->weight && !w->held_out;
    }
    assert_int_equal(weight, 16);
    assert_in_range(distinct, 2, 4);
    examples_free(&examples);
}

static void a_program_is_left_out_for_all_its_designs(void **state) {
    (void)state;
    const LabelledTrace traces[] = {{"x/e.A.trace", 0}, {"a.trace", 0}, {"b.trace", 0},
                                    {"c.trace", 0},     {"d.trace", 0}, {"ee.trace", 0},
                                    {"y/e.B.trace", 1}};
    ExampleRequest request = {.traces = traces, .trace_count = COUNT_OF(traces)};
    bool held_out[COUNT_OF(traces)] = {0};
    Error error;
    assert_ok(holdout_choose(&request, held_out, &error), &error);
    assert_memory_equal(held_out, ((bool[]){1, 0, 0, 0, 0, 0, 1}), sizeof held_out);
}

static void a_limit_on_what_is_left_out_spares_the_rest(void **state) {
    (void)state;
    const uint64_t rows = (uint64_t)8 * WINDOW_ROWS;
    const LabelledTrace traces[] = {{synthetic_trace("a.trace", 1, rows, EVERY_LABEL, NULL), 0},
                                    {synthetic_trace("b.trace", 2, rows, EVERY_LABEL, NULL), 0}};
    ExampleRequest request = {.traces = traces,
                              .trace_count = 2,
                              .leave_out = "b",
                              .most_held_out = rows / 4,
                              .threads = 1};
    Examples examples;
    Error error;
    assert_ok(examples_load(&request, &examples, &error), &error);
    assert_int_equal(examples_count(&examples).held_out_rows, rows / 4);
    assert_int_equal(examples_count(&examples).training_rows, rows);
    examples_free(&examples);
}

static void shrinkage_takes_back_what_overshoots(void **state) {
    (void)state;
    Examples examples = synthetic_examples(WINDOW_ROWS, 1, EVERY_LABEL);
    const Score score = {
        .loss = 1, .truth = {100, 10, 10}, .core = {90, 8, 10}, .predicted = {110, 9, 14}};
    float shrinkage[MAIN_METRICS] = {0};
    Validation validation;
    Error error;
    assert_ok(validation_choose_shrinkage(&examples, &score, 0.1F, shrinkage, &error) &&
                  validation_summarise(&examples, &score, shrinkage, &validation, &error),
              &error);
    assert_memory_equal(shrinkage, ((float[]){0.5F, 0, 0.75F, 0, 0}), sizeof shrinkage);
    assert_near(validation.error[METRIC_CYCLES], 0, 1e-9);
    assert_near(validation.error[METRIC_L1D], 10, 1e-9);
    examples_free(&examples);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(windows_hold_every_cycle_and_their_lead),
        cmocka_unit_test(duplicate_windows_keep_their_weight),
        cmocka_unit_test(a_program_is_left_out_for_all_its_designs),
        cmocka_unit_test(a_limit_on_what_is_left_out_spares_the_rest),
        cmocka_unit_test(shrinkage_takes_back_what_overshoots)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
