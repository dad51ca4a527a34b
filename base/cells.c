#include "base/cells.h"

#include "base/number.h"

#include <ctype.h>
#include <string.h>

#define NO_BREAK_SPACE "\xc2\xa0"
#define NARROW_SPACE "\xe2\x80\xaf"
#define BYTE_ORDER_MARK "\xef\xbb\xbf"

static size_t blank_length(const char *text, char delimiter) {
    if (*text == ' ' || (*text == '\t' && delimiter != '\t') || *text == '\r' || *text == '\x1a')
        return 1;
    if (!strncmp(text, NO_BREAK_SPACE, 2))
        return 2;
    return !strncmp(text, NARROW_SPACE, 3) || !strncmp(text, BYTE_ORDER_MARK, 3) ? 3 : 0;
}

static char *skip_blanks(char *text, char delimiter) {
    for (size_t length; (length = blank_length(text, delimiter));)
        text += length;
    return text;
}

static const char *trimmed(char *text) {
    text = skip_blanks(text, 0);
    char *end = text;
    for (char *at = text; *at; at = skip_blanks(at, 0))
        end = ++at;
    *end = 0;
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
        char *cell = skip_blanks(text, delimiter);
        cell += cell[0] == '=' && cell[1] == '"'; /* ="0x10" is how spreadsheets keep text */
        char *end = *cell == '"' ? unquote(cell) : strchrnul(cell, delimiter);
        if (!end)
            return OPEN_QUOTE;
        end = skip_blanks(end, delimiter);
        if (*end && *end != delimiter)
            return TEXT_AFTER_QUOTE;
        bool last = !*end;
        *end = 0;
        cells[count++] = trimmed(cell);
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

/* Copies a number without the marks between its groups of three digits. */
static bool ungroup(const char *cell, char decimal_mark, char *plain) {
    size_t digits = 0;
    bool grouped = false;
    if (*cell == '-' || *cell == '+')
        *plain++ = *cell++;
    for (bool leading_zero = *cell == '0';;) {
        size_t mark = blank_length(cell, 0);
        mark += *cell == '\'' || *cell == '_' || *cell == (decimal_mark == '.' ? ',' : '.');
        if (isdigit((unsigned char)*cell)) {
            *plain++ = *cell++;
            digits++;
        } else if (!mark) {
            break;
        } else if (leading_zero || !digits || digits > 3 || (grouped && digits != 3)) {
            return false;
        } else {
            cell += mark;
            grouped = true;
            digits = 0;
        }
    }
    memcpy(plain, cell, strlen(cell) + 1);
    if (*plain == decimal_mark)
        *plain = '.';
    return !grouped || digits == 3;
}

static bool read_with_mark(const char *cell, char decimal_mark, double *value) {
    char plain[64];
    Error ignored;
    return strlen(cell) < sizeof plain && ungroup(cell, decimal_mark, plain) &&
           parse_real(plain, value, &ignored);
}

bool cell_real(const char *cell, char delimiter, double *value, Error *error) {
    double with_comma;
    bool point_reads = read_with_mark(cell, '.', value);
    bool comma_reads = read_with_mark(cell, ',', &with_comma);
    if (!point_reads && !comma_reads)
        return *cell ? FAIL(error, "'%.60s' is not a number", cell)
                     : FAIL(error, "the cell is empty");
    if (!point_reads)
        *value = with_comma;
    /* 1.234 is taken as written, but for the semicolon files of decimal-comma countries. */
    else if (comma_reads && with_comma != *value && (strchr(cell, ',') || delimiter == ';'))
        return FAIL(error,
                    "'%.60s' may be %g or %g; write it without grouping, or with a fourth decimal",
                    cell, *value, with_comma);
    return true;
}
