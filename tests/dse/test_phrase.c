#include "dse/study/phrase.h"
#include "tests/support/support.h"

static void assert_phrase(Phrase phrase, const char *expected) {
    assert_string_equal(phrase.text, expected);
}

static void names_are_cut_between_characters(void **state) {
    (void)state;
    const char *path = "d/\xc3\xa9\xc3\xa9.trace";
    assert_phrase(phrase_of_trace_name(path, 4), "\xc3\xa9\xc3\xa9");
    assert_phrase(phrase_of_trace_name(path, 3), "\xc3\xa9...");
    assert_phrase(phrase_of_path(path, 12), path);
    assert_phrase(phrase_of_path(path, 9), "...\xc3\xa9.trace");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(names_are_cut_between_characters),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
