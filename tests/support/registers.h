/* Writes registers as text, so that a test can expect "x0 = x1 flags". */
#pragma once
#include <stddef.h>
#include <stdint.h>

typedef struct Line {
    char text[256];
} Line;

void line_add(Line *line, const char *text);

/* Each follows a space. A micro-op's temporaries are t0 and up, and its unused slots are left out.
 */
void line_add_registers(Line *line, const uint8_t *registers, size_t count);

void assert_line(const Line *line, const char *expected, const char *what);
