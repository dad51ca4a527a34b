#include "cli/output/info.h"
#include "cli/output/terminal.h"

#include <stdarg.h>

void info_line(const char *key, const char *format, ...) {
    char text[4096];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    print_line("%-14s%s", key, text);
}
