#include "dse/hotspots.h"
#include "tests/support/support.h"

/* Each of four instructions runs once, stands for two, and takes its id plus 1 cycles. */
static Hotspots observe(void) {
    const Site sites[] = {
        {.pc = 0x1000, .decoded = {.insn_class = CLASS_CALL, .branch_offset = 16}},
        {.pc = 0x1004, .id = 1},
        {.pc = 0x1010, .id = 5},
        {.pc = 0x9000, .id = 3}};
    Row rows[4];
    float cycles[4], none[4] = {0};
    Observed observed = {.count = 4, .rows = rows, .weight = 2};
    for (int i = 0; i < 4; i++) {
        rows[i] = (Row){.site = &sites[i]};
        cycles[i] = (float)sites[i].id + 1;
    }
    for (int column = 0; column < PREDICTED_COUNT; column++)
        observed.predictions.column[column] = column == PREDICTED_CYCLES ? cycles : none;
    Hotspots hotspots = {0};
    Error error;
    assert_ok(hotspots_observe(&hotspots, &observed, &error), &error);
    return hotspots;
}

static void finish(Hotspots *hotspots, const Symbol *symbol) {
    Error error;
    TraceInfo info = {.symbols = symbol, .symbol_count = symbol != NULL};
    assert_ok(hotspots_finish(hotspots, &info, &error), &error);
}

static void assert_function(const Hotspots *hotspots, size_t rank, const char *name,
                            double cycles) {
    assert_true(rank < hotspots->function_count);
    assert_string_equal(hotspots->functions[rank].name, name);
    assert_near(hotspots->functions[rank].costs[METRIC_CYCLES], cycles, 0);
}

static void a_symbol_gathers_its_instructions(void **state) {
    (void)state;
    Hotspots hotspots = observe();
    finish(&hotspots, &(Symbol){0xff0, 0x100, "main", ""});
    assert_int_equal(hotspots.function_count, 2);
    assert_function(&hotspots, 0, "main", 18);
    assert_function(&hotspots, 1, "0x9000", 8);
    const HotInstruction *top[2];
    assert_int_equal(hotspots_top(&hotspots, METRIC_CYCLES, top, 2), 2);
    assert_true(top[0]->pc == 0x1010 && top[1]->pc == 0x9000 && top[1]->function == 1);
    assert_int_equal(hotspots_top(&hotspots, METRIC_BRANCH, top, 2), 0);
    hotspots_free(&hotspots);
}

static void nameless_code_is_cut_at_calls_and_gaps(void **state) {
    (void)state;
    Hotspots hotspots = observe();
    finish(&hotspots, &(Symbol){0x1000, 0x100, "libc.so+0x500", ""});
    assert_function(&hotspots, 0, "libc.so+0x510", 12);
    assert_function(&hotspots, 2, "libc.so+0x500", 6);
    assert_string_equal(hotspots_place(&hotspots, &hotspots.instructions[1]).text, "libc.so+0x504");
    hotspots_free(&hotspots);
}

static void parts_add_up(void **state) {
    (void)state;
    Hotspots whole = observe(), part = observe();
    Error error;
    assert_ok(hotspots_merge(&whole, part.instructions, part.instruction_count, &error), &error);
    finish(&whole, NULL);
    assert_int_equal(whole.instruction_count, 4);
    assert_function(&whole, 0, "0x1010", 24);
    hotspots_free(&whole);
    hotspots_free(&part);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_symbol_gathers_its_instructions),
        cmocka_unit_test(nameless_code_is_cut_at_calls_and_gaps),
        cmocka_unit_test(parts_add_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
