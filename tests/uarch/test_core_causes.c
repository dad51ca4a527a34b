/* The CPI stack names the true cause of a stall: making that cause free saves
 * about what the stack charged to it. */
#include "base/random.h"
#include "tests/uarch/programs.h"

enum { ROUNDS = 2000, ROUND_ROWS = 12 };

#define STP_Q(n) (0xad000400U | (n) << 5) /* q0 and q1 */

typedef void Round(Program *program, uint64_t round);

static Program loop_of(Round *body) {
    Program program = program_begin((size_t)ROUNDS * ROUND_ROWS);
    for (uint64_t round = 0; round < ROUNDS; round++) {
        body(&program, round);
        emit_jump(&program, CODE);
    }
    return program;
}

/* As users see it: each retire step goes to one part. */
static double charged(const Program *program, Cause cause) {
    double cycles = 0;
    for (size_t i = 0; i < program->count; i++)
        if (outcome_stack_part(&program->outcomes[i]) == cause)
            cycles += program->outcomes[i].retire_step;
    return cycles;
}

/* `freed` is the same program with no such stalls. */
static void assert_cause(Round *stalled, Round *freed, Cause cause) {
    Design design = steady_design();
    design.l1d = (CacheShape){1024, 2};
    design.core.l2_latency = 60;
    Program slow = loop_of(stalled);
    Program fast = loop_of(freed);
    run_program(&slow, &design);
    run_program(&fast, &design);
    double cycles = (double)cycles_from(&slow, 0);
    double saved = cycles - (double)cycles_from(&fast, 0);
    assert_true(saved > cycles / 2);
    /* A step goes whole to its largest part, which so takes the base cycles that it hides too. */
    assert_near((charged(&slow, cause) - charged(&fast, cause)) / saved, 1, 0.25);
    program_free(&slow);
    program_free(&fast);
}

/* Each kind of round touches `lines` lines in turn: one hits the L1D, 32 hit the L2, and more than
 * there are rounds come from memory. */
#define AT_EACH_LEVEL(name)                                                                        \
    static void name##_l1(Program *program, uint64_t round) {                                      \
        name(program, DATA + round % 1 * LINE_BYTES);                                              \
    }                                                                                              \
    static void name##_l2(Program *program, uint64_t round) {                                      \
        name(program, DATA + round % 32 * LINE_BYTES);                                             \
    }                                                                                              \
    static void name##_memory(Program *program, uint64_t round) {                                  \
        name(program, DATA + round * LINE_BYTES);                                                  \
    }

static void fill(Program *program, uint64_t line) {
    for (uint64_t half = 0; half < 2; half++) {
        emit_access(program, STP_Q(0), line + 32 * half, 32);
        emit(program, ADD(0, 0));
    }
}
AT_EACH_LEVEL(fill)

/* The load that retires first is not the one that missed. */
static void join(Program *program, uint64_t line) {
    emit_access(program, PRFM(1), line, 8);
    emit_access(program, LDR(1, 1), line + 8, 8);
}
AT_EACH_LEVEL(join)

static void fence(Program *program, uint64_t line) {
    emit_access(program, STR(1, 0), line, 8);
    emit(program, DMB);
}
AT_EACH_LEVEL(fence)

static void stores_wait_for_their_lines(void **state) {
    (void)state;
    assert_cause(fill_memory, fill_l1, CAUSE_MEMORY);
    assert_cause(fill_l2, fill_l1, CAUSE_L2);
}

static void a_load_that_joins_a_miss_waits_for_its_level(void **state) {
    (void)state;
    assert_cause(join_memory, join_l1, CAUSE_MEMORY);
    assert_cause(join_l2, join_l1, CAUSE_L2);
}

static void a_barrier_waits_for_the_miss_before_it(void **state) {
    (void)state;
    assert_cause(fence_memory, fence_l1, CAUSE_MEMORY);
    assert_cause(fence_l2, fence_l1, CAUSE_L2);
}

static void branch(Program *program, bool taken) {
    emit(program, CBZ(1, 8));
    if (taken)
        program->pc += 4;
    else
        emit(program, ADD(2, 3));
}

static void coin_toss(Program *program, uint64_t round) {
    branch(program, hash_mix(round) % 2);
}

static void alternation(Program *program, uint64_t round) {
    branch(program, round % 2);
}

static void mispredictions_are_charged_to_branches(void **state) {
    (void)state;
    assert_cause(coin_toss, alternation, CAUSE_BRANCH);
}

static void chain(Program *program, uint64_t round) {
    (void)round;
    for (int i = 0; i < 4; i++)
        emit(program, MUL(1, 1));
}

static void no_chain(Program *program, uint64_t round) {
    (void)round;
    for (int i = 0; i < 4; i++)
        emit(program, MUL(1, 2));
}

static void chains_are_charged_to_dependences(void **state) {
    (void)state;
    assert_cause(chain, no_chain, CAUSE_DEPENDENCES);
}

/* Straight code, which stays in the L1I only if it is run again. */
static void cold_code_is_charged_to_the_instruction_cache(void **state) {
    (void)state;
    Design design = steady_design();
    Program program = program_begin(4096);
    while (program.count < program.room)
        emit(&program, ADD(1, 2));
    run_program(&program, &design);
    double cycles = (double)cycles_from(&program, 0);
    double unhindered = 5.0 * (double)program.count / 16; /* four groups and a bubble to a line */
    assert_near(charged(&program, CAUSE_ICACHE) / (cycles - unhindered), 1, 0.05);
    program_free(&program);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(stores_wait_for_their_lines),
        cmocka_unit_test(a_load_that_joins_a_miss_waits_for_its_level),
        cmocka_unit_test(a_barrier_waits_for_the_miss_before_it),
        cmocka_unit_test(mispredictions_are_charged_to_branches),
        cmocka_unit_test(chains_are_charged_to_dependences),
        cmocka_unit_test(cold_code_is_charged_to_the_instruction_cache),
    };
    return RUN_ON_BOTH_CORES(tests);
}
