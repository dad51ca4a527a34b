#include "attention/network.h"

#include "attention/kernels/kernel.h"
#include "attention/simnet/simnet_run.h"
#include "base/util.h"

#include <stdlib.h>

typedef struct TrainingPasses {
    EmbeddingPass embedding;
    BackbonePass backbone;
} TrainingPasses;

/* It has one of a kernel, the training code's passes and SimNet's memory. */
struct Network {
    const Model *model;
    float design[DESIGN_INPUTS];
    const Kernel *kernel;
    Folded *folded;
    Workspace *workspace;
    TrainingPasses *passes;
    SimnetRun *simnet;
};

static Network *network_start(const Model *model, const Design *design, Error *error) {
    Network *network = allocate(1, sizeof *network, error);
    if (network) {
        network->model = model;
        model_design_inputs(model, design, network->design);
    }
    return network;
}

static Network *create_simnet(const Model *model, const Design *design, Error *error) {
    Network *network = network_start(model, design, error);
    if (network && (network->simnet = allocate(1, sizeof *network->simnet, error)))
        return network;
    network_free(network);
    return NULL;
}

Network *network_create(const Model *model, const Design *design, Error *error) {
    return network_create_with(model, design, cpu_best(), error);
}

Network *network_create_with(const Model *model, const Design *design, CpuLevel level,
                             Error *error) {
    if (model->is_simnet)
        return create_simnet(model, design, error);
    Network *network = network_start(model, design, error);
    if (!network)
        return NULL;
    network->kernel = kernel_for(level);
    network->folded = folded_create(&model->backbone, model->parameters, model->info.features,
                                    network->design, network->kernel->precision, error);
    network->workspace = workspace_create(model->backbone.shape, error);
    if (network->folded && network->workspace)
        return network;
    network_free(network);
    return NULL;
}

Network *network_create_on_blas(const Model *model, const Design *design, Error *error) {
    if (model->is_simnet)
        return create_simnet(model, design, error);
    Network *network = network_start(model, design, error);
    if (!network)
        return NULL;
    network->passes = allocate(1, sizeof *network->passes, error);
    if (network->passes)
        return network;
    network_free(network);
    return NULL;
}

void network_free(Network *network) {
    if (network) {
        free(network->folded);
        free(network->workspace);
        free(network->passes);
        free(network->simnet);
    }
    free(network);
}

static void predict_on_blas(Network *network, const Request *request) {
    const Model *model = network->model;
    const Outcome *outcomes = request->outcomes;
    TrainingPasses *passes = network->passes;
    size_t reach = (size_t)model->backbone.shape.layers * CONTEXT;
    size_t last = request->lead + request->count;
    for (size_t at = request->lead; at < last;) {
        size_t first = at - MIN(at, reach), end = MIN(first + PASS_ROWS, last);
        embedding_prepare(&passes->embedding, model->info.features, request->features, first,
                          end - first);
        embedding_forward(&model->backbone.embedding, model->parameters, &passes->embedding);
        backbone_forward(&model->backbone, model->parameters, &passes->embedding,
                         outcomes ? outcomes + first : NULL, network->design, &passes->backbone);
        for (; at < end; at++) {
            HeadValues heads =
                heads_forward(passes->backbone.outputs[at - first], &request->features[at],
                              outcomes ? &outcomes[at] : NULL);
            heads_publish(&heads, outcomes ? &outcomes[at] : NULL, request->shrinkage,
                          &request->predictions, at - request->lead);
        }
    }
}

void network_predict(Network *network, const Features *features, const Outcome *outcomes,
                     size_t lead, size_t count, const Predictions *predictions) {
    bool has_context = network->model->info.features & FEATURE_DESIGN_CONTEXT;
    Request request = {features, has_context ? outcomes : NULL, lead, count, *predictions, {0}};
    memcpy(request.shrinkage, network->model->info.shrinkage, sizeof request.shrinkage);
    if (network->kernel)
        network->kernel->predict(network->folded, network->workspace, &request);
    else if (network->simnet)
        simnet_predict(&network->model->simnet, network->model->parameters, network->simnet,
                       features, outcomes, lead, count, predictions);
    else
        predict_on_blas(network, &request);
}
