#include "report/markup.h"

#include "base/utf8.h"

#include <stdbool.h>
#include <string.h>

void markup_text(FILE *file, const char *text) {
    for (const unsigned char *c = (const unsigned char *)text; *c;) {
        int length = utf8_sequence_length(c);
        bool not_a_character = length == 3 && c[0] == 0xef && c[1] == 0xbf && c[2] >= 0xbe;
        if (length && !not_a_character)
            fwrite(c, 1, (size_t)length, file);
        else if (*c >= 127 || (*c < ' ' && *c != '\n'))
            fputs("&#xfffd;", file);
        else if (strchr("<>&\"'", *c))
            fprintf(file, "&#%d;", *c);
        else
            fputc(*c, file);
        c += length ? length : 1;
    }
}

void markup_format(FILE *file, const char *format, va_list arguments) {
    char text[4096];
    vsnprintf(text, sizeof text, format, arguments);
    markup_text(file, text);
}
