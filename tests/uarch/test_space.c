#include "tests/support/support.h"
#include "uarch/design/design_file.h"
#include "uarch/design/space.h"

static Space varied(const char *first, const char *second) {
    Space space = {.base = design_default()};
    Error error;
    assert_ok(space_vary(&space, first, &error) && space_vary(&space, second, &error), &error);
    return space;
}

static void the_papers_space_runs_from_design_a(void **state) {
    (void)state;
    Space space = {.base = design_default()};
    Design a;
    Error error;
    assert_ok(space_load("space", &space, &error) && design_load("A", &a, NULL, &error), &error);
    assert_int_equal(space_size(&space), 184320);
    Design first = space_design(&space, 0);
    assert_true(design_equal(&first, &a));
    for (uint64_t index = 0; index < 184320; index += 997) {
        size_t positions[SPACE_MAX_AXES];
        space_positions(&space, index, positions);
        assert_int_equal(space_index(&space, positions), index);
        Design design = space_design(&space, index);
        assert_ok(design_check(&design, &error), &error);
    }
}

static void the_last_axis_changes_fastest(void **state) {
    (void)state;
    Space space = varied("rob_size=64,32", " l1d.size = 16KiB, 32K,32768,8kB");
    assert_int_equal(space_size(&space), 6);
    assert_int_equal(space_design(&space, 2).l1d.size, 8192);
    assert_int_equal(space_design(&space, 2).rob_size, 64);
    assert_int_equal(space_design(&space, 3).rob_size, 32);
}

static void a_later_word_replaces_an_axis(void **state) {
    (void)state;
    Space space = varied("rob_size=1,2,3", "rob_size=8,9");
    assert_int_equal(space_size(&space), 2);
    Error error;
    assert_ok(space_parse("rob_size: 5\nfetch_width: [1, 2, 3]", "s.yaml", &space, &error), &error);
    assert_int_equal(space_size(&space), 3);
    assert_int_equal(space_design(&space, 2).rob_size, 5);
}

static void samples_are_distinct_and_can_be_built(void **state) {
    (void)state;
    Space space = varied("l1d.size=128,1K,2K", "l1d.assoc=1,2,4,8,16,32,64");
    uint64_t indices[32];
    size_t count = space_sample(&space, &(Random){3}, indices, COUNT_OF(indices));
    assert_int_equal(count, 2 + 5 + 6);
    uint32_t seen = 0;
    for (size_t i = 0; i < count; i++)
        seen |= 1U << indices[i];
    assert_int_equal(seen, 0x3 | 0x1f << 7 | 0x3f << 14);
}

static void samples_are_even(void **state) {
    (void)state;
    Space space = varied("rob_size=1,2,3", "fetch_width=1,2");
    Random random = {1};
    int drawn[6] = {0};
    for (int trial = 0; trial < 6000; trial++) {
        uint64_t index = 0;
        assert_int_equal(space_sample(&space, &random, &index, 1), 1);
        drawn[index]++;
    }
    for (int i = 0; i < 6; i++)
        assert_in_range(drawn[i], 880, 1120);
}

static void mistakes_are_named(void **state) {
    (void)state;
    static const char *const options[][2] = {
        {"rob_size", "is not KEY=V1,V2"},
        {"rob_size=32,,64", "rob_size has no value"},
        {"l1d.sise=1K", "did you mean 'l1d.size'"},
    };
    static const char *const files[][2] = {
        {"\nrob_size: []", "s.yaml: line 2: rob_size has no values"},
        {"rob_size: [[1]]", "flat list"},
        {"rob_size: 32, 64", "brackets: [32, 64]"},
    };
    Space space = {.base = design_default()};
    Error error;
    for (size_t i = 0; i < COUNT_OF(options); i++) {
        assert_false(space_vary(&space, options[i][0], &error));
        assert_error_contains(&error, options[i][1]);
        assert_false(space_parse(files[i][0], "s.yaml", &space, &error));
        assert_error_contains(&error, files[i][1]);
    }
    assert_int_equal(space.axis_count, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_papers_space_runs_from_design_a),
        cmocka_unit_test(the_last_axis_changes_fastest),
        cmocka_unit_test(a_later_word_replaces_an_axis),
        cmocka_unit_test(samples_are_distinct_and_can_be_built),
        cmocka_unit_test(samples_are_even),
        cmocka_unit_test(mistakes_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
