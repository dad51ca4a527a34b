#include "attention/network.h"

#include "base/util.h"

#include <stdlib.h>

struct Network {
    const Model *model;
    float design[DESIGN_INPUTS];
    EmbeddingPass embedding;
    BackbonePass backbone;
};

Network *network_create(const Model *model, const Design *design, Error *error) {
    Network *network = allocate(1, sizeof *network, error);
    if (network) {
        network->model = model;
        model_design_inputs(model, design, network->design);
    }
    return network;
}

void network_free(Network *network) {
    free(network);
}

void network_predict(Network *network, const Features *features, const Outcome *outcomes,
                     size_t lead, size_t count, const Predictions *predictions) {
    const Model *model = network->model;
    size_t reach = (size_t)model->backbone.shape.layers * CONTEXT;
    if (!(model->info.features & FEATURE_DESIGN_CONTEXT))
        outcomes = NULL;
    for (size_t at = lead; at < lead + count;) {
        size_t first = at - MIN(at, reach), end = MIN(first + PASS_ROWS, lead + count);
        embedding_prepare(&network->embedding, model->info.features, features, first, end - first);
        embedding_forward(&model->backbone.embedding, model->parameters, &network->embedding);
        backbone_forward(&model->backbone, model->parameters, &network->embedding,
                         outcomes ? outcomes + first : NULL, network->design, &network->backbone);
        for (; at < end; at++) {
            HeadValues heads = heads_forward(network->backbone.outputs[at - first], &features[at],
                                             outcomes ? &outcomes[at] : NULL);
            heads_publish(&heads, predictions, at - lead);
        }
    }
}
