#include "base/output.h"
#include "tests/support/support.h"

#include <dirent.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static void assert_holds(const char *path, const char *expected) {
    char *text = read_whole_file(path, NULL);
    assert_string_equal(text, expected);
    free(text);
}

static int scratch_entries(void) {
    DIR *folder = opendir(scratch_path("."));
    assert_non_null(folder);
    int count = 0;
    while (readdir(folder))
        count++;
    closedir(folder);
    return count;
}

static Output *draft(const char *path, const char *text) {
    Error error;
    Output *output = output_open(path, &error);
    assert_ok(output, &error);
    fputs(text, output_file(output));
    fflush(output_file(output));
    return output;
}

static void commit(Output *output) {
    Error error;
    assert_ok(output_commit(output, &error), &error);
}

static void replaces_only_on_commit_and_keeps_permissions(void **state) {
    (void)state;
    const char *path = scratch_write("kept", "old");
    chmod(path, 0640);
    int entries = scratch_entries();
    output_abandon(draft(path, "never"));
    Output *output = draft(path, "new");
    assert_holds(path, "old");
    commit(output);
    assert_holds(path, "new");
    struct stat status;
    assert_int_equal(stat(path, &status), 0);
    assert_int_equal(status.st_mode & 0777, 0640);
    assert_int_equal(scratch_entries(), entries);
}

static void a_killed_writer_leaves_nothing(void **state) {
    (void)state;
    const char *path = scratch_write("killed", "old");
    int entries = scratch_entries(), status;
    pid_t child = fork();
    if (child == 0) {
        draft(path, "half");
        raise(SIGKILL);
    }
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_true(WIFSIGNALED(status));
    assert_holds(path, "old");
    assert_int_equal(scratch_entries(), entries);
}

static void a_failed_write_is_reported_with_its_cause(void **state) {
    (void)state;
    static const char large[1 << 16];
    const char *path = scratch_write("limited", "old");
    struct rlimit before;
    getrlimit(RLIMIT_FSIZE, &before);
    signal(SIGXFSZ, SIG_IGN);
    Output *output = draft(path, "");
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){1000, before.rlim_max});
    fwrite(large, 1, sizeof large, output_file(output));
    Error error;
    bool done = output_commit(output, &error);
    setrlimit(RLIMIT_FSIZE, &before);
    assert_false(done);
    assert_error_contains(&error, "limited: cannot write: File too large");
    assert_holds(path, "old");
}

static void links_are_followed_even_to_nothing(void **state) {
    (void)state;
    const char *link = scratch_path("link");
    assert_int_equal(symlink("target", link), 0);
    commit(draft(link, "first"));
    commit(draft(link, "second"));
    assert_holds(scratch_path("target"), "second");
    struct stat status;
    assert_int_equal(lstat(link, &status), 0);
    assert_true(S_ISLNK(status.st_mode));
}

static void a_fifo_is_written_directly(void **state) {
    (void)state;
    const char *path = scratch_path("fifo");
    assert_int_equal(mkfifo(path, 0600), 0);
    int reader = open(path, O_RDONLY | O_NONBLOCK);
    commit(draft(path, "through"));
    char text[16] = "";
    assert_int_equal(read(reader, text, sizeof text - 1), 7);
    assert_string_equal(text, "through");
    close(reader);
}

static void an_open_descriptor_keeps_its_place(void **state) {
    (void)state;
    const char *path = scratch_write("log", "before ");
    int descriptor = open(path, O_WRONLY | O_APPEND);
    char name[32];
    snprintf(name, sizeof name, "/dev/fd/%d", descriptor);
    commit(draft(name, "after"));
    close(descriptor);
    assert_holds(path, "before after");
}

static void the_last_of_two_writers_wins_whole(void **state) {
    (void)state;
    const char *path = scratch_path("shared");
    Output *first = draft(path, "the first"), *second = draft(path, "second");
    commit(first);
    commit(second);
    assert_holds(path, "second");
}

static void impossible_targets_fail_at_once(void **state) {
    (void)state;
    Error error;
    assert_null(output_open(scratch_path("missing/file"), &error));
    assert_error_contains(&error, "missing/file: cannot write: No such file");
    assert_null(output_open(scratch_path("."), &error));
    assert_error_contains(&error, "Is a directory");
    assert_null(output_open("", &error));
    assert_int_equal(symlink("loop", scratch_path("loop")), 0);
    assert_null(output_open(scratch_path("loop"), &error));
    assert_error_contains(&error, "symbolic links");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(replaces_only_on_commit_and_keeps_permissions),
        cmocka_unit_test(a_killed_writer_leaves_nothing),
        cmocka_unit_test(a_failed_write_is_reported_with_its_cause),
        cmocka_unit_test(links_are_followed_even_to_nothing),
        cmocka_unit_test(a_fifo_is_written_directly),
        cmocka_unit_test(an_open_descriptor_keeps_its_place),
        cmocka_unit_test(the_last_of_two_writers_wins_whole),
        cmocka_unit_test(impossible_targets_fail_at_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
