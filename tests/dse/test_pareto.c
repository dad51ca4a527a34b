#include "base/random.h"
#include "dse/pareto.h"
#include "dse/storage.h"
#include "tests/support/support.h"

#include <string.h>

enum { COUNT = 400 };

/* Of two that tie, the first is kept. */
static bool beats(Candidate a, Candidate b) {
    return a.cost <= b.cost && a.cpi <= b.cpi &&
           (a.cost < b.cost || a.cpi < b.cpi || a.design < b.design);
}

static void the_front_is_exactly_what_nothing_beats(void **state) {
    (void)state;
    Candidate all[COUNT], sorted[COUNT];
    Random random = {7};
    for (uint64_t i = 0; i < COUNT; i++) {
        uint64_t cost = random_below(&random, 60);
        all[i] = (Candidate){cost, (double)(70 - cost + random_below(&random, 12)), i};
    }
    memcpy(sorted, all, sizeof all);
    size_t length = pareto_front(sorted, COUNT, 0);
    assert_true(length > 10);
    for (size_t i = 0; i < COUNT; i++) {
        bool beaten = false;
        for (size_t j = 0; j < COUNT; j++)
            beaten |= beats(all[j], sorted[i]);
        assert_int_equal(beaten, i >= length);
        assert_true(i == 0 || i >= length || sorted[i].cost > sorted[i - 1].cost);
    }
}

static void small_gains_can_be_left_out(void **state) {
    (void)state;
    Candidate all[] = {{1, 2, 0}, {2, 1.99, 1}, {3, 1.5, 2}};
    assert_int_equal(pareto_front(all, 3, 0.01), 2);
    assert_int_equal(all[1].design, 2);
}

static void storage_is_what_the_manual_says(void **state) {
    (void)state;
    Design design = design_default();
    uint64_t l1d = 1024 * (512 + 35 + 3 + 2), l1i = 512 * (512 + 36 + 3 + 2);
    uint64_t l2 = 65536 * (512 + 29 + 3 + 2);
    uint64_t entries = 4 * 4 + 128 + 32 + 64 + 32 + 32 + 4 + 4 + 20;
    assert_int_equal(storage_bytes(&design), (l1d + l1i + l2 + 59392 + 128 * entries) / 8);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_front_is_exactly_what_nothing_beats),
        cmocka_unit_test(small_gains_can_be_left_out),
        cmocka_unit_test(storage_is_what_the_manual_says),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
