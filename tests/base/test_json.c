#include "base/json.h"
#include "tests/support/support.h"

#include <math.h>

static void values_nest(void **state) {
    (void)state;
    char text[256] = "";
    Json json = {.file = fmemopen(text, sizeof text, "w")};
    json_begin_object(&json, NULL);
    json_begin_array(&json, "a");
    json_integer(&json, NULL, -3);
    json_real(&json, NULL, 0.25);
    json_real(&json, NULL, NAN);
    json_end_array(&json);
    json_begin_object(&json, "b");
    json_end_object(&json);
    json_bool(&json, "c", true);
    json_string(&json, "d", NULL);
    json_end_object(&json);
    fclose(json.file);
    assert_string_equal(text, "{\n  \"a\": [\n    -3,\n    0.25,\n    null\n  ],\n  \"b\": {},\n"
                              "  \"c\": true,\n  \"d\": null\n}\n");
}

static void assert_quoted(const char *value, const char *expected) {
    char text[256] = "";
    Json json = {.file = fmemopen(text, sizeof text, "w")};
    json_string(&json, NULL, value);
    fclose(json.file);
    assert_string_equal(text, expected);
}

static void any_bytes_stay_valid_text(void **state) {
    (void)state;
    assert_quoted("\"\\\n</", "\"\\\"\\\\\\u000a\\u003c/\"");
    assert_quoted("\xc3\xa9\xf0\x9f\x98\x80", "\"\xc3\xa9\xf0\x9f\x98\x80\"");
    assert_quoted("caf\xe9", "\"caf\\u00e9\"");
    assert_quoted("\xc0\x80", "\"\\u00c0\\u0080\"");
    assert_quoted("\xed\xa0\x80", "\"\\u00ed\\u00a0\\u0080\"");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(values_nest),
                                       cmocka_unit_test(any_bytes_stay_valid_text)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
