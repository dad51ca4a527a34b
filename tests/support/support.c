#include "tests/support/support.h"

#include "base/paths.h"

#include <ftw.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct KeptPath {
    struct KeptPath *next;
    char text[];
} KeptPath;

static Path folder;
static pid_t owner;
static KeptPath *kept;

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

static void remove_scratch(void) {
    if (getpid() == owner)
        nftw(folder.text, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

/* Before main, so that no test can see or change the user's own models. */
__attribute__((constructor)) static void make_scratch(void) {
    Error error;
    const char *temporary = getenv("TMPDIR");
    if (!path_format(&folder, &error, "%s/tao-test-XXXXXX", temporary ? temporary : "/tmp") ||
        !mkdtemp(folder.text))
        abort();
    owner = getpid();
    setenv("XDG_DATA_HOME", folder.text, 1);
    setenv("XDG_CACHE_HOME", folder.text, 1);
    atexit(remove_scratch);
}

const char *scratch_path(const char *name) {
    size_t size = strlen(folder.text) + strlen(name) + 2;
    KeptPath *path = malloc(sizeof *path + size);
    assert_non_null(path);
    snprintf(path->text, size, "%s/%s", folder.text, name);
    path->next = kept;
    kept = path;
    return path->text;
}

const char *scratch_write_bytes(const char *name, const void *bytes, size_t size) {
    const char *path = scratch_path(name);
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    assert_int_equal(size ? fwrite(bytes, 1, size, file) : 0, size);
    assert_int_equal(fclose(file), 0);
    return path;
}

const char *scratch_write(const char *name, const char *text) {
    return scratch_write_bytes(name, text, strlen(text));
}

char *read_whole_file(const char *path, size_t *size) {
    struct stat status;
    FILE *file = fopen(path, "rb");
    if (!file || fstat(fileno(file), &status) != 0)
        fail_test(__FILE__, __LINE__, "cannot read %s", path);
    char *bytes = calloc((size_t)status.st_size + 1, 1);
    assert_non_null(bytes);
    assert_int_equal(fread(bytes, 1, (size_t)status.st_size, file), status.st_size);
    fclose(file);
    if (size)
        *size = (size_t)status.st_size;
    return bytes;
}

void fail_test(const char *file, int line, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vprint_error(format, arguments);
    va_end(arguments);
    print_error("\n");
    _fail(file, line);
    abort();
}

void check_contains(const char *text, const char *part, const char *file, int line) {
    if (!text || !strstr(text, part))
        fail_test(file, line, "\"%s\" does not contain \"%s\"", text ? text : "(null)", part);
}

void check_near(double value, double expected, double tolerance, const char *file, int line) {
    if (!(fabs(value - expected) <= tolerance))
        fail_test(file, line, "%.9g is not within %g of %.9g", value, tolerance, expected);
}
