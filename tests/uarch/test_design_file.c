#include "base/random.h"
#include "tests/support/support.h"
#include "uarch/design/design_file.h"
#include "uarch/design/plugin.h"

#include <stdlib.h>
#include <string.h>

static Design parsed(const char *yaml) {
    Design design;
    Error error;
    assert_ok(design_parse(yaml, "d.yaml", &design, &error), &error);
    return design;
}

static void assert_same(const char *first, const char *second) {
    Design a = parsed(first);
    Design b = parsed(second);
    assert_true(design_equal(&a, &b));
}

static void assert_round_trips(const Design *design, bool whole_table) {
    Error error;
    char *yaml = design_format(design, whole_table, &error);
    assert_ok(yaml, &error);
    Design again = parsed(yaml);
    assert_true(design_equal(design, &again));
    assert_string_equal(design->name, again.name);
    free(yaml);
}

static void shipped_designs_are_found_by_name(void **state) {
    (void)state;
    Design design;
    Error error;
    assert_ok(design_load("A", &design, NULL, &error), &error);
    assert_int_equal(design.rob_size, 32);
    assert_int_equal(design.branch_predictor, PREDICTOR_LOCAL);
    assert_int_equal(design.l2.size, 256 << 10);
    assert_ok(design_load("C.yaml", &design, NULL, &error), &error);
    Design usual = design_default();
    assert_true(design_equal(&design, &usual));
    assert_false(design_load("Z", &design, NULL, &error));
    assert_error_contains(&error, "Z: no such file");
}

static void spellings_agree(void **state) {
    (void)state;
    assert_int_equal(parsed("l1d: {size: 32kB}").l1d.size, 32768);
    assert_same("l1d: {size: 32768}", "l1d:\n  size: 32 KiB");
    assert_same("l1d: {size: 32768}", "---\nL1D.Size: '32K'\n...\n---\n");
    assert_same("rob_size: 96", "rob-size: 96.0");
    assert_same("branch_predictor: tage_sc_l", "branch_predictor: TAGE_SC_L_8KB");
    assert_same("branch_predictor: bimode", "branch_predictor: BiModeBP");
    assert_same("core.wrong_path_loads: 0", "core: {wrong_path_loads: Off}");
    assert_same("l1d: &l1 {size: 8K, assoc: 2}\nl1i: *l1\nl2: {<<: *l1, size: 1M}",
                "{l1d.size: 8K, l1d.assoc: 2, l1i.size: 8K, l1i.assoc: 2, l2.size: 1M, "
                "l2.assoc: 2}");
}

static void encodings_agree(void **state) {
    (void)state;
    static const char utf16[] = "\xff\xfer\0o\0b\0_\0s\0i\0z\0e\0:\0 \0"
                                "7\0\r\0\n";
    const char *paths[] = {
        scratch_write("bom.yaml", "\xef\xbb\xbfrob_size: 7\r\n"),
        scratch_write("web.yaml", "rob_size:\u00a07\n"),
        scratch_write("latin.yaml", "# caf\xe9\nrob_size: 7\n"),
        scratch_write_bytes("wide.yaml", utf16, sizeof utf16),
    };
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        Design design;
        Error error;
        assert_ok(design_load(paths[i], &design, NULL, &error), &error);
        assert_int_equal(design.rob_size, 7);
    }
}

static void keep_note(void *context, const char *line) {
    error_set(context, "%s", line);
}

static void a_partial_file_says_what_it_borrowed(void **state) {
    (void)state;
    Design design;
    Error error;
    Error said = {""};
    const char *path = scratch_write("small.yaml", "fetch_width: 2\nl1d: {size: 8K, assoc: 2}\n");
    assert_ok(design_load(path, &design, &(Notes){keep_note, &said}, &error), &error);
    assert_error_contains(&said, "design C: rob_size, branch_predictor, l1i.size");
    assert_string_equal(design.name, "small");
    assert_int_equal(design.rob_size, 128);
}

static void extra_is_identity_but_its_spelling_is_not(void **state) {
    (void)state;
    assert_string_equal(parsed("extra:\n  b: 'x y' # why\n  a:\n  - 1\n  - {}").extra,
                        "{a: [1, {}], b: \"x y\"}");
    assert_same("name: a\nextra:", "name: b\nextra: {}");
    Design plain = parsed("name: a");
    Design more = parsed("extra: {issue_width: 2}");
    assert_false(design_equal(&plain, &more));
    assert_memory_equal(&plain.core, &more.core, sizeof plain.core);
}

static void awkward_text_round_trips(void **state) {
    (void)state;
    const char *const files[] = {
        "name: 'a: #b'\nextra: \"two\\nlines\\u2028\\x85\"",
        "name: \"caf\xc3\xa9\"\nextra: {'<<': [], '': '-', '-': '---'}",
        "name: '-'\nextra: '...'",
        "name: 'null'\nextra: [null, ~, '']",
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        Design design = parsed(files[i]);
        assert_true(design.extra[0] != 0);
        assert_round_trips(&design, false);
    }
}

static void any_design_round_trips(void **state) {
    (void)state;
    Random random = {1};
    for (int trial = 0, built = 0; built < 200; trial++) {
        Design design = design_default();
        for (size_t key = 0; key < BASIC_KEYS; key++) {
            KeyRange range = design_key_range(key);
            if (random_next(&random) % 2)
                design_put(&design, key,
                           range.least +
                               (int32_t)random_below(&random, range.most - range.least + 1));
        }
        Error error;
        if (design_check(&design, &error)) {
            assert_round_trips(&design, trial % 2);
            built++;
        }
    }
}

static void any_further_key_round_trips(void **state) {
    (void)state;
    Random random = {2};
    for (size_t key = BASIC_KEYS; key < design_key_count(); key++) {
        KeyRange range = design_key_range(key);
        uint64_t span = range.most == INT32_MAX ? 2 : (uint64_t)(range.most - range.least) + 1;
        int32_t value = range.least + (int32_t)random_below(&random, span);
        int32_t again;
        size_t found;
        Error error;
        assert_ok(design_find_key(design_key(key), &found, &error), &error);
        assert_int_equal(found, key);
        assert_ok(design_parse_value(key, design_format_value(key, value).text, &again, &error),
                  &error);
        assert_int_equal(again, value);
    }
    assert_true(design_key_count() < MAX_DESIGN_KEYS);
    for (PluginKind kind = 0; kind < PLUGIN_KINDS; kind++)
        for (size_t i = 0; i < plugin_count(kind); i++)
            assert_true(plugin_at(kind, i)->parameter_count <= MAX_PLUGIN_PARAMETERS);
}

static void presets_round_trip(void **state) {
    (void)state;
    const char *const names[] = {"gem5-se", "gem5-stdlib", "cortex-a15", "neoverse-v2", "server"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        Design design;
        Error error;
        assert_ok(design_load(names[i], &design, NULL, &error), &error);
        assert_true(design_needs_cycle_core(&design));
        assert_round_trips(&design, i % 2);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(shipped_designs_are_found_by_name),
        cmocka_unit_test(spellings_agree),
        cmocka_unit_test(encodings_agree),
        cmocka_unit_test(a_partial_file_says_what_it_borrowed),
        cmocka_unit_test(extra_is_identity_but_its_spelling_is_not),
        cmocka_unit_test(awkward_text_round_trips),
        cmocka_unit_test(any_design_round_trips),
        cmocka_unit_test(any_further_key_round_trips),
        cmocka_unit_test(presets_round_trip),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
