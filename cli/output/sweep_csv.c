#include "base/output.h"
#include "base/table.h"
#include "base/text.h"
#include "cli/output/sweep_output.h"

#include <inttypes.h>
#include <string.h>

typedef struct Columns {
    size_t count;
    size_t keys[MAX_DESIGN_KEYS];
} Columns;

static Columns choose_columns(const Space *space) {
    Columns columns = {0};
    for (size_t key = 0; key < design_key_count(); key++) {
        if (key_is_notable(&space->base, key) || space_varies(space, key))
            columns.keys[columns.count++] = key;
    }
    return columns;
}

static void write_header(FILE *file, const Columns *columns) {
    fputs("trace,simpoint,weight,instructions,cycles", file);
    for (Metric metric = 0; metric < MAIN_METRICS; metric++)
        fprintf(file, ",%s", METRICS[metric].key);
    fputs(",estimated,pareto,storage_bytes", file);
    for (size_t i = 0; i < columns->count; i++)
        fprintf(file, ",%s", design_key(columns->keys[i]));
    /* Last, so that scripts which count columns find the others where they were. */
    fprintf(file, ",%s\n", METRICS[METRIC_L3].key);
}

/* One byte that is not UTF-8 would make readers such as pandas refuse the whole file. */
static void write_path(FILE *file, const char *path) {
    char text[3 * sizeof(Path) + 1];
    text_to_utf8(path, strnlen(path, sizeof(Path)), text);
    csv_write_text(file, text);
}

static void write_row(FILE *file, const Sweep *sweep, const Columns *columns, uint64_t index,
                      size_t w) {
    Metrics metrics = sweep_metrics(sweep, index, w);
    if (w == sweep->study->workload_count) {
        fputs("mean,,,,", file);
    } else {
        const Workload *workload = &sweep->study->workloads[w];
        write_path(file, workload->path);
        fputc(',', file);
        if (workload->simpoint >= 0)
            fprintf(file, "%d", workload->simpoint);
        fprintf(file, ",%.6g,%" PRIu64 ",%.0f", workload->weight, workload->count,
                metrics_over(&metrics, workload->count).cycles);
    }
    for (Metric metric = 0; metric < MAIN_METRICS; metric++)
        fprintf(file, ",%.6f", metrics.of[metric]);
    const SweptDesign *swept = &sweep->designs[index];
    fprintf(file, ",%s,%s,%" PRIu64, swept->standing == DESIGN_ESTIMATED ? "true" : "false",
            swept->on_front ? "true" : "false", swept->storage);
    Design design = space_design(sweep->study->space, index);
    for (const size_t *key = columns->keys; key < columns->keys + columns->count; key++) {
        int32_t value = design_get(&design, *key);
        fputc(',', file);
        if (key_is_word(*key))
            csv_write_text(file, design_format_value(*key, value).text);
        else
            fprintf(file, "%d", value);
    }
    fprintf(file, ",%.6f\n", metrics.of[METRIC_L3]);
}

bool sweep_write_csv(const Sweep *sweep, const char *path, Error *error) {
    Output *output = output_open(path, error);
    if (!output)
        return false;
    Columns columns = choose_columns(sweep->study->space);
    size_t workloads = sweep->study->workload_count;
    write_header(output_file(output), &columns);
    for (uint64_t index = 0; index < sweep->size; index++) {
        if (sweep->designs[index].standing == DESIGN_IMPOSSIBLE)
            continue;
        for (size_t w = 0; w < workloads + (workloads > 1); w++)
            write_row(output_file(output), sweep, &columns, index, w);
    }
    return output_commit(output, error);
}
