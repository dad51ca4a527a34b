/* Outputs on a file system that cannot link a nameless file: this linkat replaces the C library's.
 */
#include "base/output.h"
#include "tests/support/support.h"

#include <errno.h>
#include <glob.h>
#include <stdlib.h>

static int attempts;

int linkat(int from_folder, const char *from, int to_folder, const char *to, int flags) {
    (void)from_folder, (void)from, (void)to_folder, (void)to, (void)flags;
    attempts++;
    errno = ENOENT;
    return -1;
}

static void the_draft_is_copied(void **state) {
    (void)state;
    static char bytes[100001];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (char)(i % 101);
    Error error;
    const char *path = scratch_write("file", "old");
    assert_ok(output_write_all(path, bytes, sizeof bytes, &error), &error);
    assert_int_equal(attempts, 1);

    size_t size;
    char *written = read_whole_file(path, &size);
    assert_int_equal(size, sizeof bytes);
    assert_memory_equal(written, bytes, size);
    free(written);
    glob_t drafts;
    assert_int_equal(glob(scratch_path(".tao-*"), 0, NULL, &drafts), GLOB_NOMATCH);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_draft_is_copied)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
