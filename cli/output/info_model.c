#include "attention/model.h"
#include "cli/output/info.h"
#include "cli/output/parts_output.h"
#include "features/groups.h"
#include "functrace/label_names.h"
#include "uarch/design/design_file.h"

#include <math.h>

static int opcodes_seen(const ModelInfo *info) {
    int count = 0;
    for (int i = 0; i < OPCODE_LIMIT; i++)
        count += info->opcode_seen[i] != 0;
    return count;
}

static int layers_of(const Model *model) {
    return model->is_simnet ? SIMNET_CONVOLUTIONS : model->backbone.shape.layers;
}

static int width_of(const Model *model) {
    return model->is_simnet ? SIMNET_MAX_CHANNELS : model->backbone.shape.width;
}

static void print_shrinkage(const char *title, const float shrinkage[MAIN_METRICS]) {
    info_line(title, "cycles %g, branch %g, L1D %g, L2 %g, L1I %g", shrinkage[METRIC_CYCLES],
              shrinkage[METRIC_BRANCH], shrinkage[METRIC_L1D], shrinkage[METRIC_L2],
              shrinkage[METRIC_L1I]);
}

static void print_json(const Model *model) {
    const ModelInfo *info = model_info(model);
    Design design = model_named_design(model);
    Json json = {.file = stdout};
    json_begin_object(&json, NULL);
    json_string(&json, "kind", "model");
    json_integer(&json, "format_version", info->format_version);
    json_string(&json, "backbone", model_backbone_name(model));
    json_integer(&json, "weights", (int64_t)model_layout(model)->size);
    json_integer(&json, "layers", layers_of(model));
    json_integer(&json, "width", width_of(model));
    json_bool(&json, "layer_norm", model->backbone.shape.layer_norm);
    json_bool(&json, "adapter", !model->is_simnet && !info->no_adapter);
    json_string(&json, "features", feature_groups_format(info->features).text);
    labels_json(&json, info->labels);
    json_string(&json, "teacher", info->teacher);
    json_string(&json, "training_data", info->training_data);
    json_integer(&json, "opcodes_seen", opcodes_seen(info));
    json_real(&json, "validation_error_percent",
              info->validation_error > 0 ? info->validation_error : NAN);
    json_real(&json, "cpi_margin_percent", info->cpi_margin > 0 ? 100 * info->cpi_margin : NAN);
    json_bool(&json, "any_design", info->any_design);
    learnt_parts_json(&json, &model->parts);
    json_string(&json, "name", design.name);
    design_json(&json, "design", &design);
    json_end_object(&json);
}

static void print_text(const Model *model) {
    const ModelInfo *info = model_info(model);
    Design design = model_named_design(model);
    info_line("model", "format %d, %s weights, %d layers of width %d%s", info->format_version,
              format_count(model_layout(model)->size).text, layers_of(model), width_of(model),
              model->backbone.shape.layer_norm ? ", with layer norm" : "");
    info_line("backbone", "%s", model_backbone_name(model));
    info_line("features", "%s", feature_groups_format(info->features).text);
    info_line("labels", "%s", labels_format(info->labels).text);
    info_line("teacher", "%s", info->teacher);
    info_line("trained on", "%s", info->training_data);
    info_line("opcodes seen", "%d", opcodes_seen(info));
    if (info->validation_error > 0)
        info_line("validation", "%.2f%% mean CPI error on data left out", info->validation_error);
    if (info->cpi_margin > 0)
        info_line("margin", "within %.1f%% nine times in ten", 100 * info->cpi_margin);
    if (model->parts.key_count)
        info_line("stand-ins", "%s", learnt_parts_format(&model->parts).text);
    for (int kind = 0; kind < EVENT_KINDS; kind++)
        if (model->parts.events.heads[kind].present)
            info_line("event head", "%s", event_kind_name((EventKind)kind));
    if (info->features & FEATURE_DESIGN_CONTEXT && !model->is_simnet)
        print_shrinkage("shrinkage", info->shrinkage);
    if (info->features & FEATURE_DESIGN_CONTEXT && info->any_design)
        print_shrinkage("  cycle core", info->cycle_shrinkage);
    if (info->any_design)
        info_line("design", "any");
    else
        info_design_lines(&design);
}

bool info_model(const char *path, bool as_json, Error *error) {
    Model *model = model_load(path, error);
    if (!model)
        return false;
    (as_json ? print_json : print_text)(model);
    model_free(model);
    return true;
}
