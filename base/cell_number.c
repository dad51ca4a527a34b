#include "base/cell_number.h"

#include "base/blanks.h"
#include "base/number.h"

#include <ctype.h>
#include <string.h>

/* Copies a number without the marks between its groups of three digits. */
static bool ungroup(const char *cell, char decimal_mark, char *plain) {
    size_t digits = 0;
    bool grouped = false;
    if (*cell == '-' || *cell == '+')
        *plain++ = *cell++;
    for (bool leading_zero = *cell == '0';;) {
        size_t mark = blank_length(cell);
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
    return !grouped || (digits == 3 && !strpbrk(cell, "eE"));
}

static bool read_with_mark(const char *cell, char decimal_mark, double *value) {
    char plain[64];
    Error ignored;
    return strlen(cell) < sizeof plain && ungroup(cell, decimal_mark, plain) &&
           parse_real(plain, value, &ignored);
}

void marks_learn(Marks *marks, const char *cell) {
    double value;
    bool point_reads = read_with_mark(cell, '.', &value);
    if (point_reads == read_with_mark(cell, ',', &value))
        return;
    if (strchr(cell, '.'))
        marks->point |= point_reads ? MARK_DECIMAL : MARK_GROUPING;
    if (strchr(cell, ','))
        marks->comma |= point_reads ? MARK_GROUPING : MARK_DECIMAL;
}

/* The decimal mark of a cell such as 1.234 or 1,234, or 0 if the table does not settle it. */
static char settle_mark(const char *cell, Marks marks, char delimiter) {
    if (strchr(cell, ','))
        return marks.comma == MARK_DECIMAL ? ',' : marks.comma == MARK_GROUPING ? '.' : 0;
    /* A point is taken as written, unless there is a sign of a decimal-comma country. */
    if (!marks.point && delimiter != ';' && !(marks.comma & MARK_DECIMAL))
        return '.';
    return marks.point == MARK_DECIMAL ? '.' : marks.point == MARK_GROUPING ? ',' : 0;
}

bool cell_real(const char *cell, Marks marks, char delimiter, double *value, Error *error) {
    double with_comma;
    bool point_reads = read_with_mark(cell, '.', value);
    bool comma_reads = read_with_mark(cell, ',', &with_comma);
    if (!point_reads && !comma_reads)
        return *cell ? FAIL(error, "'%.60s' is not a number", cell)
                     : FAIL(error, "the cell is empty");
    if (!comma_reads || (point_reads && *value == with_comma))
        return true;
    char mark = point_reads ? settle_mark(cell, marks, delimiter) : ',';
    if (mark == ',')
        *value = with_comma;
    return mark ||
           FAIL(error,
                "'%.60s' may be %g or %g; write it without grouping, or with a fourth decimal",
                cell, *value, with_comma);
}
