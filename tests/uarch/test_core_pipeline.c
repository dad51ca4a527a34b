/* Widths, latencies and units. The expected cycles follow from gem5's parameters. */
#include "tests/uarch/programs.h"

enum { ROUNDS = 400 };

/* The cycles of a round of these instructions and a jump back. */
static double loop_cycles(const Design *design, const uint32_t *body, size_t count) {
    Program program = program_begin(ROUNDS * (count + 1));
    for (int round = 0; round < ROUNDS; round++) {
        for (size_t i = 0; i < count; i++)
            emit(&program, body[i]);
        emit_jump(&program, CODE);
    }
    double cycles = round_cycles(&program, design, ROUNDS);
    program_free(&program);
    return cycles;
}

static const uint32_t independent[] = {ADD(1, 0), ADD(2, 0), ADD(3, 0), ADD(4, 0),
                                       ADD(5, 0), ADD(6, 0), ADD(7, 0)};

static void an_instruction_takes_seven_cycles_from_fetch_to_retire(void **state) {
    (void)state;
    Design design = steady_design();
    Program program = program_begin(1);
    emit(&program, ADD(1, 0));
    run_program(&program, &design);
    assert_int_equal(program.outcomes[0].fetch_step, 0);
    assert_int_equal(program.outcomes[0].retire_step, 7);
    assert_int_equal(program.outcomes[0].ilevel, LEVEL_MEMORY);
    program_free(&program);
}

static void a_taken_branch_ends_a_fetch_group(void **state) {
    (void)state;
    Design design = steady_design();
    assert_near(loop_cycles(&design, independent, 7), 2, 0.02);
    design.fetch_width = 3;
    assert_near(loop_cycles(&design, independent, 7), 3, 0.02);
}

static void a_new_line_costs_a_bubble(void **state) {
    (void)state;
    Design design = steady_design();
    uint32_t body[31];
    for (size_t i = 0; i < COUNT_OF(body); i++)
        body[i] = ADD(1, 0);
    assert_near(loop_cycles(&design, body, COUNT_OF(body)), 2 * (4 + 1), 0.02);
}

static void issue_width_limits_a_loop(void **state) {
    (void)state;
    Design design = steady_design();
    design.core.issue_width = 2;
    assert_near(loop_cycles(&design, independent, 7), 4, 0.1);
}

static void a_chain_runs_at_its_latency(void **state) {
    (void)state;
    Design design = steady_design();
    const uint32_t chain[] = {MUL(1, 1), ADD(1, 1), MUL(1, 1)};
    assert_near(loop_cycles(&design, chain, 3), 3 + 1 + 3, 0.02);
    design.core.int_multiply_latency = 10;
    assert_near(loop_cycles(&design, chain, 3), 10 + 1 + 10, 0.02);
}

static void a_divide_holds_its_unit(void **state) {
    (void)state;
    Design design = steady_design();
    const uint32_t divides[] = {UDIV(1, 0), UDIV(2, 0), UDIV(3, 0), UDIV(4, 0)};
    assert_near(loop_cycles(&design, divides, 4), 4 * 20 / 2.0, 0.2);
}

/* The divide is ready with the first multiply, and takes the one unit before the second is. */
static void a_ready_divide_holds_up_older_work(void **state) {
    (void)state;
    enum { MULTIPLIES = 4, ADDS = 20 };
    Design design = steady_design();
    design.core.int_multipliers = 1;
    uint32_t body[MULTIPLIES + 1 + ADDS + 1];
    size_t count = 0;
    for (int i = 0; i < MULTIPLIES; i++)
        body[count++] = i ? MUL(1, 1) : MUL(1, 3);
    body[count++] = UDIV(2, 3);
    for (int i = 0; i < ADDS; i++)
        body[count++] = ADD(1, 1);
    body[count++] = ADD(3, 1);
    assert_near(loop_cycles(&design, body, count), 1 + 20 + 3 * (MULTIPLIES - 1) + ADDS + 1, 0.2);
    design.core.first_come_units = 0;
    assert_near(loop_cycles(&design, body, count), 3 * MULTIPLIES + ADDS + 1, 0.2);
}

static void a_barrier_waits_for_the_store_before_it(void **state) {
    (void)state;
    Design design = steady_design();
    Program program = program_begin(3);
    size_t store = emit_access(&program, STR(1, 0), DATA, 8);
    size_t barrier = emit(&program, DMB);
    run_program(&program, &design);
    assert_int_equal(program.outcomes[store].retire_step, 7);
    assert_true(program.outcomes[barrier].retire_step > 130);
    program_free(&program);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_instruction_takes_seven_cycles_from_fetch_to_retire),
        cmocka_unit_test(a_taken_branch_ends_a_fetch_group),
        cmocka_unit_test(a_new_line_costs_a_bubble),
        cmocka_unit_test(issue_width_limits_a_loop),
        cmocka_unit_test(a_chain_runs_at_its_latency),
        cmocka_unit_test(a_divide_holds_its_unit),
        cmocka_unit_test(a_ready_divide_holds_up_older_work),
        cmocka_unit_test(a_barrier_waits_for_the_store_before_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
