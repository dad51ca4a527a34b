#include "base/table.h"
#include "functrace/import/csv.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef enum Field {
    PC,
    INSN,
    ADDR,
    SIZE,
    FETCH,
    RETIRE,
    MISPREDICT,
    DLEVEL,
    ILEVEL,
    TLB_MISS,
    FIELDS
} Field;

#define MAX_CYCLES ((uint64_t)1 << 53)

static const struct {
    const char *name;
    uint64_t largest;
    unsigned label;
} fields[FIELDS] = {
    {"pc", UINT64_MAX, 0},
    {"insn", UINT32_MAX, 0},
    {"addr", UINT64_MAX, 0},
    {"size", MAX_ACCESS_BYTES, 0},
    {"fetch", MAX_CYCLES, LABEL_TIMING},
    {"retire", MAX_CYCLES, LABEL_TIMING},
    {"mispredict", 1, LABEL_MISPREDICT},
    {"dlevel", LEVEL_MEMORY, LABEL_DLEVEL},
    {"ilevel", LEVEL_MEMORY, LABEL_ILEVEL},
    {"tlb_miss", 1, LABEL_TLB},
};

typedef struct CsvSource {
    RowSource source;
    Table *table;
    const char *const *cells;
    int columns[FIELDS];
    uint64_t fetch, retire; /* of the row before */
} CsvSource;

/* One more than a digit's value, and 0 for other characters. */
static const uint8_t digit_plus_one[256] = {
    ['0'] = 1,  2,  3,  4,  5,  6,  7, 8, 9, 10, //
    ['A'] = 11, 12, 13, 14, 15, 16,              //
    ['a'] = 11, 12, 13, 14, 15, 16,
};

/* Decimal, or hexadecimal after 0x, and too short to overflow. */
static inline bool parse_plain(const char *cell, uint64_t *value) {
    const uint8_t *start = (const uint8_t *)cell;
    const uint8_t *at = start;
    uint64_t sum = 0;
    if (at[0] == '0' && (at[1] | 0x20) == 'x') {
        for (start = at += 2; digit_plus_one[*at]; at++)
            sum = (sum << 4) + digit_plus_one[*at] - 1;
    } else {
        for (; *at - (unsigned)'0' < 10; at++)
            sum = sum * 10 + *at - '0';
    }
    *value = sum;
    return !*at && (size_t)(at - start) - 1 < 16;
}

static bool is_one_of(const char *cell, const char *const *words) {
    while (*words && strcasecmp(cell, *words) != 0)
        words++;
    return *words;
}

static bool is_missing(const char *cell) {
    static const char *const words[] = {"-", "NA", "N/A", "NaN", "null", "None", NULL};
    return !*cell || is_one_of(cell, words);
}

static bool parse_long(const char *cell, uint64_t *value) {
    bool hexadecimal = !strncasecmp(cell, "0x", 2);
    unsigned base = hexadecimal ? 16 : 10;
    const uint8_t *at = (const uint8_t *)cell + (hexadecimal ? 2 : 0);
    *value = 0;
    do {
        unsigned digit = digit_plus_one[*at] - 1U;
        if (digit >= base || __builtin_mul_overflow(*value, base, value) ||
            __builtin_add_overflow(*value, digit, value))
            return false;
    } while (*++at);
    return true;
}

/* A spreadsheet shows a long number as 5.49756E+11, and saves what it shows. */
static bool may_be_rounded(const char *cell, double value) {
    size_t mantissa = strcspn(cell, "eE");
    double covered = 1;
    for (size_t i = 0; i < mantissa; i++)
        covered *= cell[i] >= '0' && cell[i] <= '9' ? 10 : 1;
    return cell[mantissa] && value >= 1e6 && value >= covered;
}

/* What spreadsheets and data frames make of whole numbers. */
static bool parse_unusual(const CsvSource *csv, Field field, uint64_t *value, Error *error) {
    static const char *const yes[] = {"true", "yes", NULL};
    static const char *const no[] = {"false", "no", NULL};
    int column = csv->columns[field];
    const char *cell = csv->cells[column];
    if (fields[field].largest == 1 && (is_one_of(cell, yes) || is_one_of(cell, no))) {
        *value = is_one_of(cell, yes);
        return true;
    }
    if (parse_long(cell, value))
        return true;
    double real;
    if (field <= ADDR && *cell && !cell[strspn(cell, "0123456789abcdefABCDEF")] &&
        strpbrk(cell, "abcdefABCDEF"))
        error_set(error, "'%.40s' is not a decimal number; start hexadecimal with 0x", cell);
    else if (!table_real(csv->table, column, &real, error))
        return false;
    else if (may_be_rounded(cell, real) || real >= (double)MAX_CYCLES)
        error_set(error, "'%.40s' may have been rounded; write a whole number of up to 64 bits",
                  cell);
    else if (real < 0 || (double)(*value = (uint64_t)real) != real)
        error_set(error, "'%.40s' is not a whole number from 0 up", cell);
    else
        return true;
    return table_blame(csv->table, column, error);
}

static inline bool read_field(const CsvSource *csv, Field field, uint64_t *value, Error *error) {
    int column = csv->columns[field];
    if (column == NO_COLUMN) {
        *value = 0;
        return true;
    }
    if (!parse_plain(csv->cells[column], value) && !parse_unusual(csv, field, value, error))
        return false;
    if (*value <= fields[field].largest)
        return true;
    error_set(error, "%.40s is more than %" PRIu64, csv->cells[column], fields[field].largest);
    return table_blame(csv->table, column, error);
}

static bool refuse(const CsvSource *csv, Field field, const char *cause, Error *error) {
    error_set(error, "%s", cause);
    return table_blame(csv->table, csv->columns[field], error);
}

static bool is_absent(const CsvSource *csv, Field field) {
    const char *cell = csv->cells[csv->columns[field]];
    return !*cell || (*cell - (unsigned)'0' >= 10 && is_missing(cell));
}

static bool read_row(const CsvSource *csv, RawRow *row, Error *error) {
    uint64_t insn;
    uint64_t size = 0;
    bool has_address = !is_absent(csv, ADDR);
    row->addr = 0;
    if (!read_field(csv, PC, &row->pc, error) || !read_field(csv, INSN, &insn, error) ||
        (has_address && !read_field(csv, ADDR, &row->addr, error)) ||
        (!is_absent(csv, SIZE) && !read_field(csv, SIZE, &size, error)))
        return false;
    row->insn = (uint32_t)insn;
    row->size = (uint32_t)size;
    if (row->pc % 4)
        return refuse(csv, PC, "not a multiple of 4, so not an AArch64 instruction", error);
    if (size && !has_address)
        return refuse(csv, ADDR, "the row has a size but no address", error);
    if (!size && row->addr)
        return refuse(csv, SIZE, "the row has an address but no size", error);
    return true;
}

static bool read_label(CsvSource *csv, Label *label, Error *error) {
    uint64_t values[FIELDS];
#pragma GCC unroll 6
    for (Field field = FETCH; field < FIELDS; field++)
        if (!read_field(csv, field, &values[field], error))
            return false;
    if (values[FETCH] < csv->fetch || values[RETIRE] < csv->retire)
        return refuse(csv, values[FETCH] < csv->fetch ? FETCH : RETIRE,
                      "earlier than in the row before; times count from the start of the run",
                      error);
    if (values[RETIRE] < values[FETCH])
        return refuse(csv, RETIRE, "earlier than the row's fetch", error);
    csv->fetch = values[FETCH];
    csv->retire = values[RETIRE];
    TraceInfo *info = &csv->source.info;
    if (!info->rows)
        info->first_fetch = csv->fetch;
    *label = (Label){.fetch = csv->fetch - info->first_fetch,
                     .retire = csv->retire - info->first_fetch,
                     .mispredict = (uint8_t)values[MISPREDICT],
                     .dlevel = (uint8_t)values[DLEVEL],
                     .ilevel = (uint8_t)values[ILEVEL],
                     .tlb_miss = (uint8_t)values[TLB_MISS]};
    return true;
}

static bool next(RowSource *source, RawRow *row, Label *label, bool *more, Error *error) {
    CsvSource *csv = (CsvSource *)source;
    if (!table_next(csv->table, more, error))
        return false;
    if (!*more)
        return true;
    if (!read_row(csv, row, error) || (source->info.labels && !read_label(csv, label, error)))
        return false;
    source->info.rows++;
    return true;
}

static void close_csv(RowSource *source) {
    table_close(((CsvSource *)source)->table);
    free(source);
}

static bool find_columns(CsvSource *csv, const Notes *notes, Error *error) {
    int *columns = csv->columns;
    for (Field field = PC; field < FIELDS; field++)
        if (!table_find(csv->table, fields[field].name, &columns[field], error))
            return false;
    if ((columns[FETCH] == NO_COLUMN) != (columns[RETIRE] == NO_COLUMN)) {
        note(notes, "%s: timing labels need both fetch and retire, so they are left out",
             stream_name(csv->source.stream));
        columns[FETCH] = columns[RETIRE] = NO_COLUMN;
    }
    for (Field field = FETCH; field < FIELDS; field++)
        if (columns[field] != NO_COLUMN)
            csv->source.info.labels |= fields[field].label;
    return true;
}

RowSource *csv_source(Stream *stream, const Notes *notes, Error *error) {
    static const char *const required[] = {"pc", "insn", "addr", "size", NULL};
    Table *table = table_from_stream(stream, required, error);
    CsvSource *csv = table ? allocate(1, sizeof *csv, error) : NULL;
    if (csv) {
        *csv = (CsvSource){.source = {stream, {.source = "imported from CSV"}, next, close_csv},
                           .table = table,
                           .cells = table_cells(table)};
        if (find_columns(csv, notes, error))
            return &csv->source;
    }
    table_close(table);
    free(csv);
    return NULL;
}
