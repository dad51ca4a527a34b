#include "base/table.h"

#include "base/cell_number.h"
#include "base/cells.h"
#include "base/text.h"
#include "base/util.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_TITLE_LINES = 100, SAMPLE_BYTES = 1 << 14 };

struct Table {
    Stream *stream;
    char delimiter;
    Marks marks;
    uint64_t line, header_line;
    Buffer header, row, split; /* texts: `names` point into the first, `cells` may into the last */
    int columns;
    const char *names[TABLE_MAX_COLUMNS], *cells[TABLE_MAX_COLUMNS];
};

static bool fail_at_line(const Table *table, uint64_t line, Error *error) {
    error_prefix(error, "%s: line %" PRIu64, stream_name(table->stream), line);
    return false;
}

bool table_blame(const Table *table, int column, Error *error) {
    if (column == NO_COLUMN)
        return fail_at_line(table, table->line, error);
    error_prefix(error, "%s: line %" PRIu64 ", column %.60s", stream_name(table->stream),
                 table->line, table->names[column]);
    return false;
}

static const char *skip_ignored(const char *name) {
    return name + strspn(name, " _-#");
}

static bool has_name(const char *cell, const char *aliases) {
    for (const char *alias = aliases;; alias++) {
        const char *at = skip_ignored(cell);
        for (alias = skip_ignored(alias); *at && *alias != '|'; alias = skip_ignored(alias + 1)) {
            if (tolower((unsigned char)*at) != tolower((unsigned char)*alias))
                break;
            at = skip_ignored(at + 1);
        }
        if (!*at && (!*alias || *alias == '|'))
            return true;
        alias = strchr(alias, '|');
        if (!alias)
            return false;
    }
}

static int find_from(const char *const *cells, int count, const char *name, int from) {
    for (int i = from; i < count; i++)
        if (has_name(cells[i], name))
            return i;
    return NO_COLUMN;
}

/* Beside a column with the proper name, one with an alias is only an extra column. */
bool table_find(const Table *table, const char *name, int *column, Error *error) {
    char proper[64];
    snprintf(proper, sizeof proper, "%.*s", (int)strcspn(name, "|"), name);
    if (find_from(table->names, table->columns, proper, 0) != NO_COLUMN)
        name = proper;
    *column = find_from(table->names, table->columns, name, 0);
    int other = find_from(table->names, table->columns, name, *column + 1);
    if (other == NO_COLUMN)
        return true;
    error_set(error, "columns %d and %d are both '%s'; remove one", *column + 1, other + 1, proper);
    return fail_at_line(table, table->header_line, error);
}

/* Splits a copy of `row`, so that it can be split again. */
static bool split_row(Table *table, char delimiter, int *count, Error *error) {
    table->split.size = 0;
    if (!buffer_append(&table->split, table->row.data, table->row.size + 1, error))
        return false;
    *count = cells_split(table->split.data, delimiter, table->cells, TABLE_MAX_COLUMNS);
    return true;
}

/* How much a line looks like the header. */
typedef struct Likeness {
    int score;
    char delimiter;
    const char *missing; /* a required name that it lacks */
    uint64_t line;
} Likeness;

static Likeness judge_cells(const char *const *cells, int count, const char *const *required) {
    Likeness likeness = {0};
    for (; *required; required++) {
        bool found = find_from(cells, count, *required, 0) != NO_COLUMN;
        likeness.score += found;
        if (!found && !likeness.missing)
            likeness.missing = *required;
    }
    return likeness;
}

static bool judge_line(Table *table, const char *const *required, Likeness *best, Error *error) {
    int widest = 0;
    *best = (Likeness){0};
    for (const char *delimiter = ",\t;|"; *delimiter; delimiter++) {
        int count;
        if (!split_row(table, *delimiter, &count, error))
            return false;
        Likeness likeness = judge_cells(table->cells, count, required);
        if (likeness.score > best->score || (likeness.score == best->score && count > widest)) {
            *best = (Likeness){likeness.score, *delimiter, likeness.missing, table->line};
            widest = count;
        }
    }
    return true;
}

static bool adopt_header(Table *table, char delimiter, Error *error) {
    if (!split_row(table, delimiter, &table->columns, error))
        return false;
    while (table->columns > 1 && !*table->cells[table->columns - 1])
        table->columns--;
    memcpy(table->names, table->cells, sizeof table->names);
    table->header = table->split;
    table->split = (Buffer){0};
    table->delimiter = delimiter;
    table->header_line = table->line;
    return true;
}

static bool refuse_header(const Table *table, const char *const *required, Likeness closest,
                          Error *error) {
    const char *name = stream_name(table->stream);
    if (closest.score > 0) {
        error_set(error, "the header has no column '%.*s'", (int)strcspn(closest.missing, "|"),
                  closest.missing);
        return fail_at_line(table, closest.line, error);
    }
    char wanted[256] = "";
    for (size_t used = 0; *required && used < sizeof wanted; required++)
        used += (size_t)snprintf(wanted + used, sizeof wanted - used, "%s%.*s", used ? "," : " ",
                                 (int)strcspn(*required, "|"), *required);
    if (!table->line)
        return FAIL(error, "%s: the file is empty", name);
    return FAIL(error, "%s: line 1: no header row; one must name the columns%s", name, wanted);
}

static bool start_row(Table *table, const Line *line, Error *error) {
    table->row.size = 0;
    return text_append_line(&table->row, table->stream, line, error);
}

static bool find_header(Table *table, const char *const *required, Error *error) {
    Likeness closest = {0};
    for (Line line; table->line < MAX_TITLE_LINES;) {
        if (!stream_line(table->stream, &line, error))
            return false;
        if (!line.text)
            break;
        table->line = line.number;
        Likeness likeness;
        if (!start_row(table, &line, error) || !judge_line(table, required, &likeness, error))
            return false;
        if (likeness.score > 0 && !likeness.missing)
            return adopt_header(table, likeness.delimiter, error);
        if (likeness.score > closest.score)
            closest = likeness;
    }
    return refuse_header(table, required, closest, error);
}

static bool is_required(const char *name, const char *const *required) {
    while (*required && !has_name(name, *required))
        required++;
    return *required;
}

/* Looks ahead at the required columns, to see what 1.234 and 1,234 would mean in them. */
static bool learn_marks(Table *table, const char *const *required, Error *error) {
    const char *start;
    size_t size;
    if (!stream_peek(table->stream, SAMPLE_BYTES, &start, &size, error))
        return false;
    char sample[SAMPLE_BYTES + 1] = "";
    memcpy(sample, start, MIN(size, SAMPLE_BYTES));
    for (char *rest = sample; rest;) {
        char *row = strsep(&rest, "\r\n");
        if (*row == '#' || (!rest && size >= SAMPLE_BYTES)) /* a comment, or a part of a row */
            continue;
        int count = cells_split(row, table->delimiter, table->cells, TABLE_MAX_COLUMNS);
        for (int i = 0; i < MIN(count, table->columns); i++)
            if (strpbrk(table->cells[i], ".,") && is_required(table->names[i], required))
                marks_learn(&table->marks, table->cells[i]);
    }
    return true;
}

Table *table_from_stream(Stream *stream, const char *const *required, Error *error) {
    Table *table = allocate(1, sizeof *table, error);
    if (!table) {
        stream_close(stream);
        return NULL;
    }
    table->stream = stream;
    if (stream_expect_text(stream, error) && find_header(table, required, error) &&
        learn_marks(table, required, error))
        return table;
    table_close(table);
    return NULL;
}

Table *table_open(const char *path, const char *const *required, Error *error) {
    Stream *stream = stream_open(path, error);
    return stream ? table_from_stream(stream, required, error) : NULL;
}

void table_close(Table *table) {
    if (!table)
        return;
    stream_close(table->stream);
    free(table->header.data);
    free(table->row.data);
    free(table->split.data);
    free(table);
}

/* Adds lines to the row, up to one with an odd number of quotes, which may close the cell. */
static bool continue_row(Table *table, Error *error) {
    for (bool closed = false; !closed;) {
        Line line;
        if (!stream_line(table->stream, &line, error))
            return false;
        if (!line.text || table->row.size > TABLE_MAX_QUOTED) {
            error_set(error, "a quote is never closed");
            return table_blame(table, NO_COLUMN, error);
        }
        if (!buffer_append(&table->row, "\n", 1, error) ||
            !text_append_line(&table->row, table->stream, &line, error))
            return false;
        for (const char *at = line.text; *at; at++)
            closed ^= *at == '"';
    }
    return true;
}

/* A row that starts with a spreadsheet's #N/A, #REF! or #### is bad data, not a comment. */
static bool is_comment(const char *text, char delimiter) {
    if (*text != '#')
        return false;
    size_t length = strspn(text, "#ABCDEFGHIJKLMNOPQRSTUVWXYZ/0!?");
    return text[length] != delimiter || length < 3;
}

static bool split_carefully(Table *table, const Line *line, int *count, Error *error) {
    *count = 0;
    if (is_comment(line->text, table->delimiter))
        return true;
    if (!start_row(table, line, error) || !split_row(table, table->delimiter, count, error))
        return false;
    while (*count == OPEN_QUOTE)
        if (!continue_row(table, error) || !split_row(table, table->delimiter, count, error))
            return false;
    if (*count > 0)
        return true;
    if (*count == TOO_MANY_CELLS)
        error_set(error, "more than %d cells, which is the limit", TABLE_MAX_COLUMNS);
    else
        error_set(error, "text follows a closing quote");
    return table_blame(table, NO_COLUMN, error);
}

bool table_next(Table *table, bool *more, Error *error) {
    int count = 0;
    while (!count) {
        Line line;
        if (!stream_line(table->stream, &line, error))
            return false;
        *more = line.text;
        if (!line.text)
            return true;
        table->line = line.number;
        count = cells_split_plain(line.text, line.length, table->delimiter, table->cells,
                                  TABLE_MAX_COLUMNS);
        if (!count && !split_carefully(table, &line, &count, error))
            return false;
        while (count && !*table->cells[count - 1])
            count--;
    }
    if (count > table->columns) {
        error_set(error, "%d cells, but the header has %d", count, table->columns);
        return table_blame(table, NO_COLUMN, error);
    }
    while (count < table->columns)
        table->cells[count++] = "";
    return true;
}

const char *const *table_cells(const Table *table) {
    return table->cells;
}

const char *table_cell(const Table *table, int column) {
    return column == NO_COLUMN ? "" : table->cells[column];
}

bool table_real(const Table *table, int column, double *value, Error *error) {
    return cell_real(table_cell(table, column), table->marks, table->delimiter, value, error) ||
           table_blame(table, column, error);
}

const Stream *table_stream(const Table *table) {
    return table->stream;
}

void csv_write_text(FILE *file, const char *text) {
    bool formula = *text && strchr("=+-@\t\r", *text);
    if (!formula && *text != '#' && !strpbrk(text, ",;\"\t\r\n")) {
        fputs(text, file);
        return;
    }
    fputs(formula ? "\"'" : "\"", file);
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', file);
        fputc(*text, file);
    }
    fputc('"', file);
}
