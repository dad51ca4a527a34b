/* Wrong paths evict code. Warming that left them out made sampled runs too fast. */
#include "base/random.h"
#include "functrace/sites.h"
#include "tests/support/support.h"
#include "uarch/core/core.h"

enum { BLOCKS = 450, ROWS = 300000, STEP = 2000 };

static Error error;
static SiteTable *sites;
static Row rows[ROWS + 64];
static size_t count;

static void emit(uint64_t pc, uint32_t insn, bool taken) {
    rows[count++] = (Row){.site = sites_intern(sites, pc, insn, &error), .taken = taken};
}

/* Lines that fit the L1I, with gaps between them. Each ends in a return that no call foretold, so
 * fetch runs on into the gap. */
static void make_program(void) {
    const uint32_t add = 0x91000400, ret = 0xd65f03c0;
    Random random = {1};
    while (count < ROWS) {
        uint64_t pc = 0x10000 + random_below(&random, BLOCKS) * 5 * LINE_BYTES;
        for (uint64_t i = 0; i < 16; i++)
            emit(pc + 4 * i, i < 15 ? add : ret, i == 15);
    }
}

/* The core runs one step in `period`, and the rest are warmed. */
static double fetch_misses(PredictorKind predictor, size_t period) {
    static Outcome outcomes[STEP];
    Design design = design_default();
    design.branch_predictor = predictor;
    Core *core = core_create(&design, &error);
    assert_ok(core, &error);
    for (size_t first = 0; first < ROWS; first += STEP) {
        Slice slice = {.rows = rows + first, .count = STEP, .ahead = count - first - STEP};
        assert_ok(first / STEP % period ? core_warm(core, &slice, &error)
                                        : core_run(core, &slice, outcomes, &error),
                  &error);
    }
    double misses = (double)core_counters(core).l1i_misses;
    core_free(core);
    return misses;
}

static void warming_misses_the_l1i_as_often_as_the_core(void **state) {
    (void)state;
    sites = sites_create(&error);
    make_program();
    for (PredictorKind predictor = 0; predictor < PREDICTOR_KINDS; predictor++)
        assert_near(fetch_misses(predictor, 10) / fetch_misses(predictor, 1), 1, 0.1);
    sites_free(sites);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(warming_misses_the_l1i_as_often_as_the_core),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
