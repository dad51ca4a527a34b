#include "transfer/select/metrics.h"

#include "base/buffer.h"
#include "base/hash_index.h"
#include "base/table.h"
#include "base/util.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <zlib.h>

const char *const column_names[SELECT_COLUMNS] = {"cpi", "l1_miss", "l2_miss", "mispredict"};

static void add_run(DesignRates *metrics, const double values[SELECT_COLUMNS]) {
    metrics->runs++;
    for (int i = 0; i < SELECT_COLUMNS; i++)
        metrics->values[i] += (values[i] - metrics->values[i]) / (double)metrics->runs;
}

typedef struct Reader {
    Table *table;
    int name_column, columns[SELECT_COLUMNS];
    Buffer designs;
    HashIndex index;
} Reader;

/* A spreadsheet's last row would pass for an outlying design, and be chosen. */
static bool is_summary(const char *name) {
    static const char *const words[] = {"total",   "totals", "grand total", "sum",
                                        "average", "avg",    "mean",        "geomean"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (strcasecmp(name, words[i]) == 0)
            return true;
    return false;
}

static DesignRates *find_design(Reader *reader, const char *name, Error *error) {
    uint32_t hash = (uint32_t)crc32_z(0, (const Bytef *)name, strlen(name));
    DesignRates *designs = reader->designs.data;
    for (uint32_t id, step = 0; hash_index_next(&reader->index, hash, &step, &id);)
        if (strcmp(designs[id].name, name) == 0)
            return &designs[id];
    DesignRates added = {0};
    if (!*name || strlen(name) >= sizeof added.name) {
        error_set(error, "a design's name takes 1 to %zu bytes", sizeof added.name - 1);
        return NULL;
    }
    if (is_summary(name)) {
        error_set(error, "'%s' looks like a summary, not a design; remove the row or rename it",
                  name);
        return NULL;
    }
    if (reader->index.count == MAX_METRIC_DESIGNS) {
        error_set(error, "too many designs (at most 250,000)");
        return NULL;
    }
    memcpy(added.name, name, strlen(name));
    if (!buffer_append(&reader->designs, &added, sizeof added, error) ||
        !hash_index_add(&reader->index, hash, error))
        return NULL;
    return (DesignRates *)reader->designs.data + reader->index.count - 1;
}

static bool read_row(Reader *reader, Error *error) {
    double values[SELECT_COLUMNS];
    for (int i = 0; i < SELECT_COLUMNS; i++) {
        if (!table_real(reader->table, reader->columns[i], &values[i], error))
            return false;
        if (values[i] < 0 || values[i] > 1e18) {
            error_set(error, "%g cannot be a CPI or a rate", values[i]);
            return table_blame(reader->table, reader->columns[i], error);
        }
    }
    DesignRates *design =
        find_design(reader, table_cell(reader->table, reader->name_column), error);
    if (!design)
        return table_blame(reader->table, reader->name_column, error);
    add_run(design, values);
    return true;
}

static bool read_rows(Reader *reader, Error *error) {
    if (!table_find(reader->table, "design", &reader->name_column, error))
        return false;
    for (int i = 0; i < SELECT_COLUMNS; i++)
        if (!table_find(reader->table, column_names[i], &reader->columns[i], error))
            return false;
    for (bool more; table_next(reader->table, &more, error);) {
        if (!more)
            return reader->index.count >= 2 ||
                   FAIL(error, "%s: choosing a pair takes two designs or more, and it has %u",
                        stream_name(table_stream(reader->table)), reader->index.count);
        if (!read_row(reader, error))
            break;
    }
    return false;
}

DesignRates *metrics_read(const char *path, size_t *count, Error *error) {
    const char *const required[] = {"design",        column_names[0], column_names[1],
                                    column_names[2], column_names[3], NULL};
    Reader reader = {.table = table_open(path, required, error)};
    if (!reader.table)
        return NULL;
    bool ok = read_rows(&reader, error);
    *count = reader.index.count;
    hash_index_clear(&reader.index);
    table_close(reader.table);
    if (ok)
        return reader.designs.data;
    free(reader.designs.data);
    return NULL;
}

typedef struct MeasuredRun {
    Range range;
    double cycles;
    RangeCounts counts;
} MeasuredRun;

static void add_measured_run(DesignRates *metrics, const MeasuredRun *run) {
    double rows = (double)run->range.end;
    const uint64_t *counts = run->counts.of;
    add_run(metrics,
            (double[]){run->cycles / rows, (double)counts[METRIC_L1D] / rows,
                       (double)counts[METRIC_L2] / rows, (double)counts[METRIC_BRANCH] / rows});
}

static bool plan_runs(const Design *designs, size_t count, const Benchmarks *benchmarks,
                      MeasuredRun *runs, RangeRun *jobs, Error *error) {
    for (size_t t = 0; t < benchmarks->trace_count; t++) {
        uint64_t rows;
        if (!range_run_trace_rows(benchmarks->traces[t], &rows, error))
            return false;
        for (size_t d = 0; d < count; d++, runs++) {
            runs->range.end = MIN(rows, benchmarks->most_rows);
            *jobs++ = (RangeRun){benchmarks->traces[t], &designs[d],  &runs->range, 1,
                                 &runs->cycles,         &runs->counts};
        }
    }
    return true;
}

DesignRates *metrics_measure(const Design *designs, size_t count, const Benchmarks *benchmarks,
                             Error *error) {
    size_t total = count * benchmarks->trace_count;
    MeasuredRun *runs = allocate(total, sizeof *runs, error);
    RangeRun *jobs = allocate(total, sizeof *jobs, error);
    DesignRates *metrics = NULL;
    if (runs && jobs && plan_runs(designs, count, benchmarks, runs, jobs, error) &&
        range_runs_make(jobs, total, benchmarks->threads, benchmarks->watcher, error))
        metrics = allocate(count, sizeof *metrics, error);
    for (size_t i = 0; metrics && i < total; i++) {
        memcpy(metrics[i % count].name, designs[i % count].name, sizeof designs->name);
        add_measured_run(&metrics[i % count], &runs[i]);
    }
    free(jobs);
    free(runs);
    return metrics;
}
