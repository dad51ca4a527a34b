/* Include this in every test. It brings in cmocka. */
#pragma once
#include "base/error.h"
#include "base/util.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* A small file of the repository: SOURCE_FILE("tests/data/golden.trace"). */
#define SOURCE_FILE(relative) TAO_SOURCE_DIR "/" relative

/* A path in this process's scratch folder, which is also its XDG data and cache home. The text and
 * the folder last until the process exits. */
const char *scratch_path(const char *name);

/* Each writes a file in the scratch folder and returns its path. */
const char *scratch_write(const char *name, const char *text);
const char *scratch_write_bytes(const char *name, const void *bytes, size_t size);

/* A whole file with a NUL after it, for free(). `size` may be NULL. */
char *read_whole_file(const char *path, size_t *size);

/* Fails the test with the error's message unless `succeeded`: assert_ok(f(&error), &error). */
#define assert_ok(succeeded, error) check_ok(succeeded, error, __FILE__, __LINE__)
#define assert_contains(text, part) check_contains(text, part, __FILE__, __LINE__)
#define assert_error_contains(error, part) assert_contains((error)->message, part)
#define assert_near(value, expected, tolerance)                                                    \
    check_near(value, expected, tolerance, __FILE__, __LINE__)

_Noreturn void fail_test(const char *file, int line, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void check_contains(const char *text, const char *part, const char *file, int line);
void check_near(double value, double expected, double tolerance, const char *file, int line);

static inline void check_ok(bool succeeded, const Error *error, const char *file, int line) {
    if (!succeeded)
        fail_test(file, line, "%s", error->message);
}

/* cmocka does not tell static analysis that a failed assertion never returns. */
#ifdef __clang_analyzer__
#undef assert_true
#undef assert_false
#undef assert_non_null
#define assert_true(value) ((value) ? (void)0 : fail_test(__FILE__, __LINE__, "false"))
#define assert_false(value) assert_true(!(value))
#define assert_non_null(value) assert_true(value)
#endif
