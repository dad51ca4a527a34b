#include "cli/output/terminal.h"

#include "base/utf8.h"
#include "base/util.h"

#include <stdarg.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

static int character_length(const char *text) {
    int length = utf8_sequence_length((const unsigned char *)text);
    return MAX(length, 1);
}

static void print_character(const char *text) {
    const unsigned char *c = (const unsigned char *)text;
    int length = character_length(text);
    if (length > 1 ? c[0] == 0xc2 && c[1] < 0xa0 : *c < ' ' || *c >= 127)
        putchar('?');
    else
        fwrite(c, 1, (size_t)length, stdout);
}

void print_name(const char *name, int width) {
    int column = 0;
    for (; *name && column < width; column++, name += character_length(name))
        print_character(column == width - 1 && name[character_length(name)] ? "~" : name);
    printf("%*s", width - column, "");
}

void print_line(const char *format, ...) {
    char line[8192];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    for (const char *c = line; *c; c += character_length(c))
        print_character(c);
    putchar('\n');
}

static void print_note(void *context, const char *line) {
    (void)context;
    print_line("%s", line);
}

void print_warnings(const Warnings *warnings) {
    struct stat out, err;
    if (fstat(STDOUT_FILENO, &out) == 0 && fstat(STDERR_FILENO, &err) == 0 &&
        (out.st_dev != err.st_dev || out.st_ino != err.st_ino))
        warnings_say(warnings, &(Notes){.say = print_note});
}
