/* Text for HTML and SVG. */
#pragma once
#include <stdarg.h>
#include <stdio.h>

/* Writes text that stays text, between tags or in a quoted attribute. What XML cannot hold, such
 * as a control character or bytes that are not UTF-8, becomes U+FFFD. */
void markup_text(FILE *file, const char *text);

/* The same for formatted text, which is cut at 4 KiB. */
void markup_format(FILE *file, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));
