/* The hardware prefetchers, alone and through the core. */
#include "base/random.h"
#include "tests/uarch/programs.h"
#include "uarch/memory/timestamp/prefetcher.h"

enum { ROUNDS = 512, PAGE = 4096, LINE = DATA / LINE_BYTES };

static void a_stride_is_followed_once_it_has_repeated(void **state) {
    (void)state;
    Prefetcher prefetcher = {.strides = 2};
    uint64_t lines[MOST_GUESSES];
    assert_int_equal(prefetcher_guess(&prefetcher, CODE, DATA, lines), 0);
    assert_int_equal(prefetcher_guess(&prefetcher, CODE, DATA + 192, lines), 0);
    assert_int_equal(prefetcher_guess(&prefetcher, CODE + 4, DATA + 64, lines), 0);
    assert_int_equal(prefetcher_guess(&prefetcher, CODE, DATA + 384, lines), 2);
    assert_int_equal(lines[0], LINE + 9);
    assert_int_equal(lines[1], LINE + 12);
}

static void a_short_stride_is_a_line_in_its_direction(void **state) {
    (void)state;
    Prefetcher prefetcher = {.strides = 4};
    uint64_t lines[MOST_GUESSES];
    prefetcher_guess(&prefetcher, CODE, DATA + 152, lines);
    prefetcher_guess(&prefetcher, CODE, DATA + 144, lines);
    assert_int_equal(prefetcher_guess(&prefetcher, CODE, DATA + 136, lines), 2);
    assert_int_equal(lines[0], LINE + 1);
    assert_int_equal(lines[1], LINE);
}

static void next_lines_stop_at_the_page(void **state) {
    (void)state;
    Prefetcher prefetcher = {.next_lines = 4};
    uint64_t lines[MOST_GUESSES];
    assert_int_equal(prefetcher_guess(&prefetcher, CODE, DATA + PAGE - 65, lines), 1);
    assert_int_equal(lines[0], LINE + 63);
}

typedef struct Walk {
    double cycles, l1d_misses, l2_misses; /* a round */
} Walk;

/* A chain of loads of new lines, `stride` bytes apart or at random, with time between them. */
static Walk walk(const Design *design, uint64_t stride) {
    enum { DIVIDES = 10 };
    Program program = program_begin((size_t)(DIVIDES + 2) * ROUNDS);
    for (uint64_t round = 0; round < ROUNDS; round++) {
        uint64_t offset = stride ? round * stride : hash_mix(round) % (1 << 24) * LINE_BYTES;
        emit_access(&program, LDR(1, 1), DATA + offset, 8);
        for (int i = 0; i < DIVIDES; i++)
            emit(&program, UDIV(1, 1));
        emit_jump(&program, CODE);
    }
    Walk result = {round_cycles(&program, design, ROUNDS), 0, 0};
    for (size_t i = 0; i < program.count; i++) {
        result.l1d_misses += (program.outcomes[i].dlevel >= LEVEL_L2) / (double)ROUNDS;
        result.l2_misses += (program.outcomes[i].dlevel == LEVEL_MEMORY) / (double)ROUNDS;
    }
    program_free(&program);
    return result;
}

/* Only the first line of each page of 16 is beyond a prefetcher. */
static void a_stride_prefetcher_hides_the_misses_of_its_cache(void **state) {
    (void)state;
    Design design = steady_design();
    Walk plain = walk(&design, 256);
    assert_near(plain.l2_misses, 1, 0);

    design.core.l2_prefetch_strides = 4;
    Walk l2 = walk(&design, 256);
    assert_near(l2.l1d_misses, 1, 0);
    assert_near(l2.l2_misses, 1 / 16.0, 0.01);

    design.core.l2_prefetch_strides = 0;
    design.core.l1d_prefetch_strides = 4;
    Walk l1d = walk(&design, 256);
    assert_near(l1d.l1d_misses, 1 / 16.0, 0.01);
    assert_near(l2.cycles - l1d.cycles, 24 * 15 / 16.0, 2);
    assert_true(plain.cycles - l2.cycles > 90);
    assert_near(walk(&design, 0).l1d_misses, 1, 0);
}

static void a_next_line_prefetcher_reaches_only_so_far(void **state) {
    (void)state;
    Design design = steady_design();
    design.core.l1d_prefetch_lines = 1;
    assert_near(walk(&design, 64).l1d_misses, 1 / 64.0, 0.001);
    assert_near(walk(&design, 128).l1d_misses, 1, 0);
    design.core.l2_prefetch_lines = 2;
    assert_near(walk(&design, 128).l2_misses, 1 / 32.0, 0.001);
}

/* Two of the four MSHRs may prefetch, so a chain with no time between its loads goes no more than
 * twice as fast. */
static void prefetches_wait_for_an_mshr(void **state) {
    (void)state;
    Design design = steady_design();
    Program program = program_begin(2 * (size_t)ROUNDS);
    for (uint64_t round = 0; round < ROUNDS; round++) {
        emit_access(&program, LDR(1, 1), DATA + round * LINE_BYTES, 8);
        emit_jump(&program, CODE);
    }
    double plain = round_cycles(&program, &design, ROUNDS);
    design.core.l1d_prefetch_strides = 8;
    assert_near(plain / round_cycles(&program, &design, ROUNDS), 2, 0.15);
    design.core.l1d_mshrs = 10;
    assert_true(plain / round_cycles(&program, &design, ROUNDS) > 4);
    program_free(&program);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_stride_is_followed_once_it_has_repeated),
        cmocka_unit_test(a_short_stride_is_a_line_in_its_direction),
        cmocka_unit_test(next_lines_stop_at_the_page),
        cmocka_unit_test(a_stride_prefetcher_hides_the_misses_of_its_cache),
        cmocka_unit_test(a_next_line_prefetcher_reaches_only_so_far),
        cmocka_unit_test(prefetches_wait_for_an_mshr),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
