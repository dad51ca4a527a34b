#include "attention/network.h"

#include "attention/general.h"
#include "attention/kernels/kernel.h"
#include "attention/simnet/simnet_run.h"
#include "base/util.h"

#include <stdlib.h>

/* It has one of a kernel, the training code's passes and SimNet's memory. */
struct Network {
    const Model *model;
    float design[DESIGN_INPUTS];
    const Kernel *kernel;
    const float *shrinkage;
    Folded *folded;
    Workspace *workspace;
    GeneralPasses *passes;
    SimnetRun *simnet;
};

static Network *network_start(const Model *model, const Design *design, Error *error) {
    Network *network = allocate(1, sizeof *network, error);
    if (network) {
        network->model = model;
        network->shrinkage = model_shrinkage(&model->info, design_needs_cycle_core(design));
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
    if (!model_fits_kernels(model))
        return network_create_on_blas(model, design, error);
    Network *network = network_start(model, design, error);
    if (!network)
        return NULL;
    network->kernel = kernel_for(level, model->info.features);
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

void network_predict(Network *network, const Features *features, const Outcome *outcomes,
                     size_t lead, size_t count, const Predictions *predictions) {
    bool has_context = network->model->info.features & FEATURE_DESIGN_CONTEXT;
    Request request = {features, has_context ? outcomes : NULL, lead, count, *predictions, {0}};
    memcpy(request.shrinkage, network->shrinkage, sizeof request.shrinkage);
    if (network->kernel)
        network->kernel->predict(network->folded, network->workspace, &request);
    else if (network->simnet)
        simnet_predict(&network->model->simnet, network->model->parameters, network->simnet,
                       features, outcomes, lead, count, predictions);
    else
        network_predict_observed(network, &(NetworkInputs){features, NULL, outcomes}, lead, count,
                                 predictions);
}

void network_predict_observed(Network *network, const NetworkInputs *inputs, size_t lead,
                              size_t count, const Predictions *predictions) {
    general_predict(network->model, network->design, network->shrinkage, network->passes, inputs,
                    lead, count, predictions);
}
