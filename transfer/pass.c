#include "transfer/pass.h"

static void drop_inputs(EmbeddingPass *embedded, Dropout dropout) {
    Random random = {dropout.seed};
    for (size_t i = 0; i < embedded->count; i++)
        if (random_uniform(&random) < dropout.opcodes)
            embedded->rows[i].opcode = OPCODE_UNKNOWN;
}

Score pass_forward(const Learner *learner, const Window *window, Dropout dropout,
                   EmbeddingPass *embedded, BackbonePass *pass) {
    size_t context = window->has_lead ? CONTEXT : 0, first = WINDOW_LEAD - context;
    bool with_context = learner->features & FEATURE_DESIGN_CONTEXT;
    embedding_prepare(&learner->backbone->embedding, embedded, learner->features, window->features,
                      window->observations, first, context + window->count);
    drop_inputs(embedded, dropout);
    embedding_forward(&learner->backbone->embedding, learner->embedding, embedded);
    backbone_forward(learner->backbone, learner->layers, embedded,
                     with_context ? window->outcomes + first : NULL, window->source->design_inputs,
                     pass);
    memset(pass->d_outputs, 0, context * sizeof *pass->d_outputs);
    memset(pass->gates.d_steps, 0, context * sizeof(float));
    return window_loss(window, &learner->weights, with_context, pass, context);
}
