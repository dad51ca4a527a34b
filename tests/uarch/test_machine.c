/* What a design's keys come to, which core runs it, and which keys hide which. */
#include "tests/support/support.h"
#include "uarch/design/design_file.h"
#include "uarch/design/machine.h"
#include "uarch/design/space.h"
#include "uarch/design/tuning.h"

#include <string.h>

static const char listed_units[] = "queue1: {entries: 20, copies: 2}\n"
                                   "unit1: {count: 2, int_alu: 1, int_mult: 4, float_add: 7}\n"
                                   "unit2: {queue: 2, mem_read: 2, mem_write: 3}\n";

static Design parsed(const char *yaml) {
    Design design;
    Error error;
    assert_ok(design_parse(yaml, "d.yaml", &design, &error), &error);
    return design;
}

static const Machine *machine_of(Design design) {
    static Machine machine;
    design_resolve(&design, &machine);
    return &machine;
}

static Space varied(const char *yaml, const char *assignment) {
    Space space = {.base = parsed(yaml)};
    Error error;
    assert_ok(space_vary(&space, assignment, &error), &error);
    return space;
}

static void the_core_table_reaches_the_machine(void **state) {
    (void)state;
    const Machine *machine =
        machine_of(parsed("core: {decode_width: 3, l2_latency: 9, int_alus: 2, "
                          "simd_latency: 4, dram_latency: 99, dram_banks: 8, "
                          "l1d_prefetch_lines: 2, redirect_latency: 5}"));
    assert_true(machine->core.rename_width == 3 && machine->core.commit_to_fetch == 4);
    assert_int_equal(machine->caches[CACHE_L2].response_latency, 9);
    assert_int_equal(machine->queues[0].groups[0].count, 2);
    assert_int_equal(machine->queues[0].latency[OPCLASS_SIMD_FLOAT_MULT], 4);
    assert_int_equal(machine->dram.backend_latency, 10000 + 10 * 500);
    assert_int_equal(machine->dram.banks * machine->dram.ranks, 8);
    assert_string_equal(machine->caches[CACHE_L1D].prefetchers[0].plugin->name, "tagged");
    assert_true(!machine->caches[CACHE_L3].size && !machine->buses[BUS_L3].width);
}

static void the_isa_fills_what_the_design_leaves(void **state) {
    (void)state;
    Machine machine;
    Design design = design_default();
    design_resolve_for(&design, ISA_X86_64, &machine);
    assert_true(machine.core.tso && machine.branch.btb.shift == 0);
    design = parsed("core.tso: false\nbranch.shift: 2");
    design_resolve_for(&design, ISA_X86_64, &machine);
    assert_true(!machine.core.tso && machine.branch.btb.shift == 2);
}

static void only_a_real_change_needs_the_cycle_core(void **state) {
    (void)state;
    const char *const basic[] = {"rob_size: 64", "l3.size: 0", "clock: 2GHz\nl2.prefetcher: none",
                                 "l2.latency: 20\ndram.kind: ddr3_1600"};
    const char *const further[] = {"l3.size: 1MiB",        "core.model: cycle",
                                   "l2.size: 0",           "gem5: 25.1",
                                   "core.load_queue: 300", "branch_predictor: ltage"};
    for (size_t i = 0; i < COUNT_OF(basic); i++) {
        Design design = parsed(basic[i]);
        assert_false(design_needs_cycle_core(&design));
    }
    for (size_t i = 0; i < COUNT_OF(further); i++) {
        Design design = parsed(further[i]);
        assert_true(design_needs_cycle_core(&design));
    }
}

static void a_space_stays_on_one_core(void **state) {
    (void)state;
    const char *const axes[] = {"l3.size=0,6MiB", "core.load_queue=32,512", "rob_size=32,64"};
    for (size_t i = 0; i < COUNT_OF(axes); i++) {
        Space space = varied("name: x", axes[i]);
        Design first = space_design(&space, 0);
        assert_int_equal(design_needs_cycle_core(&first), i < 2);
    }
}

static void a_varied_key_is_never_hidden(void **state) {
    (void)state;
    Space space = varied("l2: {latency: 9, response_latency: 1}", "core.l2_latency=30,40");
    assert_int_equal(machine_of(space_design(&space, 1))->caches[CACHE_L2].response_latency, 40);
    space = varied("dram: {tcl: 99ns, channels: 2}", "dram.kind=ddr4_2400,simple");
    const Machine *machine = machine_of(space_design(&space, 0));
    assert_true(machine->dram.tcl == 14160 && machine->dram.channels == 2);
    space = varied(listed_units, "core.int_multiply_latency=6,7");
    assert_int_equal(machine_of(space_design(&space, 0))->queues[1].latency[OPCLASS_INT_MULT], 6);
    Error error;
    assert_false(space_vary(&space, "core.int_alus=1,2", &error));
    assert_error_contains(&error, "unit1.count");
}

static void a_class_with_no_unit_borrows_the_nearest(void **state) {
    (void)state;
    const Machine *machine = machine_of(parsed(listed_units));
    assert_int_equal(machine->queue_count, 3);
    assert_int_equal(machine->queues[0].latency[OPCLASS_SIMD_ALU], 7);
    assert_int_equal(machine->queues[0].latency[OPCLASS_INT_DIV], 20);
    assert_int_equal(machine->queues[2].latency[OPCLASS_FLOAT_MEM_WRITE], 3);
    assert_int_equal(machine->queues[2].latency[OPCLASS_INT_DIV], 0);
}

static bool is_tunable(Design design, KeyRole role, const char *name) {
    size_t keys[MAX_TUNABLE_KEYS];
    size_t count = design_tunable_keys(&design, role, keys);
    while (count && strcmp(design_key(keys[count - 1]), name) != 0)
        count--;
    return count;
}

static void calibration_gets_the_keys_that_are_in_force(void **state) {
    (void)state;
    assert_true(is_tunable(design_default(), ROLE_LATENCY, "core.l2_latency"));
    assert_false(is_tunable(design_default(), ROLE_LATENCY, "core.fetch_to_decode"));
    Design design = parsed("l2.latency: 9\nl3.size: 4MiB");
    assert_true(is_tunable(design, ROLE_LATENCY, "l2.latency"));
    assert_true(is_tunable(design, ROLE_LATENCY, "l3.latency"));
    assert_false(is_tunable(design, ROLE_LATENCY, "core.l2_latency"));
    assert_true(is_tunable(parsed(listed_units), ROLE_LATENCY, "unit1.int_mult"));
    assert_true(is_tunable(parsed(listed_units), ROLE_SIZE, "unit1.count"));
    assert_false(is_tunable(parsed(listed_units), ROLE_SIZE, "core.int_alus"));
}

static void further_keys_are_part_of_identity(void **state) {
    (void)state;
    Design plain = design_default();
    Design random = parsed("l2.policy: random");
    Design fifo = parsed("l2.policy: fifo");
    assert_int_equal(design_hash_further(&plain, 7), 7);
    assert_int_not_equal(design_hash_further(&random, 7), design_hash_further(&fifo, 7));
    assert_false(design_equal(&random, &fifo));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_core_table_reaches_the_machine),
        cmocka_unit_test(the_isa_fills_what_the_design_leaves),
        cmocka_unit_test(only_a_real_change_needs_the_cycle_core),
        cmocka_unit_test(a_space_stays_on_one_core),
        cmocka_unit_test(a_varied_key_is_never_hidden),
        cmocka_unit_test(a_class_with_no_unit_borrows_the_nearest),
        cmocka_unit_test(calibration_gets_the_keys_that_are_in_force),
        cmocka_unit_test(further_keys_are_part_of_identity),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
