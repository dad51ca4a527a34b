/* What looks like nothing in typed text: white space, no-break spaces, a stray byte-order mark and
 * DOS's end-of-file mark. */
#pragma once
#include <string.h>

/* The bytes of the blank that starts `text`, or 0. */
static inline size_t blank_length(const char *text) {
    if (*text == ' ' || *text == '\t' || *text == '\r' || *text == '\n' || *text == '\x1a')
        return 1;
    if (!strncmp(text, u8"\u00a0", 2))
        return 2;
    return !strncmp(text, u8"\u202f", 3) || !strncmp(text, u8"\ufeff", 3) ? 3 : 0;
}

/* Like strchr, it gives back the caller's own pointer. */
static inline char *skip_blanks(const char *text) {
    for (size_t length; (length = blank_length(text));)
        text += length;
    return (char *)text;
}

static inline char *trim_blanks(char *text) {
    text = skip_blanks(text);
    char *end = text;
    for (char *at = text; *at; at = skip_blanks(at))
        end = ++at;
    *end = 0;
    return text;
}
