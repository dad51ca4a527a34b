#include "base/number.h"

#include "base/blanks.h"
#include "base/util.h"

#include <ctype.h>
#include <inttypes.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define DIGITS "0123456789"
enum { MAX_DIGITS = 30, MAX_EXPONENT = 400 };

__extension__ typedef unsigned __int128 Wide;

/* digits × 10^exponent, kept exact so that 1.1M is 1,100,000 and no count is rounded. */
typedef struct Decimal {
    Wide digits;
    long exponent;
} Decimal;

/* The end of the unsigned decimal number that starts `text`; `text` itself if there is none. */
static const char *number_end(const char *text) {
    size_t whole = strspn(text, DIGITS);
    size_t fraction = text[whole] == '.' ? strspn(text + whole + 1, DIGITS) : 0;
    if (whole + fraction == 0)
        return text;
    const char *end = text + whole + (text[whole] == '.') + fraction;
    if (*end != 'e' && *end != 'E')
        return end;
    const char *exponent = end + 1 + (end[1] == '+' || end[1] == '-');
    return isdigit((unsigned char)*exponent) ? exponent + strspn(exponent, DIGITS) : end;
}

/* Returns what follows the number, or NULL. */
static const char *scan_decimal(const char *text, Decimal *number) {
    text = skip_blanks(text);
    text += *text == '+';
    const char *end = number_end(text);
    if (end == text || end - text > MAX_DIGITS)
        return NULL;
    *number = (Decimal){0};
    for (bool fraction = false; text < end && *text != 'e' && *text != 'E'; text++) {
        if (*text == '.') {
            fraction = true;
            continue;
        }
        number->digits = number->digits * 10 + (unsigned)(*text - '0');
        number->exponent -= fraction;
    }
    long exponent = text < end ? strtol(text + 1, NULL, 10) : 0;
    number->exponent += CLAMP(exponent, -MAX_EXPONENT, MAX_EXPONENT);
    return skip_blanks(end);
}

static bool scale(const char *text, Decimal number, uint64_t unit, uint64_t *result, Error *error) {
    Wide value;
    bool overflow = __builtin_mul_overflow(number.digits, unit, &value);
    for (; !overflow && number.exponent > 0; number.exponent--)
        overflow = __builtin_mul_overflow(value, 10, &value);
    for (; !overflow && number.exponent < 0; number.exponent++, value /= 10)
        if (value % 10)
            return FAIL(error, "'%.60s' is not a whole number", text);
    if (overflow || value > UINT64_MAX)
        return FAIL(error, "'%.60s' is too large", text);
    *result = (uint64_t)value;
    return true;
}

/* Steps over k, M, G or T, and returns that power of `base`. */
static uint64_t scan_unit(const char **text, uint64_t base) {
    uint64_t unit = base;
    for (const char *letter = "kmgt"; *letter; letter++, unit *= base)
        if (tolower((unsigned char)**text) == *letter) {
            ++*text;
            return unit;
        }
    return 1;
}

bool parse_count(const char *text, uint64_t *count, Error *error) {
    Decimal number;
    const char *rest = scan_decimal(text, &number);
    uint64_t unit = rest ? scan_unit(&rest, 1000) : 1;
    if (!rest || *skip_blanks(rest))
        return FAIL(error, "'%.60s' is not a count, such as 100000, 100k, 5M or 1e9", text);
    return scale(text, number, unit, count, error);
}

static const char *skip_byte_word(const char *text) {
    if (strncasecmp(text, "bytes", 5) == 0)
        return text + 5;
    return text + (*text == 'B' || *text == 'b');
}

bool parse_size(const char *text, uint64_t *bytes, Error *error) {
    Decimal number;
    const char *rest = scan_decimal(text, &number);
    uint64_t unit = rest ? scan_unit(&rest, 1024) : 1;
    if (unit > 1 && (*rest == 'i' || *rest == 'I'))
        rest++;
    if (!rest || *skip_blanks(skip_byte_word(rest)))
        return FAIL(error, "'%.60s' is not a size, such as 32768, 32KiB or 2MiB", text);
    return scale(text, number, unit, bytes, error);
}

bool parse_real(const char *text, double *value, Error *error) {
    const char *start = skip_blanks(text);
    const char *digits = start + (*start == '+' || *start == '-');
    const char *end = number_end(digits);
    if (end == digits || *skip_blanks(end))
        return FAIL(error, "'%.60s' is not a number", text);
    /* A program that embeds the library may have chosen a decimal comma. */
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return FAIL(error, "out of memory");
    double result = strtod_l(start, NULL, plain);
    freelocale(plain);
    if (!isfinite(result))
        return FAIL(error, "'%.60s' is too large", text);
    *value = result;
    return true;
}

ShortText format_size(uint64_t bytes) {
    static const char *const units[] = {"B", "KiB", "MiB", "GiB", "TiB"};
    size_t unit = 0;
    for (; bytes && bytes % 1024 == 0 && unit + 1 < COUNT_OF(units); unit++)
        bytes /= 1024;
    ShortText result;
    snprintf(result.text, sizeof result.text, "%" PRIu64 "%s", bytes, units[unit]);
    return result;
}

ShortText format_count(uint64_t count) {
    char digits[24];
    int length = snprintf(digits, sizeof digits, "%" PRIu64, count);
    ShortText result = {0};
    char *next = result.text;
    for (int i = 0; i < length; i++) {
        if (i > 0 && (length - i) % 3 == 0)
            *next++ = ',';
        *next++ = digits[i];
    }
    return result;
}
