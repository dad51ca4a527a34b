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
    ADDR2,
    SIZE2,
    FETCH,
    RETIRE,
    MISPREDICT,
    DLEVEL,
    ILEVEL,
    TLB_MISS,
    L3_MISS,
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
    {"addr2", UINT64_MAX, 0},
    {"size2", UINT16_MAX, 0},
    {"fetch", MAX_CYCLES, LABEL_TIMING},
    {"retire", MAX_CYCLES, LABEL_TIMING},
    {"mispredict", 1, LABEL_MISPREDICT},
    {"dlevel", LEVEL_MEMORY, LABEL_DLEVEL},
    {"ilevel", LEVEL_MEMORY, LABEL_ILEVEL},
    {"tlb_miss", 1, LABEL_TLB},
    {"l3_miss", 1, LABEL_L3},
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
    if ((field <= ADDR || field == ADDR2) && *cell &&
        !cell[strspn(cell, "0123456789abcdefABCDEF")] && strpbrk(cell, "abcdefABCDEF"))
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
    const char *cell = csv->columns[field] == NO_COLUMN ? "" : csv->cells[csv->columns[field]];
    return !*cell || (*cell - (unsigned)'0' >= 10 && is_missing(cell));
}

/* The size is the field after the address. */
static inline bool read_access(const CsvSource *csv, Field field, uint64_t *addr, uint64_t *size,
                               Error *error) {
    bool has_address = !is_absent(csv, field);
    *addr = *size = 0;
    if ((has_address && !read_field(csv, field, addr, error)) ||
        (!is_absent(csv, field + 1) && !read_field(csv, field + 1, size, error)))
        return false;
    if (*size && !has_address)
        return refuse(csv, field, "the row has a size but no address", error);
    return *size || !*addr || refuse(csv, field + 1, "the row has an address but no size", error);
}

/* Pairs of digits, which spaces may part, as objdump prints them. */
static bool parse_bytes(const char *cell, Encoding *encoding) {
    *encoding = (Encoding){0};
    for (const uint8_t *at = (const uint8_t *)cell; *at; at += at[2] == ' ' ? 3 : 2) {
        if (!digit_plus_one[at[0]] || !digit_plus_one[at[1]] || encoding->length == MAX_INSN_BYTES)
            return false;
        encoding->bytes[encoding->length++] =
            (uint8_t)((digit_plus_one[at[0]] - 1) << 4 | (digit_plus_one[at[1]] - 1));
    }
    return encoding->length;
}

static bool read_instruction(const CsvSource *csv, RawRow *row, Error *error) {
    Isa isa = csv->source.info.isa;
    if (!*csv->cells[csv->columns[INSN]])
        return refuse(csv, INSN, "empty; a trace that has no encodings cannot come in as CSV",
                      error);
    if (isa == ISA_X86_64)
        return parse_bytes(csv->cells[csv->columns[INSN]], &row->encoding) ||
               refuse(csv, INSN, "on x86-64, write 1 to 15 bytes in hex with no 0x, as ff5310",
                      error);
    uint64_t insn;
    if (!read_field(csv, INSN, &insn, error))
        return false;
    row->insn = (uint32_t)insn;
    if (isa == ISA_AARCH64)
        return row->pc % 4 == 0 || refuse(csv, PC,
                                          "not a multiple of 4, so not an AArch64 instruction; "
                                          "`tao import --isa` takes other ISAs",
                                          error);
    if (row->pc % 2)
        return refuse(csv, PC, "not a multiple of 2, so not a RISC-V instruction", error);
    return insn <= UINT16_MAX || encoding_of_number(isa, row->insn).length == 4 ||
           refuse(csv, INSN, "not RISC-V: its low bits say 16 bits, and it has more", error);
}

static bool read_row(const CsvSource *csv, RawRow *row, Error *error) {
    uint64_t size, size2;
    *row = (RawRow){0};
    if (!read_field(csv, PC, &row->pc, error) || !read_instruction(csv, row, error) ||
        !read_access(csv, ADDR, &row->addr, &size, error) ||
        !read_access(csv, ADDR2, &row->addr2, &size2, error))
        return false;
    row->size = (uint32_t)size;
    row->size2 = (uint16_t)size2;
    return size || !size2 || refuse(csv, SIZE2, "the row has a second access but no first", error);
}

static bool read_label(CsvSource *csv, Label *label, Error *error) {
    uint64_t values[FIELDS];
#pragma GCC unroll 7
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
                     .tlb_miss = (uint8_t)values[TLB_MISS],
                     .l3_miss = (uint8_t)values[L3_MISS]};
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
    if ((columns[ADDR2] == NO_COLUMN) != (columns[SIZE2] == NO_COLUMN))
        return FAIL(error, "%s: a second access needs both the columns addr2 and size2",
                    stream_name(csv->source.stream));
    for (Field field = FETCH; field < FIELDS; field++)
        if (columns[field] != NO_COLUMN)
            csv->source.info.labels |= fields[field].label;
    return true;
}

RowSource *csv_source(Stream *stream, const Isa *isa, const Notes *notes, Error *error) {
    static const char *const required[] = {"pc", "insn", "addr", "size", NULL};
    Table *table = table_from_stream(stream, required, error);
    CsvSource *csv = table ? allocate(1, sizeof *csv, error) : NULL;
    if (csv) {
        *csv = (CsvSource){.source = {stream, {.source = "imported from CSV"}, next, close_csv},
                           .table = table,
                           .cells = table_cells(table)};
        if (find_columns(csv, notes, error)) {
            Isa shown = csv->columns[ADDR2] == NO_COLUMN ? ISA_AARCH64 : ISA_X86_64;
            csv->source.info.isa = isa ? *isa : shown;
            return &csv->source;
        }
    }
    table_close(table);
    free(csv);
    return NULL;
}
