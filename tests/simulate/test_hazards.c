#include "base/random.h"
#include "tests/support/simulation.h"
#include "tests/support/support.h"
#include "tests/support/synthetic.h"

#include <stdlib.h>

enum { TURNS = 60000, TURN_ROWS = 5, TABLE_WORDS = 1 << 16 };

/* table[i] += 1, where i is random or else steps a line at a time. */
static const char *trace_of_updates(const char *name, bool scattered) {
    static const uint32_t code[TURN_ROWS] = {
        0x91000421, /* add x1, x1, 1 */
        0xf9400022, /* ldr x2, [x1] */
        0x91000442, /* add x2, x2, 1 */
        0xf9000022, /* str x2, [x1] */
        0x17fffffc, /* b to the top */
    };
    RawRow *rows = calloc((size_t)TURNS * TURN_ROWS, sizeof *rows);
    assert_non_null(rows);
    Random random = {5};
    for (uint64_t turn = 0; turn < TURNS; turn++) {
        uint64_t word = (scattered ? random_below(&random, TABLE_WORDS) : 8 * turn) % TABLE_WORDS;
        for (uint64_t i = 0; i < TURN_ROWS; i++)
            rows[turn * TURN_ROWS + i] = (RawRow){.pc = 0x1000 + 4 * i,
                                                  .insn = code[i],
                                                  .addr = i % 2 ? 0x100000 + 8 * word : 0,
                                                  .size = i % 2 ? 8 : 0};
    }
    const char *path = trace_of_rows(name, rows, (size_t)TURNS * TURN_ROWS);
    free(rows);
    return path;
}

/* A model that was taught nothing leaves every figure to the core. */
static void only_scattered_updates_are_timed_throughout(void **state) {
    (void)state;
    Model *model = random_small_model(FEATURES_ALL, 0);
    Design design = design_default();
    design.core.store_set_period = 10000;
    EngineOptions options = {
        .design = &design, .model = model, .mode = MODE_SAMPLED, .tolerance = 0.2};
    EngineResult result = simulate_file(trace_of_updates("steps", false), options);
    assert_true(result.core_instructions < result.predicted.instructions / 2);

    const char *scatter = trace_of_updates("scatter", true);
    result = simulate_file(scatter, options);
    assert_int_equal(result.core_instructions, result.predicted.instructions);
    options.mode = MODE_REFERENCE;
    double cycles = simulate_file(scatter, options).predicted.cycles;
    assert_near(result.predicted.cycles, cycles, 0.001 * cycles);
    model_free(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_scattered_updates_are_timed_throughout),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
