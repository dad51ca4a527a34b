/* Errors are values. A function that can fail takes an Error last and returns false or NULL. */
#pragma once
#include <stdbool.h>
#include <stddef.h>

/* One line, "FILE: PLACE: CAUSE", with no control characters. */
typedef struct Error {
    char message[768];
} Error;

void error_set(Error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Puts "PREFIX: " before the message, for a caller that knows the file or the place. */
void error_prefix(Error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* `return FAIL(error, ...)`. A macro, so that static analysis sees the false. */
#define FAIL(error, ...) (error_set(error, __VA_ARGS__), false)

/* Where library code sends warnings and notes, since it never prints. */
typedef struct Notes {
    void (*say)(void *context, const char *line);
    void *context;
} Notes;

/* Does nothing if `notes` is NULL. */
void note(const Notes *notes, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Zeroed, 64-byte aligned memory for free(), or NULL and an error. */
void *allocate(size_t count, size_t size, Error *error);
