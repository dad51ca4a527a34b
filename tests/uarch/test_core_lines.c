/* Instructions that clean, drop or write whole lines, in the timestamp core and in its warming. */
#include "tests/uarch/programs.h"
#include "uarch/metric.h"

enum { ROUNDS = 200, BLOCK_BYTES = 512 };

#define DC_CIVAC(t) (0xd50b7e20U | (t))
#define DC_CVAC(t) (0xd50b7a20U | (t))
#define DC_ZVA(t) (0xd50b7420U | (t))
#define DSB 0xd5033b9fU

/* With the clock and without, which must agree. */
static uint64_t l2_misses(Program *program, const Design *design) {
    run_program(program, design);
    uint64_t misses = 0;
    for (size_t i = 0; i < program->count; i++)
        misses += outcome_count(&program->outcomes[i], METRIC_L2);
    Error error;
    Core *core = core_create(design, &error);
    Slice slice = {.rows = program->rows, .count = program->count};
    assert_ok(core && core_warm(core, &slice, &error), &error);
    assert_int_equal(core_counters(core).l2_misses, misses);
    core_free(core);
    return misses;
}

static uint64_t misses_after(uint32_t maintenance, bool line_operations) {
    Design design = steady_design();
    design.core.line_operations = line_operations;
    Program program = program_begin(6 * (size_t)ROUNDS);
    for (int round = 0; round < ROUNDS; round++) {
        emit_access(&program, maintenance, DATA, LINE_BYTES);
        emit(&program, DSB);
        emit_access(&program, LDR(1, 0), DATA, 8);
        emit_access(&program, STR(1, 0), DATA, 8);
        emit_jump(&program, CODE);
    }
    uint64_t misses = l2_misses(&program, &design);
    program_free(&program);
    return misses;
}

static void a_flushed_line_comes_from_memory_and_a_cleaned_one_stays(void **state) {
    (void)state;
    assert_int_equal(misses_after(DC_CIVAC(0), true), ROUNDS);
    assert_int_equal(misses_after(DC_CVAC(0), true), 1);
    assert_int_equal(misses_after(DC_CIVAC(0), false), 1);
}

/* Zeroes the same bytes in blocks of either size, and then reads each line. */
static Program zeroing(uint32_t block_bytes) {
    enum { BYTES = 64 * BLOCK_BYTES };
    Program program = program_begin(4 * (size_t)BYTES / LINE_BYTES + 1);
    for (uint64_t at = 0; at < BYTES; at += block_bytes) {
        emit_access(&program, DC_ZVA(0), DATA + at, block_bytes);
        emit_jump(&program, at + block_bytes < BYTES ? CODE : CODE + 8);
    }
    emit(&program, DSB);
    for (uint64_t at = 0; at < BYTES; at += LINE_BYTES) {
        emit_access(&program, LDR(1, 0), DATA + at, 8);
        emit_jump(&program, CODE + 12);
    }
    return program;
}

static void a_block_writes_each_of_its_lines(void **state) {
    (void)state;
    Design design = steady_design();
    Program lines = zeroing(LINE_BYTES);
    Program blocks = zeroing(BLOCK_BYTES);
    assert_int_equal(l2_misses(&lines, &design), 512);
    assert_int_equal(l2_misses(&blocks, &design), 512);
    assert_near((double)cycles_from(&blocks, 0) / (double)cycles_from(&lines, 0), 1, 0.1);
    program_free(&lines);
    program_free(&blocks);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_flushed_line_comes_from_memory_and_a_cleaned_one_stays),
        cmocka_unit_test(a_block_writes_each_of_its_lines),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
