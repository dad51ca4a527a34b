/* Models were trained on these outcomes. If this fails, the core's behaviour has changed: put the
 * change behind a new switch, and turn that switch off here. See "Versions" in docs/core.md. */
#include "base/random.h"
#include "tests/uarch/programs.h"
#include "uarch/design/design_file.h"

#include <string.h>

enum { ROWS = 30000 };

static uint64_t fingerprint(const Program *program) {
    uint64_t hash = 0;
    for (size_t i = 0; i < program->count; i++) {
        uint64_t words[sizeof(Outcome) / sizeof(uint64_t)];
        Outcome seen = program->outcomes[i];
        seen.root_cause = 0; /* no network sees it */
        memcpy(words, &seen, sizeof words);
        for (size_t word = 0; word < COUNT_OF(words); word++)
            hash = hash_mix(hash + words[word]);
    }
    return hash;
}

static Design version_1_design(void) {
    Design design = design_default();
    design.core.line_operations = design.core.first_come_units = 0;
    return design;
}

static void outcomes_are_those_of_version_1(void **state) {
    (void)state;
    static const struct {
        int32_t fetch_width, rob_size;
        CacheShape l1, l2;
        uint64_t cycles, fingerprint;
    } pinned[PREDICTOR_KINDS] = {
        {2, 32, {128, 2}, {16384, 2}, 274565, 0x514ccc444081bf76U},
        {3, 96, {4096, 4}, {65536, 4}, 174717, 0x225cd46408bd8b18U},
        {4, 128, {65536, 8}, {4194304, 8}, 153754, 0x49a519c0a22c66a4U},
        {4, 64, {6144, 6}, {262144, 6}, 179288, 0x279a179b786f8a59U},
    };
    assert_int_equal(CORE_VERSION, 2);
    Program program = synthetic_program(1, ROWS);
    for (int predictor = 0; predictor < PREDICTOR_KINDS; predictor++) {
        Design design = version_1_design();
        design.branch_predictor = predictor;
        design.fetch_width = pinned[predictor].fetch_width;
        design.rob_size = pinned[predictor].rob_size;
        design.l1d = design.l1i = pinned[predictor].l1;
        design.l2 = pinned[predictor].l2;
        run_program(&program, &design);

        assert_int_equal(cycles_from(&program, 0), pinned[predictor].cycles);
        assert_int_equal(fingerprint(&program), pinned[predictor].fingerprint);
    }
    program_free(&program);
}

static void so_are_those_with_prefetchers_and_tlbs(void **state) {
    (void)state;
    static const struct {
        const char *key, *value;
        uint64_t cycles, fingerprint;
    } pinned[] = {
        {"core.l1d_prefetch_strides", "4", 164005, 0x3992201da43df67dU},
        {"core.l1d_prefetch_lines", "2", 158089, 0x277c77a4c3906609U},
        {"core.l2_prefetch_strides", "4", 144312, 0xbd9f46f047482ba8U},
        {"core.l2_prefetch_lines", "2", 143164, 0xcb3c22357acdefc7U},
        {"dtlb.entries", "8", 121625, 0x5ab18324b99e285dU},
        {"itlb.entries", "1", 122124, 0x40bdb183ec801c53U},
    };
    Program program = synthetic_program(1, ROWS);
    Design design = version_1_design();
    design.l1d = design.l1i = (CacheShape){.size = 4096, .assoc = 4};
    design.dtlb.assoc = design.itlb.assoc = 1;
    for (size_t i = 0; i < COUNT_OF(pinned); i++) { /* each adds to those before */
        Error error;
        assert_ok(design_set(&design, pinned[i].key, pinned[i].value, &error), &error);
        run_program(&program, &design);
        assert_int_equal(cycles_from(&program, 0), pinned[i].cycles);
        assert_int_equal(fingerprint(&program), pinned[i].fingerprint);
    }
    program_free(&program);
}

static void the_cycle_cores_are_those_of_version_2(void **state) {
    (void)state;
    static const struct {
        const char *path;
        uint64_t cycles, fingerprint;
    } pinned[] = {
        {SOURCE_FILE("configs/gem5-se.yaml"), 158233, 0xbe3e3aba6bb6902U},
        {SOURCE_FILE("configs/gem5-stdlib.yaml"), 146176, 0xfb233ce2af8e82cbU},
        {SOURCE_FILE("configs/cortex-a15.yaml"), 203999, 0x657df241572df1baU},
        {SOURCE_FILE("configs/neoverse-v2.yaml"), 178903, 0x7371acfc277a5856U},
        {SOURCE_FILE("configs/server.yaml"), 236001, 0x4964d598852583ddU},
    };
    Program program = synthetic_program(1, ROWS);
    for (size_t i = 0; i < COUNT_OF(pinned); i++) {
        Design design;
        Error error;
        assert_ok(design_load(pinned[i].path, &design, NULL, &error), &error);
        run_program(&program, &design);
        assert_int_equal(cycles_from(&program, 0), pinned[i].cycles);
        assert_int_equal(fingerprint(&program), pinned[i].fingerprint);
    }
    program_free(&program);
}

static void a_switch_that_a_stored_table_lacks_is_off(void **state) {
    (void)state;
    Design design = design_default();
    Error error;
    char *whole = design_format(&design, true, &error);
    assert_ok(whole, &error);
    CoreTable table = design.core;
    core_table_turn_off_unnamed(&table, whole);
    assert_memory_equal(&table, &design.core, sizeof table);
    core_table_turn_off_unnamed(&table, "core:\n  l2_latency: 20\n");
    assert_int_equal(table.wrong_path_loads, 0);
    assert_int_equal(table.issue_width, design.core.issue_width);
    free(whole);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(outcomes_are_those_of_version_1),
        cmocka_unit_test(so_are_those_with_prefetchers_and_tlbs),
        cmocka_unit_test(the_cycle_cores_are_those_of_version_2),
        cmocka_unit_test(a_switch_that_a_stored_table_lacks_is_off),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
