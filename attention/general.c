#include "attention/general.h"

#include "base/util.h"

void general_predict(const Model *model, const float design[DESIGN_INPUTS],
                     const float shrinkage[MAIN_METRICS], GeneralPasses *passes,
                     const NetworkInputs *inputs, size_t lead, size_t count,
                     const Predictions *predictions) {
    const Backbone *backbone = &model->backbone;
    unsigned features = model->info.features;
    const Outcome *outcomes = features & FEATURE_DESIGN_CONTEXT ? inputs->outcomes : NULL;
    size_t reach = (size_t)backbone->shape.layers * CONTEXT, last = lead + count;
    for (size_t at = lead; at < last;) {
        size_t first = at - MIN(at, reach), end = MIN(first + PASS_ROWS, last);
        embedding_prepare(&backbone->embedding, &passes->embedding, features, inputs->features,
                          inputs->observations, first, end - first);
        embedding_forward(&backbone->embedding, model->parameters, &passes->embedding);
        backbone_forward(backbone, model->parameters, &passes->embedding,
                         outcomes ? outcomes + first : NULL, design, &passes->backbone);
        for (; at < end; at++) {
            const Outcome *outcome = outcomes ? &outcomes[at] : NULL;
            HeadValues heads =
                heads_forward(passes->backbone.outputs[at - first], &inputs->features[at], outcome);
            heads.values[HEAD_SCALE] += passes->backbone.gates.steps[at - first];
            heads_publish(&heads, outcome, shrinkage, predictions, at - lead);
        }
    }
}
