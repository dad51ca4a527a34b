#include "base/cells.h"

#include "base/blanks.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* A tab is a blank unless it is the delimiter. */
static char *skip_padding(char *text, char delimiter) {
    while (*text != delimiter && blank_length(text))
        text += blank_length(text);
    return text;
}

/* Moves the quoted text to `cell`, and returns what follows the closing quote, or NULL. */
static char *unquote(char *cell) {
    for (char *from = cell + 1; *from; *cell++ = *from++)
        if (*from == '"' && *++from != '"') {
            *cell = 0;
            return from;
        }
    return NULL;
}

int cells_split(char *text, char delimiter, const char **cells, int most) {
    for (int count = 0; count < most;) {
        char *cell = skip_padding(text, delimiter);
        cell += cell[0] == '=' && cell[1] == '"'; /* ="0x10" is how spreadsheets keep text */
        char *end = *cell == '"' ? unquote(cell) : strchrnul(cell, delimiter);
        if (!end)
            return OPEN_QUOTE;
        end = skip_padding(end, delimiter);
        if (*end && *end != delimiter)
            return TEXT_AFTER_QUOTE;
        bool last = !*end;
        *end = 0;
        cells[count++] = trim_blanks(cell);
        if (last)
            return count;
        text = end + 1;
    }
    return TOO_MANY_CELLS;
}

#define EACH_BYTE(byte) (0x0101010101010101U * (uint8_t)(byte))

/* Eight bytes at a time. Within ASCII no sum carries, so the top bit of each byte is a test. */
int cells_split_plain(char *text, size_t length, char delimiter, const char **cells, int most) {
    int count = 1;
    cells[0] = text;
    for (size_t at = 0; at < length; at += 8) {
        uint64_t word;
        memcpy(&word, text + at, 8);
        uint64_t inside = EACH_BYTE(0x80) >> (length - at < 8 ? 64 - 8 * (length - at) : 0);
        uint64_t breaks = ~((word ^ EACH_BYTE(delimiter)) + EACH_BYTE(0x7f)) & inside;
        uint64_t below_dollar = ~(word + EACH_BYTE(0x80 - '$')) & ~breaks;
        if ((word | below_dollar) & inside || count + 8 > most)
            return 0;
        for (; breaks; breaks &= breaks - 1)
            cells[count++] = text + at + __builtin_ctzll(breaks) / 8 + 1;
    }
    for (int i = 1; i < count; i++)
        text[cells[i] - text - 1] = 0;
    return count;
}
