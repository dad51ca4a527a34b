/* The caches, MSHRs, DRAM and TLBs, through the core. */
#include "tests/uarch/programs.h"

enum { ROUNDS = 256, PAGE = 4096 };

/* Loads `lines` lines, `stride` bytes apart, round and round. Each may depend on the one before. */
static Program walk(int lines, uint64_t stride, bool dependent) {
    Program program = program_begin(2 * (size_t)ROUNDS);
    for (int round = 0; round < ROUNDS; round++) {
        emit_access(&program, dependent ? LDR(1, 1) : LDR(1, 0),
                    DATA + (uint64_t)(round % lines) * stride, 8);
        emit_jump(&program, CODE);
    }
    return program;
}

static double walk_cycles(const Design *design, int lines, uint64_t stride, bool dependent) {
    Program program = walk(lines, stride, dependent);
    double cycles = round_cycles(&program, design, ROUNDS);
    program_free(&program);
    return cycles;
}

static Design one_set_design(int ways) {
    Design design = steady_design();
    design.l1d = (CacheShape){ways * LINE_BYTES, ways};
    return design;
}

static void six_ways_hold_six_lines_and_not_seven(void **state) {
    (void)state;
    Design design = one_set_design(6);
    assert_near(walk_cycles(&design, 6, LINE_BYTES, true), 3, 0.05);
    assert_near(walk_cycles(&design, 7, LINE_BYTES, true), 27, 0.05);
}

static void sets_need_not_be_a_power_of_two(void **state) {
    (void)state;
    Design design = steady_design();
    design.l1d = (CacheShape){3 * LINE_BYTES, 1};
    assert_near(walk_cycles(&design, 3, LINE_BYTES, true), 3, 0.05);
    assert_near(walk_cycles(&design, 2, 3 * (uint64_t)LINE_BYTES, true), 27, 0.05);
}

static void mshrs_limit_the_misses_in_flight(void **state) {
    (void)state;
    Design design = one_set_design(2);
    assert_near(walk_cycles(&design, 32, LINE_BYTES, false), 26 / 4.0, 0.3);
    design.core.l1d_mshrs = 2;
    assert_near(walk_cycles(&design, 32, LINE_BYTES, false), 26 / 2.0, 0.3);
}

static void another_row_of_a_bank_costs_a_precharge_and_an_activation(void **state) {
    (void)state;
    Design design = steady_design();
    design.core.dram_row_accesses = 1024;
    design.core.dram_row_lines = 1024;
    double open_row = walk_cycles(&design, ROUNDS, LINE_BYTES, true);
    assert_near(open_row, 136, 0.5);
    design.core.dram_row_lines = design.core.dram_banks = 1;
    assert_near(walk_cycles(&design, ROUNDS, LINE_BYTES, true) - open_row, 27 + 28, 0.5);
}

static void the_memory_bus_limits_a_stream(void **state) {
    (void)state;
    Design design = steady_design();
    design.core.dram_burst_latency = 60;
    assert_in_range(walk_cycles(&design, ROUNDS, LINE_BYTES, false), 60, 70);
}

static void a_tlb_miss_costs_a_walk(void **state) {
    (void)state;
    Design design = steady_design();
    design.dtlb = (TlbShape){4, 4};
    assert_near(walk_cycles(&design, 4, PAGE, true), 3, 0.05);
    assert_near(walk_cycles(&design, 5, PAGE, true), 3 + 30, 0.05);
}

static void an_access_joins_a_miss_in_flight(void **state) {
    (void)state;
    Design design = steady_design();
    Program program = program_begin(3);
    emit_access(&program, LDR(1, 0), DATA, 8);
    emit_access(&program, LDR(2, 0), DATA + 8, 8);
    emit_access(&program, LDR(3, 2), DATA + 16, 8);
    run_program(&program, &design);
    assert_int_equal(program.outcomes[0].dlevel, LEVEL_MEMORY);
    assert_int_equal(program.outcomes[1].dlevel, LEVEL_L2);
    assert_int_equal(program.outcomes[1].retire_step, 2);
    assert_int_equal(program.outcomes[2].dlevel, LEVEL_L1);
    program_free(&program);
}

static void a_prefetch_retires_at_once_and_brings_its_line(void **state) {
    (void)state;
    Design design = steady_design();
    Program program = program_begin(14);
    size_t prefetch = emit_access(&program, PRFM(0), DATA, 8);
    for (int i = 0; i < 12; i++)
        emit(&program, UDIV(1, 1));
    size_t load = emit_access(&program, LDR(2, 1), DATA, 8);
    run_program(&program, &design);
    assert_int_equal(program.outcomes[prefetch].dlevel, LEVEL_L2);
    assert_int_equal(program.outcomes[prefetch].execution, 3);
    assert_int_equal(program.outcomes[load].dlevel, LEVEL_L1);
    program_free(&program);
}

static double store_stream_cycles(const Design *design, uint64_t stride) {
    enum { STORES = 4096 };
    Program program = program_begin(2 * (size_t)STORES);
    for (uint64_t i = 0; i < STORES; i++) {
        emit_access(&program, STR(1, 0), DATA + i * stride, 8);
        emit_jump(&program, CODE);
    }
    double cycles = round_cycles(&program, design, STORES);
    program_free(&program);
    return cycles;
}

static void write_backs_slow_a_stream_of_stores(void **state) {
    (void)state;
    Design design = one_set_design(4);
    double kept = store_stream_cycles(&design, LINE_BYTES);
    design.l2.size = 16 * 1024;
    assert_true(store_stream_cycles(&design, LINE_BYTES) > kept + 3);
}

static void a_line_that_stores_cover_at_once_is_not_read(void **state) {
    (void)state;
    Design design = steady_design();
    uint32_t waits[2];
    for (int covered = 0; covered < 2; covered++) {
        Program program = program_begin(10);
        emit(&program, UDIV(2, 2)); /* so that the stores commit together */
        for (int i = 0; i < 7 + covered; i++)
            emit_access(&program, STR(1, 0), DATA + 8 * (uint64_t)i, 8);
        size_t barrier = emit(&program, DMB);
        run_program(&program, &design);
        waits[covered] = program.outcomes[barrier].retire_step;
        program_free(&program);
    }
    assert_true(waits[0] > 130);
    assert_in_range(waits[1], 50, 65);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(six_ways_hold_six_lines_and_not_seven),
        cmocka_unit_test(sets_need_not_be_a_power_of_two),
        cmocka_unit_test(mshrs_limit_the_misses_in_flight),
        cmocka_unit_test(another_row_of_a_bank_costs_a_precharge_and_an_activation),
        cmocka_unit_test(the_memory_bus_limits_a_stream),
        cmocka_unit_test(a_tlb_miss_costs_a_walk),
        cmocka_unit_test(an_access_joins_a_miss_in_flight),
        cmocka_unit_test(a_prefetch_retires_at_once_and_brings_its_line),
        cmocka_unit_test(write_backs_slow_a_stream_of_stores),
        cmocka_unit_test(a_line_that_stores_cover_at_once_is_not_read),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
