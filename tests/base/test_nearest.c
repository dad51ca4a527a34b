#include "base/nearest.h"
#include "tests/support/support.h"

static const char *suggest(const char *word) {
    static const char *const known[] = {"simulate", "sweep", "l1d.size", "l1i.size", "rob_entries"};
    Nearest nearest = {.word = word};
    for (size_t i = 0; i < COUNT_OF(known); i++)
        nearest_offer(&nearest, known[i]);
    return nearest.best;
}

static void slips_find_their_word(void **state) {
    (void)state;
    assert_string_equal(suggest("simualte"), "simulate");
    assert_string_equal(suggest("SWEP"), "sweep");
    assert_string_equal(suggest("l1i_size"), "l1i.size");
    assert_string_equal(suggest("rob"), "rob_entries");
}

static void strangers_find_none(void **state) {
    (void)state;
    assert_null(suggest(""));
    assert_null(suggest("banana"));
    assert_null(suggest("simulate-simulate-simulate-simulate-simulate-simulate-simulate-simulate"));
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(slips_find_their_word),
                                       cmocka_unit_test(strangers_find_none)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
