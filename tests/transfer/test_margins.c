#include "tests/support/support.h"
#include "transfer/margins.h"
#include "transfer/shrinkage.h"

#include <stdio.h>

enum { MOST_RUNS = 64 };

/* One window to a run, each predicted at 100 cycles. */
typedef struct Runs {
    size_t count;
    char paths[MOST_RUNS][16];
    Source sources[MOST_RUNS];
    Window windows[MOST_RUNS];
    Score scores[MOST_RUNS];
    ModelInfo model;
} Runs;

static Runs runs;

static void add_run(int program, Isa isa, double truth, bool held_out) {
    size_t i = runs.count++;
    snprintf(runs.paths[i], sizeof *runs.paths, "%zu/%d.trace", i, program);
    runs.sources[i] =
        (Source){runs.paths[i], .isa = isa, .truth = {.cycles = truth}, .core = {.cycles = 100}};
    runs.windows[i].source = &runs.sources[i];
    runs.windows[i].held_out = held_out;
    runs.scores[i] = held_out ? (Score){1, .predicted = {100}, .truth = {truth}} : (Score){0};
}

static const double *calibrated(void) {
    Examples examples = {.sources = runs.sources,
                         .source_count = runs.count,
                         .windows = runs.windows,
                         .window_count = runs.count,
                         .whole_programs_held_out = true};
    Error error;
    assert_ok(margins_calibrate(&examples, runs.scores, &runs.model, &error), &error);
    return runs.model.margins;
}

static int forget_runs(void **state) {
    (void)state;
    runs.count = 0;
    runs.model.any_design = false;
    runs.model.features = FEATURES_ALL;
    return 0;
}

static void the_rank_counts_programs_and_not_runs(void **state) {
    (void)state;
    for (int program = 1; program <= 19; program++)
        add_run(program, ISA_AARCH64, 100 + program, true);
    assert_near(calibrated()[ISA_AARCH64], 0.18, 1e-9);
    for (int design = 0; design < 40; design++)
        add_run(1, ISA_AARCH64, 101, true);
    assert_near(calibrated()[ISA_AARCH64], 0.18, 1e-9);
    assert_near(runs.model.cpi_margin, 0.18, 1e-9);
    assert_near(runs.model.margins[ISA_X86_64], 0, 0);
}

static void a_few_programs_stretch_the_worst_and_fewer_give_nothing(void **state) {
    (void)state;
    for (int run = 0; run < 30; run++)
        add_run(run % 3, ISA_AARCH64, 102, true);
    assert_near(calibrated()[ISA_AARCH64], 0, 0);
    add_run(3, ISA_AARCH64, 96, true);
    assert_near(calibrated()[ISA_AARCH64], 0.06, 1e-9);
}

static void a_worse_isa_gets_a_wider_range_and_a_better_one_no_narrower(void **state) {
    (void)state;
    for (int program = 0; program < 40; program++)
        add_run(program, ISA_AARCH64, 102, true);
    add_run(0, ISA_X86_64, 110, true);
    add_run(0, ISA_RISCV64, 101, true);
    const double *margins = calibrated();
    assert_near(margins[ISA_AARCH64], 0.02, 1e-9);
    assert_near(margins[ISA_X86_64], 0.1, 1e-9);
    assert_near(margins[ISA_RISCV64], 0.02, 1e-9);
}

static void only_an_any_design_model_counts_its_cores_errors(void **state) {
    (void)state;
    for (int program = 0; program < 40; program++)
        add_run(program, ISA_AARCH64, program < 20 ? 101 : 105, program < 20);
    assert_near(calibrated()[ISA_AARCH64], 0.01, 1e-9);
    runs.model.any_design = true;
    assert_near(calibrated()[ISA_AARCH64], 0.05, 1e-9);
}

/* The core says 100. The network is right on the timestamp core, and only adds noise on the other.
 */
static void an_any_design_model_keeps_a_correction_only_where_it_helps(void **state) {
    (void)state;
    for (int run = 0; run < 8; run++) {
        add_run(run, ISA_AARCH64, run % 2 ? 100 : 104, true);
        runs.sources[run].cycle_core = run % 2;
        runs.sources[run].labels = LABEL_TIMING;
        runs.scores[run].core[METRIC_CYCLES] = 100;
        runs.scores[run].predicted[METRIC_CYCLES] = 104;
    }
    Examples examples = {.windows = runs.windows, .window_count = runs.count};
    Validation validation;
    Error error;
    runs.model.any_design = true;
    assert_ok(shrinkage_settle(&examples, runs.scores, 0, &runs.model, &validation, &error),
              &error);
    assert_near(model_shrinkage(&runs.model, false)[METRIC_CYCLES], 0, 0);
    assert_near(model_shrinkage(&runs.model, true)[METRIC_CYCLES], 1, 0);
    assert_near(validation.error[METRIC_CYCLES], 0, 1e-9);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(the_rank_counts_programs_and_not_runs, forget_runs),
        cmocka_unit_test_setup(a_few_programs_stretch_the_worst_and_fewer_give_nothing,
                               forget_runs),
        cmocka_unit_test_setup(a_worse_isa_gets_a_wider_range_and_a_better_one_no_narrower,
                               forget_runs),
        cmocka_unit_test_setup(only_an_any_design_model_counts_its_cores_errors, forget_runs),
        cmocka_unit_test_setup(an_any_design_model_keeps_a_correction_only_where_it_helps,
                               forget_runs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
