#include "attention/coverage.h"
#include "tests/support/support.h"

#include <stdio.h>
#include <stdlib.h>

static Design design_with(const char *key, const char *value) {
    Design design = design_default();
    Error error;
    assert_ok(design_set(&design, "l3.size", "4MiB", &error) &&
                  design_set(&design, key, value, &error) && design_check(&design, &error),
              &error);
    return design;
}

/* Trained on L3 latencies of 20 and 60. */
static ModelInfo *any_model(void) {
    static ModelInfo model;
    model = (ModelInfo){.features = FEATURES_ALL, .any_design = true, .design = design_default()};
    model.named_table = model.design.core;
    design_inputs(&model.design, model.design_low);
    design_inputs(&model.design, model.design_high);
    Design fast = design_with("l3.latency", "20"), slow = design_with("l3.latency", "60");
    latency_ranges_add(&model.latencies, &fast);
    latency_ranges_add(&model.latencies, &slow);
    return &model;
}

static void assert_held(const ModelInfo *model, const char *key, const char *value,
                        const char *held) {
    Design design = design_with(key, value), wanted = design_with(key, held);
    Design familiar = coverage_familiar_design(model, &design);
    if (!design_equal(&familiar, &wanted))
        fail_msg("%s = %s was not held to %s", key, value, held);
    assert_int_equal(coverage_strays(model, &design).count, strcmp(value, held) != 0);
}

static void only_a_latency_far_from_training_is_held(void **state) {
    (void)state;
    const ModelInfo *model = any_model();
    assert_held(model, "l3.latency", "90", "90");
    assert_held(model, "l3.latency", "500", "90");
    assert_held(model, "l3.latency", "2", "12");
    assert_held(model, "core.dram_latency", "1000", "133");
    assert_held(model, "core.fetch_to_decode", "9", "9");
    assert_held(model, "core.fetch_to_decode", "30", "9");
    assert_held(model, "latency.int_div", "200", "30");
    assert_held(model, "dram.frontend_latency", "900ns", "15ns");
    assert_held(model, "l2.prefetcher", "bop", "bop");
}

static void ranges_come_back_from_their_text(void **state) {
    (void)state;
    static char text[LATENCY_TEXT_BYTES];
    static LatencyRanges parsed;
    const LatencyRanges *ranges = &any_model()->latencies;
    Error error;
    assert_ok(latency_ranges_format(ranges, text, &error) &&
                  latency_ranges_parse(text, &parsed, &error),
              &error);
    assert_non_null(strstr(text, "\nl3.data_latency 20 60\n"));
    assert_memory_equal(&parsed, ranges, sizeof parsed);
    assert_ok(latency_ranges_parse("l4.latency 1 2\n", &parsed, &error), &error);
    assert_false(parsed.any);
    assert_false(latency_ranges_parse("l4.latency 1 2\nl3.data_latency 9 2\n", &parsed, &error));
    assert_error_contains(&error, "line 2");
}

static void keep_note(void *context, const char *message) {
    snprintf(context, 512, "%s", message);
}

static void the_warning_names_three_keys(void **state) {
    (void)state;
    Design design = design_with("l3.latency", "500");
    design.rob_size = 512;
    design.dtlb = (TlbShape){64, 4};
    design.core.l2_latency = 200;
    char said[512] = "";
    coverage_warn(any_model(), &design, &(Notes){keep_note, said});
    assert_string_equal(said,
                        "outside the range that the any-design model was trained on: "
                        "rob_size = 512, dtlb.entries = 64, core.l2_latency = 200 and 1 more");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_a_latency_far_from_training_is_held),
        cmocka_unit_test(ranges_come_back_from_their_text),
        cmocka_unit_test(the_warning_names_three_keys),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
