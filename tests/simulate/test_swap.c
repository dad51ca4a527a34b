#include "functrace/sites.h"
#include "simulate/stages/swap.h"
#include "tests/support/support.h"
#include "uarch/design/design_file.h"

#include <stdlib.h>

enum { ROWS = 600000, BODY = 4 };

typedef uint64_t AddressRule(size_t load, Random *random);

static uint64_t one_page(size_t load, Random *random) {
    (void)random;
    return load * 8 % 4096;
}

static uint64_t streaming(size_t load, Random *random) {
    (void)random;
    return load * 8;
}

/* Twice the L1D, so that a hit is the toss of a coin. */
static uint64_t scattered(size_t load, Random *random) {
    (void)load;
    return random_below(random, 8192) * 8;
}

typedef struct Result {
    uint64_t cycles, misses, l2_misses;
    SwapSummary summary;
} Result;

/* A loop of three loads and a jump. Its code moves at row `moves`. */
static Row *make_rows(SiteTable *sites, AddressRule *rule, size_t moves) {
    static const uint32_t body[BODY] = {0xf9400020, 0xf9400022, 0xf9400023, 0x17fffffd};
    Error error;
    Random random = {4};
    Row *rows = calloc(ROWS, sizeof *rows);
    assert_non_null(rows);
    for (size_t i = 0, load = 0; i < ROWS; i++) {
        uint64_t pc = (i < moves ? 0x1000 : 0x5000) + 4 * (i % BODY);
        rows[i] = (Row){sites_intern(sites, pc, body[i % BODY], &error), .taken = i % BODY == 3};
        if (!rows[i].taken) {
            rows[i].addr = 0x100000 + rule(load++, &random);
            rows[i].size = 8;
        }
    }
    return rows;
}

static Result simulate(AddressRule *rule, size_t moves, bool swapping, size_t slice_rows) {
    static Outcome outcomes[ROWS];
    Error error;
    Design design;
    assert_ok(design_load(SOURCE_FILE("configs/B.yaml"), &design, NULL, &error), &error);
    SiteTable *sites = sites_create(&error);
    Row *rows = make_rows(sites, rule, moves);
    Core *core = core_create(&design, &error);
    Swap *swap = swapping ? swap_create(core, &design, 1, &error) : NULL;
    for (size_t done = 0; done < ROWS; done += slice_rows) {
        Slice slice = {.rows = rows + done, .count = MIN(slice_rows, ROWS - done)};
        slice.ahead = ROWS - done - slice.count;
        assert_ok(swap ? swap_run(swap, &slice, outcomes + done, &error)
                       : core_run(core, &slice, outcomes + done, &error),
                  &error);
    }
    Result result = {.summary = swap ? swap_summary(swap) : (SwapSummary){0}};
    for (size_t i = 0; i < ROWS; i++) {
        result.cycles += outcomes[i].retire_step;
        result.misses += outcomes[i].dlevel >= LEVEL_L2;
        result.l2_misses += outcomes[i].dlevel == LEVEL_MEMORY;
    }
    swap_free(swap);
    core_free(core);
    free(rows);
    sites_free(sites);
    return result;
}

static void a_phase_of_hits_gets_the_fixed_rate_and_keeps_its_cycles(void **state) {
    (void)state;
    Result swapped = simulate(one_page, ROWS, true, ROWS);
    assert_int_equal(swapped.summary.accesses, 450000);
    assert_int_equal(swapped.summary.answered[HIT_FIXED_RATE], 400000);
    assert_int_equal(swapped.cycles, simulate(one_page, ROWS, false, ROWS).cycles);
}

static void a_stream_needs_locality_and_each_phase_trains_alone(void **state) {
    (void)state;
    Result plain = simulate(streaming, ROWS / 2, false, ROWS);
    Result swapped = simulate(streaming, ROWS / 2, true, ROWS);
    assert_int_equal(swapped.summary.phases, 2);
    assert_in_range(swapped.summary.answered[HIT_MARKOV_8], 330000, 360000);
    assert_near((double)swapped.l2_misses / (double)plain.l2_misses, 1, 0.02);
    assert_near((double)swapped.cycles / (double)plain.cycles, 1, 0.02);
    assert_int_equal(simulate(streaming, ROWS / 2, true, 777).cycles, swapped.cycles);
}

static void an_unpredictable_phase_is_given_up_and_left_exact(void **state) {
    (void)state;
    Result plain = simulate(scattered, ROWS, false, ROWS);
    Result swapped = simulate(scattered, ROWS, true, ROWS);
    assert_int_equal(swapped.summary.phases_given_up, 1);
    assert_near(swap_share(&swapped.summary), 0, 0);
    assert_int_equal(swapped.misses, plain.misses);
    assert_int_equal(swapped.cycles, plain.cycles);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_phase_of_hits_gets_the_fixed_rate_and_keeps_its_cycles),
        cmocka_unit_test(a_stream_needs_locality_and_each_phase_trains_alone),
        cmocka_unit_test(an_unpredictable_phase_is_given_up_and_left_exact),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
