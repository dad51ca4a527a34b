#include "base/paths.h"
#include "tests/support/support.h"

#include <stdlib.h>
#include <unistd.h>

static void shipped_files_are_found_from_anywhere(void **state) {
    (void)state;
    Path path;
    Error error;
    assert_int_equal(chdir("/"), 0);
    assert_ok(path_shipped("configs/B.yaml", &path, &error), &error);
    assert_true(path_same_file(path.text, SOURCE_FILE("configs/B.yaml")));
    assert_false(path_same_file(path.text, SOURCE_FILE("configs/A.yaml")));
    assert_false(path_shipped("configs/none.yaml", &path, &error));
    assert_error_contains(&error, "configs/none.yaml");
}

static void the_store_is_made_only_on_request(void **state) {
    (void)state;
    Path path;
    Error error;
    setenv("XDG_DATA_HOME", scratch_path("a/b"), 1);
    assert_ok(path_user_store(false, &path, &error), &error);
    assert_string_equal(path.text, scratch_path("a/b/tao"));
    assert_int_not_equal(access(path.text, F_OK), 0);
    assert_ok(path_user_store(true, &path, &error), &error);
    assert_int_equal(access(path.text, W_OK), 0);

    setenv("XDG_DATA_HOME", "", 1);
    setenv("HOME", scratch_write("file", ""), 1);
    assert_ok(path_user_store(false, &path, &error), &error);
    assert_string_equal(path.text, scratch_path("file/.local/share/tao"));
    assert_false(path_user_store(true, &path, &error));
    assert_error_contains(&error, "cannot create the folder");
}

static void a_long_path_is_refused_not_cut(void **state) {
    (void)state;
    Path path;
    Error error;
    assert_false(path_format(&path, &error, "%5000s", "x"));
    assert_error_contains(&error, "too long");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(shipped_files_are_found_from_anywhere),
                                       cmocka_unit_test(the_store_is_made_only_on_request),
                                       cmocka_unit_test(a_long_path_is_refused_not_cut)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
