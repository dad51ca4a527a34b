#include "tests/support/support.h"
#include "uarch/design/design_file.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void assert_refused(const char *yaml, const char *message) {
    Design design = {.rob_size = 7};
    Error error;
    assert_false(design_parse(yaml, "d.yaml", &design, &error));
    assert_error_contains(&error, "d.yaml: ");
    assert_error_contains(&error, message);
    assert_int_equal(design.rob_size, 7);
}

static void a_misspelt_key_suggests_the_nearest(void **state) {
    (void)state;
    assert_refused("name: x\nrob_szie: 96",
                   "line 2: unknown key 'rob_szie'; did you mean 'rob_size'");
    assert_refused("l1d:\n  size: 8K\n  ways: 2",
                   "line 3: unknown key 'l1d.ways'; did you mean 'l1d.assoc'");
    assert_refused("l1d_size: 8K", "'l1d.size'");
    assert_refused("issue_width: 2", "'core.issue_width'");
    assert_refused("exrta: {a: 1}", "did you mean 'extra'");
    assert_refused("victim_cache: true", "goes under extra:");
    assert_refused("l2: {size:1M}", "space after the colon");
}

static void a_key_is_given_once(void **state) {
    (void)state;
    assert_refused("rob_size: 32\nrob_size: 64", "line 2: 'rob_size' is given twice");
    assert_refused("l2: {size: 1M}\nL2.size: 2M", "'l2.size' is given twice");
    assert_refused("extra: {a: 1, a: 1}", "'a' is given twice");
    assert_refused("rob_size: 32\n---\nrob_size: 64", "line 3: a second document");
}

static void bad_values_name_their_key(void **state) {
    (void)state;
    assert_refused("rob_size:", "line 1: rob_size has no value");
    assert_refused("rob_size: 9.5", "not a whole number");
    assert_refused("core.dram_latency: 1.000", "not a whole number");
    assert_refused("rob_size: 0", "out of range (1 to 4096)");
    assert_refused("l2.size: 4096GiB", "out of range (0 to 512MiB)");
    assert_refused("rob_size: [32, 64]", "space file");
    assert_refused("l2: 1MiB", "write 'l2: {size: ...}'");
    assert_refused("branch_predictor: oracle", "unknown predictor");
    assert_refused("name: \"\\e[31m\"", "control character");
}

static void impossible_hardware_is_refused(void **state) {
    (void)state;
    assert_refused("l1d: {size: 32, assoc: 4}", "l1d: impossible cache");
    assert_refused("l2: {size: 383, assoc: 6}", "l2: impossible cache");
    assert_refused("dtlb: {entries: 2, assoc: 4}", "dtlb: impossible TLB");
    Design design;
    Error error;
    assert_ok(design_parse("l2: {size: 384, assoc: 6}", "d.yaml", &design, &error), &error);
}

static void further_keys_are_checked(void **state) {
    (void)state;
    assert_refused("clock: 3", "frequency with its unit");
    assert_refused("clock: 0GHz", "out of range (1MHz to 100GHz)");
    assert_refused("dram: {tcl: 14GHz}", "time with its unit");
    assert_refused("l2: {prefetcher: strde}", "unknown prefetcher 'strde'; choose none, ");
    assert_refused("l2.prefetcher: stride+stride", "each once");
    assert_refused("l2: {stride: {degre: 2}}", "did you mean 'l2.stride.degree'");
    assert_refused("l2: {stride: 2}", "l2.stride is a section");
    assert_refused("l2: {prefetcher: stride, stride: {entries: 65}}", "l2.stride: entries must be");
    assert_refused("dram.kind: ddr9", "unknown kind");
    assert_refused("dram.channels: 3", "not a power of two");
    assert_refused("gem5: 19", "choose 24.0 or 25.1");
    assert_refused("l3: {size: 512, assoc: 16}", "l3: impossible cache");
    assert_refused("line_size: 32\ncore.fetch_buffer: 64", "more than a line");
    assert_refused("core.squash_width: 0", "or unlimited");
    assert_refused("unit1: {count: 2, int_alu: 1}", "no unit runs mem_read");
    assert_refused("queue2: {entries: 8}", "queue2 feeds no unit");
    assert_refused("unmodelled: [{what: x}]", "has part, what and treated_as");
}

static void other_files_are_not_designs(void **state) {
    (void)state;
    assert_refused("# nothing\n", "is empty");
    assert_refused("```yaml\nrob_size: 96\n```\n", "remove the lines of ```");
    assert_refused("pc,insn\n1,2\n", "not a design");
    assert_refused("l2:\n\tsize: 1M", "line 2: not valid YAML");
    assert_refused("l2:\n\tsize: 1M", "not tabs");
}

static void a_later_version_is_named_before_its_new_keys(void **state) {
    (void)state;
    Design design;
    Error error;
    assert_ok(design_parse("format_version: 1\nrob_size: 7", "d", &design, &error), &error);
    assert_int_equal(design.rob_size, 7);
    assert_refused("cores: 2\nformat_version: 3", "line 2: format_version is '3'");
}

static void bombs_are_defused(void **state) {
    (void)state;
    enum { LENGTH = 500000 };
    char *text = calloc(LENGTH + 1, 1);
    assert_non_null(text);
    assert_refused(memset(text, '[', LENGTH), "nested too deep");
    assert_refused(memset(text, 'a', LENGTH), "too much text");

    int length = sprintf(text, "extra:\n- &a0 x\n");
    for (int i = 1; i < 12; i++)
        length += sprintf(text + length, "- &a%d [*a%d, *a%d, *a%d, *a%d]\n", i, i - 1, i - 1,
                          i - 1, i - 1);
    assert_refused(text, "too many values");
    length = sprintf(text, "extra:\n- &a0 x\n");
    for (int i = 1; i < 40; i++)
        length += sprintf(text + length, "- &a%d [*a%d]\n", i, i - 1);
    assert_refused(text, "nested too deep");
    assert_refused("extra: &a [*a]", "names no anchor");
    length = sprintf(text, "extra:\n");
    for (int i = 0; i < 300; i++)
        length += sprintf(text + length, "  key%d: value\n", i);
    assert_refused(text, "extra is too long");
    free(text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_misspelt_key_suggests_the_nearest),
        cmocka_unit_test(a_key_is_given_once),
        cmocka_unit_test(bad_values_name_their_key),
        cmocka_unit_test(impossible_hardware_is_refused),
        cmocka_unit_test(further_keys_are_checked),
        cmocka_unit_test(other_files_are_not_designs),
        cmocka_unit_test(a_later_version_is_named_before_its_new_keys),
        cmocka_unit_test(bombs_are_defused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
