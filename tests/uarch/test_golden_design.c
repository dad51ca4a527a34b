/* A design file of each version keeps its meaning. The files are never updated. */
#include "tests/support/support.h"
#include "uarch/design/design_file.h"
#include "uarch/design/machine.h"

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

static void version_2_keeps_its_names_and_its_units(void **state) {
    (void)state;
    Error error;
    Design design;
    Machine machine;
    assert_ok(design_load(SOURCE_FILE("tests/data/design-2.yaml"), &design, NULL, &error), &error);
    design_resolve(&design, &machine);
    assert_true(machine.gem5 == 25 && machine.clock == 333);
    assert_true(machine.core.squash_width == 0 && machine.core.fetch_to_decode == 3);
    assert_string_equal(machine.branch.predictor.plugin->name, "tournament");
    assert_true(machine.branch.btb.entries == 1024 && machine.branch.return_stack == 0);
    assert_int_equal(machine.queue_count, 3);
    assert_true(machine.queues[1].entries == 20 && machine.queues[2].entries == 12);
    assert_int_equal(machine.queues[1].latency[OPCLASS_INT_DIV], 9);
    assert_true(machine.queues[1].pipelined[OPCLASS_INT_DIV]);
    const CacheSpec *l2 = &machine.caches[CACHE_L2];
    assert_true(l2->tag_latency == 14 && l2->response_latency == 2 && l2->prefetcher_count == 2);
    assert_string_equal(l2->prefetchers[1].plugin->name, "bop");
    assert_int_equal(machine.caches[CACHE_L3].size, 6 << 20);
    assert_string_equal(machine.caches[CACHE_L3].policy.plugin->name, "rrip");
    assert_int_equal(machine.buses[BUS_MEMORY].clock, 1000);
    assert_true(machine.dram.channels == 2 && machine.dram.tcl == 15500 && machine.dram.tck == 833);
    assert_true(design.unmodelled_count == 1 && design.no_range);
    assert_string_equal(design.unmodelled[0].what, "SignaturePathPrefetcher");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_key_keeps_its_name_and_its_unit),
                                       cmocka_unit_test(version_2_keeps_its_names_and_its_units)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
