/* Wrong paths, forwarding and memory-order violations. */
#include "tests/uarch/programs.h"
#include "uarch/core/shared/amnesty.h"

static void a_load_reads_a_queued_store_that_has_all_its_bytes(void **state) {
    (void)state;
    Design design = steady_design();
    for (int whole = 0; whole < 2; whole++) {
        Program program = program_begin(2);
        emit_access(&program, whole ? STR(1, 0) : STRB(1, 0), DATA, whole ? 8 : 1);
        const Outcome *load = &program.outcomes[emit_access(&program, LDR(2, 0), DATA, 8)];
        run_program(&program, &design);
        assert_int_equal(load->dlevel, whole ? LEVEL_L1 : LEVEL_L2);
        assert_true(whole ? load->execution == 2 : load->execution > 100);
        program_free(&program);
    }
}

static void a_load_that_overtook_a_store_waits_for_it_next_time(void **state) {
    (void)state;
    Design design = steady_design();
    Program program = program_begin(8);
    const Outcome *loads[2];
    for (int round = 0; round < 2; round++) {
        emit(&program, UDIV(1, 1));
        emit_access(&program, STR(1, 0), DATA, 8);
        loads[round] = &program.outcomes[emit_access(&program, LDR(2, 0), DATA, 8)];
        emit_jump(&program, CODE);
    }
    run_program(&program, &design);
    assert_true(loads[0]->fetch_step > 20); /* it was squashed and fetched again */
    assert_true(loads[1]->fetch_step <= 1);
    assert_true(loads[1]->operand_wait > 15);
    program_free(&program);
}

/* A cold predictor falls through a branch that waits for `divides` divides and skips an
 * instruction. */
static Program skipping_program(int divides) {
    Program program = program_begin(32);
    for (int i = 0; i < divides; i++)
        emit(&program, UDIV(1, 1));
    emit(&program, CBZ(1, 8));
    program.pc += 4;
    return program;
}

static void fetch_resumes_after_a_mispredicted_branch_has_executed(void **state) {
    (void)state;
    Design design = steady_design();
    Program program = skipping_program(1);
    size_t after = emit(&program, ADD(3, 0));
    run_program(&program, &design);
    const Outcome *branch = &program.outcomes[after - 1];
    assert_true(branch->mispredict);
    /* It issues 4 + 20 cycles after its fetch. Fetch asks for its line 4 later, and has it in 2. */
    assert_int_equal(program.outcomes[after].fetch_step, 4 + 20 + 4 + 2);
    assert_int_equal(program.outcomes[after].cause, CAUSE_BRANCH);
    program_free(&program);
}

static void a_wrong_path_that_rejoins_prefetches_for_the_right_one(void **state) {
    (void)state;
    for (int enabled = 0; enabled < 2; enabled++) {
        Design design = steady_design();
        design.core.wrong_path_loads = enabled;
        Program program = skipping_program(12);
        const Outcome *load = &program.outcomes[emit_access(&program, LDR(3, 0), DATA, 8)];
        emit(&program, ADD(4, 0));
        run_program(&program, &design);
        assert_int_equal(load->dlevel, enabled ? LEVEL_L1 : LEVEL_MEMORY);
        assert_int_equal(load->hints[HINT_GUESSED_LINE], enabled ? 255 : 0);
        program_free(&program);
    }
}

static void a_wrong_path_that_changes_the_address_does_not(void **state) {
    (void)state;
    Design design = steady_design();
    Program program = program_begin(32);
    emit_jump(&program, CODE + 4 * 14); /* so that the core has seen the skipped instruction */
    emit(&program, ADD(0, 0));
    emit_access(&program, LDR(3, 0), DATA, 8);
    emit_jump(&program, CODE + 4);
    for (int i = 0; i < 12; i++)
        emit(&program, UDIV(1, 1));
    size_t branch = emit(&program, CBZ(1, 8));
    program.pc += 4;
    size_t load = emit_access(&program, LDR(3, 0), DATA + 4096, 8);
    emit_jump(&program, CODE + 4);
    run_program(&program, &design);
    assert_true(program.outcomes[branch].mispredict);
    assert_int_equal(program.outcomes[load].dlevel, LEVEL_MEMORY);
    program_free(&program);
}

static void a_wrong_path_prefetches_code(void **state) {
    (void)state;
    Design design = steady_design();
    Program program = program_begin(32);
    for (int i = 0; i < 12; i++)
        emit(&program, UDIV(1, 1));
    emit(&program, CBZ(1, 16));
    program.pc = CODE + LINE_BYTES;
    size_t next_line = emit(&program, ADD(3, 0));
    run_program(&program, &design);
    assert_int_equal(program.outcomes[next_line].ilevel, LEVEL_L1);
    program_free(&program);
}

static void an_amnesty_spares_each_pair_once(void **state) {
    (void)state;
    Program program = program_begin(3);
    emit(&program, UDIV(1, 1));
    emit_access(&program, STR(1, 0), DATA, 8);
    const Outcome *load = &program.outcomes[emit_access(&program, LDR(2, 0), DATA, 8)];
    uint64_t cycles[2];
    for (int forgiving = 0; forgiving < 2; forgiving++) {
        Error error;
        Core *core = tested_core(steady_design());
        core_forgive_violations(core, forgiving);
        Slice slice = {.rows = program.rows, .count = program.count};
        assert_ok(core_run(core, &slice, program.outcomes, &error), &error);
        assert_int_equal(load->fetch_step <= 1, forgiving); /* else it was fetched again */
        cycles[forgiving] = cycles_from(&program, 0);
        core_free(core);
    }
    assert_true(cycles[1] < cycles[0]);
    program_free(&program);

    Amnesty amnesty = {.on = true};
    assert_true(amnesty_spares(&amnesty, CODE, CODE + 4));
    assert_false(amnesty_spares(&amnesty, CODE, CODE + 4));
    assert_true(amnesty_spares(&amnesty, CODE, CODE + 8));
    amnesty_forget(&amnesty);
    assert_true(amnesty_spares(&amnesty, CODE, CODE + 4));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_load_reads_a_queued_store_that_has_all_its_bytes),
        cmocka_unit_test(a_load_that_overtook_a_store_waits_for_it_next_time),
        cmocka_unit_test(fetch_resumes_after_a_mispredicted_branch_has_executed),
        cmocka_unit_test(a_wrong_path_that_rejoins_prefetches_for_the_right_one),
        cmocka_unit_test(a_wrong_path_that_changes_the_address_does_not),
        cmocka_unit_test(a_wrong_path_prefetches_code),
        cmocka_unit_test(an_amnesty_spares_each_pair_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
