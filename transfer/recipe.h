/* How to train. */
#pragma once
#include "transfer/balance.h"
#include "transfer/pass.h"

typedef struct Recipe {
    uint64_t instructions; /* to train on, for each set of layers, unless it stops early */
    uint64_t seed;
    float rate, decay, clip;
    float name_decay; /* for the tables of opcodes and registers, which give programs away */
    float opcode_dropout;
    LossWeights loss;
    float drift;             /* the weight of the push against a program's running error */
    int checks;              /* how often, in all, the data left out is scored */
    int patience;            /* checks with no gain before it stops; 0 to go on */
    float shrinkage_inertia; /* the share of the error that another shrinkage must save to replace
                              the start's */
    bool frozen_embedding;
    bool layers_per_design; /* or else all designs share one set */
    bool choose_by_cycles;  /* the weights kept have the least CPI error, or else the least loss */
    BalanceKind balance;
} Recipe;

/* `fresh` is for random starting weights. */
Recipe recipe_default(unsigned features, bool fresh);
Shape recipe_shape(unsigned features);
