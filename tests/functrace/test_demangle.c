#include "functrace/demangle.h"
#include "tests/support/support.h"

#include <stdio.h>
#include <string.h>

static void names_read_as_their_authors_wrote_them(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"_ZN3geo4GridIlE3sumEi", "geo::Grid<long>::sum(int)"},
        {"_Z1fv.cold", "f() [clone .cold]"},
        {"_ZN4demo3fib17h68f661e397fcaed4E", "demo::fib"},
        {"_RNvCs1234_4demo3fib", "demo::fib"},
        {"main", "main"},
        {"i", "i"}, /* also the code for int */
        {"_ZN3geo", "_ZN3geo"},
        {"", ""},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char name[64];
        demangle(cases[i][0], name, sizeof name);
        assert_string_equal(name, cases[i][1]);
    }
}

/* Each parameter is a pair of the one before, so the whole name would take terabytes. */
static void a_huge_name_is_cut(void **state) {
    (void)state;
    char symbol[512] = "_Z1f1PIiiE", name[24];
    for (const char *last = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"; *last; last++) {
        size_t length = strlen(symbol);
        snprintf(symbol + length, sizeof symbol - length, "S_IS%c_S%c_E", *last, *last);
    }
    demangle(symbol, name, sizeof name);
    assert_string_equal(name, "f(P<int, int>, P<P<int,");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(names_read_as_their_authors_wrote_them),
        cmocka_unit_test(a_huge_name_is_cut),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
