/* Text from users' files on standard output. A control character is shown as '?', so that it
 * cannot break a table or drive the terminal. */
#pragma once
#include "report/warnings.h"

/* Cut or padded to `width` columns. */
void print_name(const char *name, int width);

/* Adds the newline. */
void print_line(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Repeats them under a table that goes elsewhere than standard error, so that it keeps them. */
void print_warnings(const Warnings *warnings);
