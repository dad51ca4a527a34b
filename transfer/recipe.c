#include "transfer/recipe.h"

/* Chosen on training programs left out. With few programs to learn from, most of it is there to
 * stop the network from knowing them one by one. */
Recipe recipe_default(unsigned features, bool fresh) {
    Recipe recipe = {
        .instructions = fresh ? 80000000 : 40000000,
        .seed = 1,
        .rate = fresh ? 3e-3F : 1.5e-3F,
        .decay = 0.5F,
        .clip = 4,
        .opcode_dropout = 0.3F,
        .name_decay = 4,
        .loss = {.spans = {1, 5, 5}, .huber = 0.05F, .events = 1, .latencies = 0.01F},
        .drift = 0.3F,
        .checks = 16,
        .patience = 5,
        .shrinkage_inertia = fresh ? 0 : 0.1F,
        .frozen_embedding = !fresh,
    };
    if (features & FEATURE_DESIGN_CONTEXT)
        return recipe;
    recipe.rate = fresh ? 4e-3F : 1.5e-3F;
    recipe.loss =
        (LossWeights){.spans = {0.3F, 1.5F, 1.5F}, .huber = 0.3F, .events = 1, .latencies = 0.01F};
    if (features & FEATURES_OBSERVED) {
        recipe.decay = 0.1F;
        recipe.name_decay = 1;
    } else {
        /* Misses are not seen, so it is tempted to learn each program's own. And long stalls seem
         * to come by chance, so only squared error finds their mean. */
        recipe.decay = 1;
        recipe.name_decay = 10;
        recipe.opcode_dropout = 0.5F;
        recipe.loss.huber = 1;
    }
    recipe.drift = 0;
    /* Cycles are noisier than the loss, so there are fewer checks, each on more rows. */
    recipe.choose_by_cycles = true;
    recipe.checks = 8;
    recipe.patience = 4;
    return recipe;
}

Shape recipe_shape(unsigned features) {
    Shape shape = {.layers = 1, .heads = 2, .hidden = 32, .width = MODEL_WIDTH};
    shape.layer_norm = !(features & FEATURE_DESIGN_CONTEXT);
    shape.histogram = shape.layer_norm && features & FEATURE_ACCESS_DISTANCE;
    return shape;
}
