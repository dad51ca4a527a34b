#include "dse/study/journal.h"
#include "tests/support/support.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { FINGERPRINT = 0xab };

static Journal *must_open(const char *path) {
    Error error;
    Journal *journal = journal_open(path, FINGERPRINT, &error);
    assert_ok(journal, &error);
    return journal;
}

static char *golden(size_t *size) {
    return read_whole_file(SOURCE_FILE("tests/data/golden.journal"), size);
}

static void reads_the_golden_file(void **state) {
    (void)state;
    char *text = golden(NULL);
    Journal *journal = must_open(scratch_write("golden", text));
    Metrics found;
    assert_true(journal_find(journal, (Point){7, 0}, &found));
    assert_memory_equal(&found, (&(Metrics){{1.25, 4.5, 12, 0.1, 0}}), sizeof found);
    assert_true(journal_find(journal, (Point){3, 1}, &found));
    assert_false(journal_find(journal, (Point){3, 0}, &found));
    journal_close(journal, false);
    free(text);
}

static void version_2_keeps_the_l3(void **state) {
    (void)state;
    char *text = read_whole_file(SOURCE_FILE("tests/data/golden-2.journal"), NULL);
    const Metrics stored = {{1.25, 4.5, 12, 3, 0, 0.5}};
    const char *path = scratch_path("new");
    Journal *journal = must_open(path);
    Error error;
    assert_ok(journal_add(journal, (Point){7, 0}, &stored, &error), &error);
    journal_close(journal, false);
    char *written = read_whole_file(path, NULL);
    assert_string_equal(written, text);
    journal = must_open(path);
    Metrics found;
    assert_true(journal_find(journal, (Point){7, 0}, &found));
    assert_memory_equal(&found, &stored, sizeof found);
    journal_close(journal, false);
    free(written);
    free(text);
}

static void a_torn_line_costs_only_itself(void **state) {
    (void)state;
    size_t size = 0;
    char *text = golden(&size);
    const Metrics added = {{1.0 / 3, 1e-300, 0, 2, 3}};
    for (size_t cut = 1; cut < 20; cut++) {
        const char *path = scratch_write_bytes("torn", text, size - 1 - cut);
        Journal *journal = must_open(path);
        assert_int_equal(journal_count(journal), 1);
        Error error;
        assert_ok(journal_add(journal, (Point){9, 2}, &added, &error), &error);
        journal_close(journal, false);
        journal = must_open(path);
        Metrics found;
        assert_true(journal_find(journal, (Point){9, 2}, &found));
        assert_memory_equal(&found, &added, sizeof found);
        journal_close(journal, true);
        assert_int_not_equal(access(path, F_OK), 0);
    }
    free(text);
}

static void a_changed_digit_is_not_believed(void **state) {
    (void)state;
    char *text = golden(NULL);
    strstr(text, "1.25")[0] = '2';
    Journal *journal = must_open(scratch_write("changed", text));
    assert_false(journal_find(journal, (Point){7, 0}, &(Metrics){0}));
    journal_close(journal, false);
    free(text);
}

static void refuses_what_is_not_its_own(void **state) {
    (void)state;
    Error error;
    const char *path = scratch_path("busy");
    Journal *journal = must_open(path);
    assert_null(journal_open(path, FINGERPRINT, &error));
    assert_error_contains(&error, "another sweep is using");
    journal_close(journal, false);
    assert_null(journal_open(path, FINGERPRINT + 1, &error));
    assert_error_contains(&error, "journal of another sweep");
    path = scratch_write("later", "tao sweep journal 3 0\n");
    assert_null(journal_open(path, FINGERPRINT, &error));
    assert_error_contains(&error, "format version 3");
    path = scratch_write("notes", "my notes\n");
    assert_null(journal_open(path, FINGERPRINT, &error));
    char *text = read_whole_file(path, NULL);
    assert_string_equal(text, "my notes\n");
    free(text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_the_golden_file),
        cmocka_unit_test(version_2_keeps_the_l3),
        cmocka_unit_test(a_torn_line_costs_only_itself),
        cmocka_unit_test(a_changed_digit_is_not_believed),
        cmocka_unit_test(refuses_what_is_not_its_own),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
