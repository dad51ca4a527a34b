#include "request/sweep_setup.h"
#include "uarch/design/design_file.h"

#include <string.h>

/* Designs are as design_json writes them. There may be millions, so each one is a line, and only
 * what changed since the last is formatted again. */
typedef struct Writer {
    Json json;
    const Sweep *sweep;
    int32_t values[BASIC_KEYS];
    char members[BASIC_KEYS][80];
} Writer;

static void write_parameters(Writer *writer, uint64_t index) {
    Design design = space_design(writer->sweep->study->space, index);
    char line[sizeof writer->members];
    char *end = line;
    for (size_t key = 0; key < BASIC_KEYS; key++) {
        int32_t value = design_get(&design, key);
        char *member = writer->members[key];
        if (!*member || value != writer->values[key]) {
            int length = sprintf(member, "%s\"%.40s\": ", key ? ", " : "", design_key(key));
            ShortText shown = design_format_value(key, value);
            if (design_key_kind(key) == KEY_SWITCH)
                sprintf(member + length, "%s", value ? "true" : "false");
            else if (shown.text[0] > '9') /* a word, such as "tage" or "unlimited" */
                sprintf(member + length, "\"%.30s\"", shown.text);
            else
                sprintf(member + length, "%d", value);
            writer->values[key] = value;
        }
        end = stpcpy(end, member);
    }
    json_begin_object(&writer->json, "design");
    fputs(line, writer->json.file);
    writer->json.needs_comma = true;
    for (const KeyValue *given = design.given; given < design.given + design.given_count; given++)
        design_json_value(&writer->json, (size_t)given->key, given->value);
    if (*design.extra)
        json_string(&writer->json, "extra", design.extra);
    json_end_object(&writer->json);
}

static void write_design(Writer *writer, uint64_t index) {
    const SweptDesign *design = &writer->sweep->designs[index];
    json_bool(&writer->json, "estimated", design->standing == DESIGN_ESTIMATED);
    json_bool(&writer->json, "pareto", design->on_front);
    json_integer(&writer->json, "storage_bytes", (int64_t)design->storage);
    write_parameters(writer, index);
}

static void write_point(Writer *writer, uint64_t design, size_t index) {
    const Workload *workload = &writer->sweep->study->workloads[index];
    Metrics metrics = sweep_metrics(writer->sweep, design, index);
    Statistics statistics = metrics_over(&metrics, workload->count);
    json_begin_object(&writer->json, NULL);
    json_string(&writer->json, "trace", workload->path);
    if (workload->simpoint >= 0)
        json_integer(&writer->json, "simpoint", workload->simpoint);
    statistics_json(&writer->json, &statistics);
    write_design(writer, design);
    json_end_object(&writer->json);
}

static void write_mean(Writer *writer, const char *key, uint64_t design) {
    Metrics mean = sweep_mean(writer->sweep, design);
    json_begin_object(&writer->json, key);
    for (Metric metric = 0; metric < JSON_METRICS; metric++)
        json_real(&writer->json, METRICS[metric].key, mean.of[metric]);
    write_design(writer, design);
    json_end_object(&writer->json);
}

static void write_every_design(Writer *writer) {
    const Sweep *sweep = writer->sweep;
    size_t workloads = sweep->study->workload_count;
    if (workloads > 1) {
        json_begin_array(&writer->json, "means");
        for (uint64_t design = 0; design < sweep->size; design++)
            if (sweep->designs[design].standing != DESIGN_IMPOSSIBLE)
                write_mean(writer, NULL, design);
        json_end_array(&writer->json);
    }
    json_begin_array(&writer->json, "points");
    for (uint64_t design = 0; design < sweep->size; design++)
        for (size_t w = 0; w < workloads && sweep->designs[design].standing != DESIGN_IMPOSSIBLE;
             w++)
            write_point(writer, design, w);
    json_end_array(&writer->json);
}

void sweep_json(const SweepSetup *setup, FILE *file) {
    const Sweep *sweep = &setup->sweep;
    Writer writer = {.json = {.file = file}, .sweep = sweep};
    Json *json = &writer.json;
    flockfile(file);
    json_begin_object(json, NULL);
    json_integer(json, "designs", (int64_t)sweep->possible);
    json_integer(json, "simulated", (int64_t)sweep->simulated);
    if (sweep->checked)
        json_real(json, "estimate_error_percent", 100 * sweep->estimate_error);
    study_method_json(setup->shared, sweep->runner, json);
    if (sweep->best)
        write_mean(&writer, "best", sweep->best->design);
    json_begin_array(json, "pareto");
    for (size_t i = 0; i < sweep->front_length; i++)
        write_mean(&writer, NULL, sweep->front[i].design);
    json_end_array(json);
    write_every_design(&writer);
    json_end_object(json);
    funlockfile(file);
}
