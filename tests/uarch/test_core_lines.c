/* Instructions that clean, drop, fill or straddle lines, in the timestamp core and its warming. */
#include "tests/uarch/programs.h"
#include "uarch/metric.h"

#include <string.h>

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

static void add_x86(Program *program, uint64_t pc, const char *bytes, Row row) {
    Error error;
    Encoding encoding = encoding_of_bytes((const uint8_t *)bytes, (unsigned)strlen(bytes));
    row.site = sites_intern_encoding(program->sites, ISA_X86_64, pc, &encoding, &error);
    assert_ok(row.site, &error);
    program->rows[program->count++] = row;
}

/* call [rbx], whose second byte is in the next line, and then two loads. */
static void an_instruction_may_straddle_lines_and_make_two_accesses(void **state) {
    (void)state;
    enum { STACK = DATA + 4096, CALLEE = CODE + 4096 };
    Design design = steady_design();
    Program program = program_begin(3);
    add_x86(&program, CODE + LINE_BYTES - 1, "\xff\x13",
            (Row){.addr = DATA, .size = 8, .taken = true, .addr2 = STACK, .size2 = 8});
    add_x86(&program, CALLEE, "\x48\x8b\x03", (Row){.addr = STACK + 16, .size = 8});
    add_x86(&program, CALLEE + 3, "\x48\x8b\x03", (Row){.addr = STACK + 64, .size = 8});
    Error error;
    Core *core = core_create(&design, &error);
    Slice slice = {.rows = program.rows, .count = program.count};
    assert_ok(core && core_run(core, &slice, program.outcomes, &error), &error);
    assert_int_equal(core_counters(core).l1i_misses, 3);
    assert_true(program.outcomes[1].dlevel < LEVEL_MEMORY); /* the push asked for its line */
    assert_int_equal(program.outcomes[2].dlevel, LEVEL_MEMORY);
    core_free(core);
    program_free(&program);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_flushed_line_comes_from_memory_and_a_cleaned_one_stays),
        cmocka_unit_test(a_block_writes_each_of_its_lines),
        cmocka_unit_test(an_instruction_may_straddle_lines_and_make_two_accesses),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
