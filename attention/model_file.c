/* The model's HDF5 file: docs/model.md. */
#include "attention/model.h"
#include "base/h5.h"
#include "base/util.h"
#include "features/groups.h"
#include "uarch/core/core.h"
#include "uarch/design/design_file.h"

#include <stdio.h>
#include <stdlib.h>

enum { DESIGN_TEXT_BYTES = 16384 };

static int32_t whole_number(H5File *file, const char *name, int32_t value, int32_t most) {
    int64_t wide = value;
    h5_integer(file, name, &wide);
    if (wide < 0 || wide > most)
        h5_refuse(file, "attribute %s: %lld, but this tao knows 0 to %d", name, (long long)wide,
                  most);
    return h5_failed(file) ? value : (int32_t)wide;
}

static void share(H5File *file, const char *name, double *value) {
    h5_real(file, name, value);
    if (!(*value >= 0 && *value < 1e9))
        h5_refuse(file, "attribute %s: %g is impossible", name, *value);
}

static void design_text(H5File *file, const char *name, bool whole_table, Design *design) {
    char text[DESIGN_TEXT_BYTES] = "";
    Error error;
    if (!h5_is_reading(file)) {
        char *yaml = design_format(design, whole_table, &error);
        if (!yaml || snprintf(text, sizeof text, "%s", yaml) >= DESIGN_TEXT_BYTES)
            h5_refuse(file, "attribute %s: too long", name);
        free(yaml);
    }
    h5_text(file, name, text, sizeof text);
    if (h5_is_reading(file) && !h5_failed(file) && !design_parse(text, name, design, &error))
        h5_refuse(file, "attribute %s", error.message);
    if (h5_is_reading(file) && whole_table)
        core_table_turn_off_unnamed(&design->core, text);
}

/* Returns whether it is SimNet. */
static bool describe_backbone(H5File *file, const char *name, int32_t *version) {
    Error error;
    char backbone[32];
    bool is_simnet;
    snprintf(backbone, sizeof backbone, "%s", name);
    *version = (int32_t)h5_format(file, "tao model", MODEL_FORMAT_VERSION);
    h5_text(file, "backbone", backbone, sizeof backbone);
    if (!backbone_name_parse(backbone, &is_simnet, &error))
        h5_refuse(file, "attribute backbone: %s", error.message);
    return is_simnet;
}

static int32_t describe_simnet(H5File *file, const ModelInfo *info, int32_t queue_length) {
    queue_length = whole_number(file, "queue_length", queue_length, SIMNET_MAX_QUEUE);
    if (!queue_length || info->features != SIMNET_FEATURES || info->labels & ~LABEL_TIMING)
        h5_refuse(file, "attributes queue_length, features and labels: impossible for SimNet");
    return queue_length;
}

static void describe_shape(H5File *file, int32_t version, Shape *shape) {
    shape->layers = whole_number(file, "layers", shape->layers, MAX_LAYERS);
    shape->heads = whole_number(file, "attention_heads", shape->heads, MAX_HEADS);
    shape->hidden = whole_number(file, "hidden_width", shape->hidden, MAX_HIDDEN);
    if (version < 2)
        return;
    shape->width = whole_number(file, "width", shape->width, MAX_WIDTH);
    shape->layer_norm = whole_number(file, "layer_norm", shape->layer_norm, 1);
    shape->histogram = whole_number(file, "access_histogram", shape->histogram, 1);
}

static unsigned describe_features(H5File *file, unsigned features) {
    Error error;
    GroupNames names = feature_groups_format(features);
    h5_text(file, "features", names.text, sizeof names.text);
    if (!h5_failed(file) && !feature_groups_parse(names.text, &features, &error))
        h5_refuse(file, "attribute features: %s", error.message);
    return features;
}

static void describe_latencies(H5File *file, LatencyRanges *latencies) {
    char text[LATENCY_TEXT_BYTES] = "";
    Error error;
    if (!h5_has(file, "latencies"))
        return;
    bool ok = h5_is_reading(file) || latency_ranges_format(latencies, text, &error);
    h5_text(file, "latencies", text, sizeof text);
    if (!ok || (h5_is_reading(file) && !latency_ranges_parse(text, latencies, &error)))
        h5_refuse(file, "attribute latencies: %s", error.message);
}

static void describe_margins(H5File *file, ModelInfo *info) {
    share(file, "cpi_margin", &info->cpi_margin);
    for (Isa isa = 0; isa < ISA_COUNT; isa++) {
        char name[64];
        snprintf(name, sizeof name, "margin_%s", isa_table(isa)->name);
        if (h5_has(file, name))
            share(file, name, &info->margins[isa]);
    }
}

static void describe_info(H5File *file, ModelInfo *info) {
    if (info->format_version >= 2)
        info->no_adapter = whole_number(file, "no_adapter", info->no_adapter, 1);
    info->labels = (unsigned)whole_number(file, "labels", (int32_t)info->labels, 2 * LABEL_L3 - 1);
    info->any_design = whole_number(file, "any_design", info->any_design, 1);
    info->core_version = whole_number(file, "core_version", info->core_version, CORE_VERSION);

    Design named = info->design;
    named.core = info->named_table;
    design_text(file, "design", false, &named);
    info->named_table = named.core;
    design_text(file, "core_design", info->features & FEATURE_DESIGN_CONTEXT, &info->design);

    h5_text(file, "teacher", info->teacher, sizeof info->teacher);
    h5_text(file, "training_data", info->training_data, sizeof info->training_data);
    share(file, "validation_error", &info->validation_error);
    describe_margins(file, info);
    h5_floats(file, info->format_version < 2 ? "heads/caution" : "heads/shrinkage", 1, MAIN_METRICS,
              info->shrinkage);
    if (info->any_design && info->format_version >= 2)
        h5_floats(file, "heads/cycle_shrinkage", 1, MAIN_METRICS, info->cycle_shrinkage);
    else
        memcpy(info->cycle_shrinkage, info->shrinkage, sizeof info->shrinkage);
    h5_bytes(file, "trained_on/opcodes", OPCODE_LIMIT, info->opcode_seen);
    h5_floats(file, "trained_on/design_low", 1, DESIGN_INPUTS, info->design_low);
    h5_floats(file, "trained_on/design_high", 1, DESIGN_INPUTS, info->design_high);
    describe_latencies(file, &info->latencies);
}

static void describe_weights(H5File *file, const Layout *layout, float *parameters) {
    for (const Tensor *tensor = layout->tensors; tensor < layout->tensors + layout->count; tensor++)
        h5_floats(file, tensor->name, tensor->rows, tensor->columns, parameters + tensor->offset);
}

void model_write(const Model *model, H5File *file) {
    Shape shape = model->backbone.shape;
    ModelInfo info = model->info;
    if (!describe_backbone(file, model_backbone_name(model), &info.format_version))
        describe_shape(file, info.format_version, &shape);
    describe_features(file, info.features);
    describe_info(file, &info);
    LearntParts parts = model->parts;
    learnt_parts_describe(file, &parts);
    if (model->is_simnet)
        describe_simnet(file, &info, model->simnet.queue_length);
    describe_weights(file, model_layout(model), model->parameters);
}

bool model_save(const Model *model, const char *path, Error *error) {
    H5File *file = h5_create(error);
    if (!file)
        return false;
    model_write(model, file);
    return h5_save(file, path, error);
}

Model *model_load(const char *path, Error *error) {
    H5File *file = h5_open(path, error);
    if (!file)
        return NULL;
    Shape shape = {0};
    int32_t version;
    bool is_simnet = describe_backbone(file, "", &version);
    if (!is_simnet)
        describe_shape(file, version, &shape);
    unsigned features = describe_features(file, FEATURES_ALL);
    Model *model = is_simnet ? model_create_simnet(error) : model_create(shape, features, error);
    if (model) {
        model->info.format_version = version;
        model->info.features = features;
        describe_info(file, &model->info);
        learnt_parts_describe(file, &model->parts);
        if (is_simnet)
            model->simnet.queue_length = describe_simnet(file, &model->info, 0);
        describe_weights(file, model_layout(model), model->parameters);
    } else {
        h5_refuse(file, "%s", error->message);
    }
    if (h5_close(file, error))
        return model;
    model_free(model);
    return NULL;
}
