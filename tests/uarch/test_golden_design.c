/* A design file, as `tao calibrate` wrote it, keeps its meaning. The file is never updated. */
#include "tests/support/support.h"
#include "uarch/design/design_file.h"

static void every_key_keeps_its_name_and_its_unit(void **state) {
    (void)state;
    Error error;
    Design design;
    assert_ok(design_load(SOURCE_FILE("tests/data/design-1.yaml"), &design, NULL, &error), &error);
    assert_string_equal(design.name, "design-1");
    assert_int_equal(design.fetch_width, 3);
    assert_int_equal(design.rob_size, 80);
    assert_int_equal(design.branch_predictor, PREDICTOR_TAGE_SC_L);
    assert_true(design.l1d.size == 48 << 10 && design.l1d.assoc == 6);
    assert_true(design.l1i.size == 16 << 10 && design.l1i.assoc == 2);
    assert_true(design.l2.size == 2 << 20 && design.l2.assoc == 16);
    assert_true(design.dtlb.entries == 64 && design.dtlb.assoc == 8);
    assert_true(design.itlb.entries == 32 && design.itlb.assoc == 2);
    assert_int_equal(design.core.decode_width, 4);
    assert_int_equal(design.core.dram_latency, 120);
    assert_int_equal(design.core.wrong_path_loads, 0);
    assert_string_equal(design.extra, "{prefetcher: stride}");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_key_keeps_its_name_and_its_unit)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
