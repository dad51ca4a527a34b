#include "transfer/recipe.h"

Recipe recipe_default(unsigned features, bool fresh) {
    bool with_context = features & FEATURE_DESIGN_CONTEXT;
    return (Recipe){
        .instructions = fresh ? 100000000 : 40000000,
        .seed = 1,
        .rate = fresh ? 3e-3F : 1.5e-3F,
        .decay = 0.1F,
        .clip = 4,
        .opcode_dropout = 0.3F,
        .loss = {.spans = {0.1F, 0.5F, 0.5F},
                 .huber = with_context ? 1 : 2,
                 .events = 1,
                 .latencies = 0.01F},
        .checks = 16,
        .patience = 5,
        .frozen_embedding = !fresh,
    };
}

Shape shape_default(unsigned features) {
    (void)features;
    return (Shape){.layers = 1, .heads = 2, .hidden = 64};
}
