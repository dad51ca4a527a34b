#include "base/number.h"
#include "base/random.h"
#include "tests/support/support.h"

typedef bool (*Parser)(const char *text, uint64_t *value, Error *error);

static void assert_reads(Parser parse, const char *text, uint64_t expected) {
    Error error;
    uint64_t value = 0;
    assert_ok(parse(text, &value, &error), &error);
    assert_int_equal(value, expected);
}

static void assert_refuses(Parser parse, const char *text, const char *cause) {
    Error error;
    uint64_t value = 7;
    assert_false(parse(text, &value, &error));
    assert_error_contains(&error, cause);
    assert_int_equal(value, 7);
}

static void counts_are_exact_powers_of_ten(void **state) {
    (void)state;
    assert_reads(parse_count, "0", 0);
    assert_reads(parse_count, "010", 10);
    assert_reads(parse_count, " 100k ", 100000);
    assert_reads(parse_count, "1.1M", 1100000);
    assert_reads(parse_count, "2.5e+3", 2500);
    assert_reads(parse_count, "1e9", 1000000000);
    assert_reads(parse_count, "18446744073709551615", UINT64_MAX);
}

static void bad_counts_name_their_cause(void **state) {
    (void)state;
    const char *const garbage[] = {"", "k", "-1", "1e", "0x10", "1,000", "5 5", "1kB", "nan", "."};
    for (size_t i = 0; i < COUNT_OF(garbage); i++)
        assert_refuses(parse_count, garbage[i], "is not a count");
    assert_refuses(parse_count, "1.5", "not a whole number");
    assert_refuses(parse_count, "1e-99999999999999999999", "not a whole number");
    assert_refuses(parse_count, "18446744073709551616", "too large");
    assert_refuses(parse_count, "1e99999999999999999999", "too large");
}

static void sizes_are_powers_of_two(void **state) {
    (void)state;
    const char *const same[] = {"32768", "32K", "32kB", "32 KiB", "32kb", "32768 bytes", "32768B"};
    for (size_t i = 0; i < COUNT_OF(same); i++)
        assert_reads(parse_size, same[i], 32768);
    assert_reads(parse_size, "1.5MiB", 3U << 19);
    assert_refuses(parse_size, "32iB", "is not a size");
    assert_refuses(parse_size, "32 kilos", "is not a size");
    assert_refuses(parse_size, "0.1K", "not a whole number");
    assert_refuses(parse_size, "99999999T", "too large");
}

static void reals_are_finite_and_decimal(void **state) {
    (void)state;
    Error error;
    double value = 0;
    assert_ok(parse_real(" -1.25e2 ", &value, &error), &error);
    assert_near(value, -125, 0);
    const char *const garbage[] = {"", "-", "inf", "nan", "0x1p3", "1,5", "1e999", "1.2.3"};
    for (size_t i = 0; i < COUNT_OF(garbage); i++)
        assert_false(parse_real(garbage[i], &value, &error));
}

static void formatted_numbers_read_back(void **state) {
    (void)state;
    assert_string_equal(format_size(32768).text, "32KiB");
    assert_string_equal(format_size(3U << 19).text, "1536KiB");
    assert_string_equal(format_count(999).text, "999");
    assert_string_equal(format_count(UINT64_MAX).text, "18,446,744,073,709,551,615");
    Random random = {1};
    for (int i = 0; i < 1000; i++) {
        uint64_t bytes = random_next(&random);
        bytes <<= random_below(&random, 64);
        assert_reads(parse_size, format_size(bytes).text, bytes);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(counts_are_exact_powers_of_ten),
        cmocka_unit_test(bad_counts_name_their_cause),
        cmocka_unit_test(sizes_are_powers_of_two),
        cmocka_unit_test(reals_are_finite_and_decimal),
        cmocka_unit_test(formatted_numbers_read_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
