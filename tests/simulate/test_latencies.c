/* The network never undoes a latency, however far from its training. The first release's model knew
 * one value of each, and the shipped one knows a range. */
#include "attention/coverage.h"
#include "simulate/stages/cores.h"
#include "tests/support/simulation.h"
#include "tests/support/support.h"
#include "tests/support/synthetic.h"
#include "uarch/design/design_file.h"
#include "uarch/design/tuning.h"

#include <string.h>

static const char *const MODELS[] = {SOURCE_FILE("tests/data/release-1/any.h5"),
                                     SOURCE_FILE("models/any.h5")};

static Design preset(const char *name) {
    Design design;
    Error error;
    assert_ok(design_load(name, &design, NULL, &error), &error);
    return design;
}

static Model *stored_model(const char *path) {
    Error error;
    Model *model = model_load(path, &error);
    assert_ok(model, &error);
    return model;
}

static double cycles_of(const char *trace, const Model *model, const Design *design, Mode mode) {
    EngineOptions options = {.design = design, .model = model, .mode = mode};
    return simulate_file(trace, options).predicted.cycles;
}

static void a_chain_of_misses_takes_its_latency_each(void **state) {
    (void)state;
    enum { LOADS = 4000, LATENCY = 1000 };
    const uint32_t load_next = 0xf9400000, branch_back = 0x17ffffff; /* ldr x0, [x0]; b .-4 */
    static RawRow rows[2 * LOADS];
    for (uint64_t i = 0; i < LOADS; i++) {
        rows[2 * i] =
            (RawRow){.pc = 0x1000, .insn = load_next, .addr = 0x100000 + 64 * i, .size = 8};
        rows[2 * i + 1] = (RawRow){.pc = 0x1004, .insn = branch_back};
    }
    const char *trace = trace_of_rows("chase", rows, COUNT_OF(rows));
    Design designs[] = {design_default(), preset("gem5-se")};
    Error error;
    designs[0].core.dram_latency = LATENCY;
    assert_ok(design_set(&designs[1], "dram.backend_latency", "500ns", &error), &error);
    for (size_t i = 0; i < COUNT_OF(MODELS) * COUNT_OF(designs); i++) {
        Model *model = stored_model(MODELS[i / COUNT_OF(designs)]);
        const Design *design = &designs[i % COUNT_OF(designs)];
        double core = cycles_of(trace, NULL, design, MODE_REFERENCE);
        assert_true(core >= LOADS * LATENCY);
        assert_near(cycles_of(trace, model, design, MODE_FULL), core, 0.03 * core);
        assert_near(cycles_of(trace, model, design, MODE_SAMPLED), core, 0.03 * core);
        model_free(model);
    }
}

/* A later event can dodge a conflict, so even the core may gain a little. A later squash lets the
 * wrong path prefetch, which can gain much, so that is left out. */
static void assert_never_falls(const char *trace, const Model *model, Design design, size_t key,
                               int32_t factor) {
    const double anomaly = 0.01;
    design.core.wrong_path_loads = 0;
    KeyRange range = design_tuning_range(&design, key);
    double most = 0;
    for (int32_t value = range.least;; value = MIN(factor * value, range.most)) {
        design_put(&design, key, value);
        double cycles = cycles_of(trace, model, &design, MODE_FULL);
        if (cycles < most * (1 - anomaly))
            fail_msg("%s = %d: %.0f cycles after %.0f", design_key(key), value, cycles, most);
        most = MAX(most, cycles);
        if (value == range.most)
            return;
    }
}

static void cycles_never_fall_as_a_latency_grows(void **state) {
    (void)state;
    const char *trace = synthetic_trace("t", 1, 6000, 0, NULL);
    for (size_t i = 0; i < COUNT_OF(MODELS); i++) {
        Model *model = stored_model(MODELS[i]);
        size_t keys[MAX_TUNABLE_KEYS];
        Design design = design_default();
        design.dtlb = (TlbShape){64, 4};
        size_t count = design_tunable_keys(&design, ROLE_LATENCY, keys);
        assert_true(count >= 22);
        while (count--)
            assert_never_falls(trace, model, design, keys[count], 3);
        model_free(model);
    }
}

/* On so short a trace the cycle core's own total may fall, so the network is held to that. */
static void nor_is_one_undone_on_the_cycle_core(void **state) {
    (void)state;
    const char *trace = synthetic_trace("c", 1, 3000, 0, NULL);
    Model *model = stored_model(MODELS[1]);
    /* As a model whose corrections are kept on that core. */
    memcpy(model->info.cycle_shrinkage, model->info.shrinkage, sizeof model->info.shrinkage);
    Design usual = preset("gem5-se");
    Error error;
    assert_ok(design_set(&usual, "l3.size", "2MiB", &error), &error);
    size_t keys[MAX_TUNABLE_KEYS], count = design_tunable_keys(&usual, ROLE_LATENCY, keys);
    assert_true(count >= 20);
    double core = cycles_of(trace, NULL, &usual, MODE_REFERENCE);
    double correction = cycles_of(trace, model, &usual, MODE_FULL) - core;
    while (count--) {
        Design slow = usual;
        design_put(&slow, keys[count], design_tuning_range(&usual, keys[count]).most);
        assert_near(cycles_of(trace, model, &slow, MODE_FULL),
                    cycles_of(trace, NULL, &slow, MODE_REFERENCE) + correction, 0.04 * core);
    }
    model_free(model);
}

static void the_presets_need_one_core_and_no_warning(void **state) {
    (void)state;
    const char *const names[] = {"A",           "B",          "C",           "gem5-se",
                                 "gem5-stdlib", "cortex-a15", "neoverse-v2", "server"};
    Model *model = stored_model(MODELS[1]);
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        Design design = preset(names[i]);
        assert_false(cores_need_familiar(model, &design));
        assert_int_equal(coverage_strays(&model->info, &design).count, 0);
        assert_true(model_core_design(model, &design).core.line_operations);
    }
    model_free(model);
}

static void a_fitted_latency_moves_with_the_designs(void **state) {
    (void)state;
    Model *model = random_small_model(FEATURES_ALL, LABEL_TIMING);
    model->info.design.core.l2_latency = model->info.named_table.l2_latency + 6;
    Design design = design_default();
    for (design.core.l2_latency = 10; design.core.l2_latency < 30; design.core.l2_latency++)
        assert_int_equal(model_core_design(model, &design).core.l2_latency,
                         design.core.l2_latency + 6);
    model_free(model);
}

static void a_model_that_needs_no_core_still_feels_a_latency(void **state) {
    (void)state;
    const char *trace = synthetic_trace("p", 1, 6000, 0, NULL);
    unsigned labels = LABEL_TIMING | LABEL_MISPREDICT | LABEL_DLEVEL | LABEL_ILEVEL;
    Model *model = random_small_model(FEATURES_PAPER, labels);
    Design usual = design_default(), slow = usual;
    slow.core.dram_latency = 1000;
    double added = cycles_of(trace, NULL, &slow, MODE_REFERENCE) -
                   cycles_of(trace, NULL, &usual, MODE_REFERENCE);
    assert_near(cycles_of(trace, model, &slow, MODE_FULL),
                cycles_of(trace, model, &usual, MODE_FULL) + added, 0.001 * added);
    model_free(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_chain_of_misses_takes_its_latency_each),
        cmocka_unit_test(cycles_never_fall_as_a_latency_grows),
        cmocka_unit_test(nor_is_one_undone_on_the_cycle_core),
        cmocka_unit_test(the_presets_need_one_core_and_no_warning),
        cmocka_unit_test(a_fitted_latency_moves_with_the_designs),
        cmocka_unit_test(a_model_that_needs_no_core_still_feels_a_latency),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
