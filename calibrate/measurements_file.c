/* Reads the CSV of measurements. */
#include "base/buffer.h"
#include "base/number.h"
#include "base/paths.h"
#include "base/table.h"
#include "base/util.h"
#include "calibrate/measurements.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { TRACE, CYCLES, START, COUNT, END, RANGE, COLUMNS };

static const char *const column_names[COLUMNS] = {
    "trace|file|path",
    "cycles|numcycles|cpu cycles",
    "start|skip|begin|first|from|offset",
    "count|instructions|insts|length|rows",
    "end|stop|to",
    "range",
};

typedef struct Source {
    char *cell, *path;
    uint64_t rows;
} Source;

typedef struct Entry {
    size_t source;
    Range range;
    double cycles;
} Entry;

typedef struct Reader {
    const char *path;
    Table *table;
    int columns[COLUMNS];
    Buffer sources, entries;
} Reader;

static const char *cell(const Reader *reader, int column) {
    return table_cell(reader->table, reader->columns[column]);
}

static bool blame(const Reader *reader, int column, Error *error) {
    table_blame(reader->table, reader->columns[column], error);
    return false;
}

/* Beside the CSV if it is there, else from the working folder. */
static bool locate_trace(const Reader *reader, const char *name, Path *path, Error *error) {
    const char *slash = strrchr(reader->path, '/');
    if (slash && name[0] != '/' &&
        path_format(path, error, "%.*s/%s", (int)(slash - reader->path), reader->path, name) &&
        access(path->text, F_OK) == 0)
        return true;
    return path_format(path, error, "%s", name);
}

static bool find_source(Reader *reader, size_t *index, Error *error) {
    const char *name = cell(reader, TRACE);
    const Source *sources = reader->sources.data;
    size_t count = reader->sources.size / sizeof(Source);
    for (*index = count; (*index)-- > 0;)
        if (strcmp(sources[*index].cell, name) == 0)
            return true;
    if (!*name)
        return FAIL(error, "names no trace");
    if (count == MAX_MEASURED_TRACES)
        return FAIL(error, "too many traces (at most 5,000)");
    Path path;
    Source source = {0};
    if (!locate_trace(reader, name, &path, error) ||
        !range_run_trace_rows(path.text, &source.rows, error) ||
        !buffer_append(&reader->sources, &source, sizeof source, error))
        return false;
    *index = count;
    Source *added = (Source *)reader->sources.data + count;
    added->cell = strdup(name);
    added->path = strdup(path.text);
    return (added->cell && added->path) || FAIL(error, "out of memory");
}

/* Both a spreadsheet's 1,000,000 and the command line's 1M. */
static bool read_number(const Reader *reader, int column, double *value, Error *error) {
    if (table_real(reader->table, reader->columns[column], value, error))
        return true;
    const char *text = cell(reader, column);
    uint64_t count;
    Error unused;
    if (!strpbrk(text, "kKMG") || !parse_count(text, &count, &unused))
        return false;
    *value = (double)count;
    return true;
}

/* Leaves `row` alone if the cell is empty. */
static bool read_row_number(const Reader *reader, int column, uint64_t *row, Error *error) {
    double value;
    if (!*cell(reader, column))
        return true;
    if (!read_number(reader, column, &value, error))
        return false;
    if (value < 0 || value > 0x1p53 || value != floor(value)) {
        error_set(error, "'%.60s' is not a number of instructions", cell(reader, column));
        return blame(reader, column, error);
    }
    *row = (uint64_t)value;
    return true;
}

/* START:END, START..END or START-END. */
static bool parse_range(const char *text, Range *range, Error *error) {
    const char *dots = strstr(text, "..");
    const char *divider = dots ? dots : strpbrk(text, ":-");
    char start[64];
    if (!divider || (size_t)(divider - text) >= sizeof start)
        return FAIL(error, "'%.60s' is not a range such as 100k:200k", text);
    snprintf(start, sizeof start, "%.*s", (int)(divider - text), text);
    return parse_count(start, &range->start, error) &&
           parse_count(divider + (dots ? 2 : 1), &range->end, error);
}

/* Whatever the row says of the range must agree. */
static bool read_range(const Reader *reader, uint64_t rows, Range *range, Error *error) {
    *range = (Range){0, rows};
    bool whole = *cell(reader, RANGE);
    if (whole && !parse_range(cell(reader, RANGE), range, error))
        return blame(reader, RANGE, error);
    Range given = *range;
    if (!read_row_number(reader, START, &range->start, error) ||
        !read_row_number(reader, END, &range->end, error))
        return false;
    uint64_t count = range->end - range->start;
    if (!read_row_number(reader, COUNT, &count, error))
        return false;
    if (!whole && !*cell(reader, END))
        range->end = range->start + count;
    if (count != range->end - range->start || (whole && memcmp(&given, range, sizeof given) != 0)) {
        error_set(error, "its columns disagree on the range");
        return table_blame(reader->table, NO_COLUMN, error);
    }
    if (range->start < range->end && range->end <= rows)
        return true;
    error_set(error, "the range %s to %s is not a part of its %s rows",
              format_count(range->start).text, format_count(range->end).text,
              format_count(rows).text);
    return blame(reader, TRACE, error);
}

static bool read_entry(Reader *reader, Error *error) {
    Entry entry;
    if (!find_source(reader, &entry.source, error))
        return blame(reader, TRACE, error);
    const Source *source = (const Source *)reader->sources.data + entry.source;
    if (!read_range(reader, source->rows, &entry.range, error) ||
        !read_number(reader, CYCLES, &entry.cycles, error))
        return false;
    double cpi = entry.cycles / (double)(entry.range.end - entry.range.start);
    if (cpi < 0.01 || cpi > 1e4) {
        error_set(error, "makes a CPI of %.3g; give the range's cycles, not ticks or a rate", cpi);
        return blame(reader, CYCLES, error);
    }
    if (reader->entries.size / sizeof entry == MAX_MEASUREMENTS) {
        error_set(error, "too many measurements (at most 50,000)");
        return blame(reader, CYCLES, error);
    }
    return buffer_append(&reader->entries, &entry, sizeof entry, error);
}

static bool read_entries(Reader *reader, Error *error) {
    for (int i = 0; i < COLUMNS; i++)
        if (!table_find(reader->table, column_names[i], &reader->columns[i], error))
            return false;
    for (bool more; table_next(reader->table, &more, error);) {
        if (!more)
            return reader->entries.size ||
                   FAIL(error, "%s: has no measurements", stream_name(table_stream(reader->table)));
        if (!read_entry(reader, error))
            break;
    }
    return false;
}

static int compare_entries(const void *left, const void *right) {
    const Entry *a = left;
    const Entry *b = right;
    if (a->source != b->source)
        return a->source < b->source ? -1 : 1;
    if (a->range.start != b->range.start)
        return a->range.start < b->range.start ? -1 : 1;
    return (a->range.end > b->range.end) - (a->range.end < b->range.end);
}

static bool group_entries(const Reader *reader, Measurements *set, Error *error) {
    const Source *sources = reader->sources.data;
    Entry *entries = reader->entries.data;
    size_t count = reader->entries.size / sizeof *entries;
    qsort(entries, count, sizeof *entries, compare_entries);
    bool ok = measurements_reserve(set, count, reader->sources.size / sizeof *sources, error);
    for (size_t i = 0; ok && i < count; i++)
        ok = measurements_add(set, sources[entries[i].source].path, entries[i].range,
                              entries[i].cycles, error);
    if (!ok)
        measurements_free(set);
    return ok;
}

bool measurements_read(const char *path, Measurements *measurements, Error *error) {
    *measurements = (Measurements){0};
    const char *const required[] = {column_names[TRACE], column_names[CYCLES], NULL};
    Reader reader = {.path = path, .table = table_open(path, required, error)};
    if (!reader.table)
        return false;
    bool ok = read_entries(&reader, error) && group_entries(&reader, measurements, error);
    Source *sources = reader.sources.data;
    for (size_t i = 0; i < reader.sources.size / sizeof *sources; i++) {
        free(sources[i].cell);
        free(sources[i].path);
    }
    free(sources);
    free(reader.entries.data);
    table_close(reader.table);
    return ok;
}
