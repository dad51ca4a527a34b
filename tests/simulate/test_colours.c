/* The range widens where the frames of the code, or the values of divides, decide the cycles. */
#include "simulate/range.h"
#include "simulate/trust.h"
#include "tests/uarch/programs.h"

enum { ROUNDS = 500, PAGE = 4096 };

static const CacheShape two_ways = {32768, 2}, eight_ways = {32768, 8};

/* A loop through one line of each of these pages, `step` bytes apart. */
static InstructionMix mix_of_loop(CacheShape l1i, uint64_t pages, uint64_t step) {
    Program program = program_begin(ROUNDS * pages);
    for (uint64_t i = 1; i <= program.room; i++)
        emit_jump(&program, CODE + i % pages * step);
    InstructionMix mix = {0};
    colours_count_misses(l1i, program.rows, program.count, 1, mix.code_misses);
    program_free(&program);
    return mix;
}

static double spread_of_loop(CacheShape l1i, uint64_t pages, uint64_t step) {
    InstructionMix mix = mix_of_loop(l1i, pages, step);
    return colours_spread(mix.code_misses);
}

static void only_lines_that_may_share_a_set_are_in_doubt(void **state) {
    (void)state;
    assert_true(spread_of_loop(two_ways, 5, PAGE) >= 3 * (ROUNDS - 1));
    assert_true(spread_of_loop(two_ways, 2, PAGE) == 0);
    assert_true(spread_of_loop(two_ways, 5, PAGE + LINE_BYTES) == 0);
    assert_true(spread_of_loop(eight_ways, 12, PAGE) == 0);
}

static double margin_with(const InstructionMix *mix) {
    static ModelInfo model = {.features = FEATURES_ALL, .margins = {0.03}};
    model.design = design_default();
    model.named_table = model.design.core;
    EngineResult result = {.predicted = {.instructions = 100000, .cycles = 100000}};
    trust_weigh_unknowns(mix, &model.design, &result);
    range_set(&result, &model, &model.design, &(TraceInfo){0});
    return result.cpi_high - 1;
}

static void the_doubts_reach_the_range(void **state) {
    (void)state;
    assert_near(margin_with(&(InstructionMix){0}), 0.03, 1e-12);
    /* 200 misses that the L2 serves in 20 cycles are 4% of the cycles. */
    assert_near(margin_with(&(InstructionMix){.code_misses = {200}}), 0.05, 1e-12);
    assert_true(margin_with(&(InstructionMix){.value_timed = 1000}) > 0.15);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_lines_that_may_share_a_set_are_in_doubt),
        cmocka_unit_test(the_doubts_reach_the_range),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
