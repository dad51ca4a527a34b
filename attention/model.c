#include "attention/model.h"

#include "base/util.h"
#include "uarch/core/core.h"

#include <stdlib.h>

/* Frees the model if it fails. */
static Model *add_weights(Model *model, unsigned features, Error *error) {
    model->parameters = allocate(model_layout(model)->size, sizeof(float), error);
    if (!model->parameters) {
        free(model);
        return NULL;
    }
    model->info.format_version = MODEL_FORMAT_VERSION;
    model->info.features = features;
    model->info.core_version = CORE_VERSION;
    model->info.design = design_default();
    model->info.named_table = model->info.design.core;
    learnt_parts_init(&model->parts);
    return model;
}

Model *model_create(Shape shape, unsigned features, Error *error) {
    Model *model = allocate(1, sizeof *model, error);
    if (model && backbone_init(&model->backbone, shape, features, error))
        return add_weights(model, features, error);
    free(model);
    return NULL;
}

Model *model_create_simnet(Error *error) {
    Model *model = allocate(1, sizeof *model, error);
    if (!model)
        return NULL;
    model->is_simnet = true;
    simnet_init(&model->simnet);
    return add_weights(model, SIMNET_FEATURES, error);
}

/* With no core to say which rows have an event, its chance starts near 5%, not near none. */
void model_randomise(Model *model, uint64_t seed) {
    if (model->is_simnet) {
        layout_randomise(&model->simnet.layout, &(Random){seed}, model->parameters);
        return;
    }
    backbone_randomise(&model->backbone, seed, model->parameters);
    if (model->info.features & FEATURE_DESIGN_CONTEXT)
        return;
    float *bias = model->parameters + model->backbone.heads.bias;
    for (int head = HEAD_MISPREDICT; head < HEAD_OUTPUTS; head++)
        bias[head] = HEAD_PRIOR - 3;
    /* The gates start with most of each step. */
    if (model->backbone.gates.inputs)
        bias[HEAD_SCALE] = -2;
}

void model_free(Model *model) {
    if (model)
        free(model->parameters);
    free(model);
}

const ModelInfo *model_info(const Model *model) {
    return &model->info;
}

const Layout *model_layout(const Model *model) {
    return model->is_simnet ? &model->simnet.layout : &model->backbone.layout;
}

const char *model_backbone_name(const Model *model) {
    return model->is_simnet ? "simnet" : "attention";
}

bool backbone_name_parse(const char *name, bool *is_simnet, Error *error) {
    *is_simnet = !strcmp(name, "simnet");
    return *is_simnet || !strcmp(name, "attention") ||
           FAIL(error, "'%s' is not known; it is attention or simnet", name);
}

bool model_fits_kernels(const Model *model) {
    Shape shape = model->backbone.shape;
    return shape.width == MODEL_WIDTH && !shape.layer_norm && !shape.histogram &&
           !(model->info.features & FEATURES_OBSERVED);
}

Design model_named_design(const Model *model) {
    Design design = model->info.design;
    design.core = model->info.named_table;
    return design;
}

/* The model's own table, but for the entries that the user has set to something else. A latency
 * keeps what fitting added to it, or else one cycle more could make the core faster. */
Design model_table_design(const Model *model, const Design *design) {
    const CoreTable standard = design_default().core;
    const CoreTable *named = &model->info.named_table, *fitted = &model->info.design.core;
    Design result = *design;
#define X(name, kind, usual, least, most, ...)                                                     \
    if (kind == CORE_LATENCY && fitted->name != named->name)                                       \
        result.core.name = CLAMP(design->core.name + fitted->name - named->name, least, most);     \
    else if (kind != CORE_LATENCY &&                                                               \
             (design->core.name == standard.name || design->core.name == named->name))             \
        result.core.name = fitted->name;
    CORE_PARAMETERS(X)
#undef X
    return result;
}

Design model_core_design(const Model *model, const Design *design) {
    Design result = model_table_design(model, design);
    learnt_parts_apply(&model->parts, &model->info.design, &result);
    return result;
}

void model_design_inputs(const Model *model, const Design *design, float inputs[DESIGN_INPUTS]) {
    design_inputs(design, inputs);
    for (int i = 0; i < DESIGN_INPUTS; i++)
        inputs[i] = CLAMP(inputs[i], model->info.design_low[i], model->info.design_high[i]);
}
