#include "base/error.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* Messages quote users' text, which must not break the line or drive the terminal. */
static void format_line(Error *line, const char *format, va_list arguments) {
    vsnprintf(line->message, sizeof line->message, format, arguments);
    for (char *c = line->message; *c; c++)
        if ((unsigned char)*c < ' ' || *c == 127)
            *c = '?';
}

void error_set(Error *error, const char *format, ...) {
    Error line;
    va_list arguments;
    va_start(arguments, format);
    format_line(&line, format, arguments);
    va_end(arguments);
    *error = line;
}

void error_prefix(Error *error, const char *format, ...) {
    Error prefix;
    va_list arguments;
    va_start(arguments, format);
    format_line(&prefix, format, arguments);
    va_end(arguments);
    error_set(error, "%s: %s", prefix.message, error->message);
}

void note(const Notes *notes, const char *format, ...) {
    if (!notes || !notes->say)
        return;
    Error line;
    va_list arguments;
    va_start(arguments, format);
    format_line(&line, format, arguments);
    va_end(arguments);
    notes->say(notes->context, line.message);
}

/* Training fills gigabytes, and in a virtual machine each small page's fault can take 10 µs. */
static void prefer_huge_pages(char *memory, size_t size) {
    enum { HUGE_PAGE = 2 << 20 };
    size_t to_boundary = -(uintptr_t)memory % HUGE_PAGE;
    if (size >= 4 * (size_t)HUGE_PAGE)
        madvise(memory + to_boundary, (size - to_boundary) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
}

void *allocate(size_t count, size_t size, Error *error) {
    void *memory = NULL;
    if (size && count <= SIZE_MAX / 2 / size)
        memory = aligned_alloc(64, (count * size / 64 + 1) * 64);
    if (!memory) {
        error_set(error, "out of memory");
        return NULL;
    }
    prefer_huge_pages(memory, count * size);
    return memset(memory, 0, count * size);
}
