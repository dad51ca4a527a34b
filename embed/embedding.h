/* The shared embedding. Level one turns each group of features into a short vector, through a
 * ReLU; level two is a linear layer over all of them. */
#pragma once
#include "embed/linear.h"
#include "features/access_distance.h"
#include "features/branch_history.h"
#include "features/observation.h"

typedef enum Group {
    GROUP_OPCODE,
    GROUP_REGISTERS,
    GROUP_BRANCH,
    GROUP_ACCESS,
    GROUP_DEPENDENCES,
    GROUP_COUNT
} Group;

/* EMBEDDING_WIDTH is the default, and the only one that the kernels take. */
enum { GROUP_WIDTH = 16, EMBEDDING_WIDTH = 32 };

/* The groups of observation.h have many inputs for every row, so their level one is wider. */
enum { OBSERVED_BEHAVIOUR, OBSERVED_DATAFLOW, OBSERVED_GROUPS, OBSERVED_WIDTH = 32 };

typedef struct ObservedGroup {
    Linear first;   /* with no inputs if the model lacks the group */
    size_t combine; /* offset of its part of level two */
} ObservedGroup;

/* The most rows in one pass. */
enum { PASS_ROWS = 896 };

typedef struct Embedding {
    /* Offsets of tables with GROUP_WIDTH columns. A group sums the rows that apply. */
    size_t opcodes, classes; /* the opcode group */
    size_t registers;        /* a row per register, then one that always applies */
    size_t producers, flags; /* a row per producer and distance bucket, and per set of ROW_ flags */
    Linear branch, access;   /* for conditional branches and accesses; zero for other rows */
    Linear combine;
    ObservedGroup observed[OBSERVED_GROUPS];
    bool histogram; /* access distances come as access_histogram gives them */
} Embedding;

Embedding embedding_add(Layout *layout, size_t width, unsigned features, bool histogram);

/* The rows that one of the linear groups applies to, packed. */
typedef struct PackedGroup {
    size_t count;
    uint16_t row[PASS_ROWS];
    float inputs[PASS_ROWS * ACCESS_DISTANCES], outputs[PASS_ROWS * GROUP_WIDTH];
} PackedGroup;

typedef struct ObservedPass {
    float inputs[PASS_ROWS * DATAFLOW_INPUTS], hidden[PASS_ROWS * OBSERVED_WIDTH];
} ObservedPass;

typedef struct EmbeddingPass {
    unsigned features;
    size_t count;
    Features rows[PASS_ROWS];
    PackedGroup branch, access;
    float groups[PASS_ROWS][GROUP_COUNT][GROUP_WIDTH];
    float d_groups[PASS_ROWS][GROUP_COUNT][GROUP_WIDTH];
    ObservedPass observed[OBSERVED_GROUPS];
    float output[PASS_ROWS * MAX_WIDTH];
} EmbeddingPass;

/* Takes rows [first, first + count) as the inputs; earlier rows lend their accesses.
 * `observations` may be NULL if no group needs them. */
void embedding_prepare(const Embedding *embedding, EmbeddingPass *pass, unsigned features,
                       const Features *rows, const Observation *observations, size_t first,
                       size_t count);

void embedding_forward(const Embedding *embedding, const float *parameters, EmbeddingPass *pass);
void embedding_backward(const Embedding *embedding, const float *parameters, EmbeddingPass *pass,
                        const float *d_output, float *gradients);

/* Level one, before the ReLU, of the three groups that are looked up. Adds to `groups`. */
void embedding_look_up(const Embedding *embedding, const float *parameters, unsigned features,
                       const Features *row, float groups[GROUP_COUNT][GROUP_WIDTH]);
