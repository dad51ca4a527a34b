/* The shared embedding. Level one turns each group of features into a short vector, through a
 * ReLU; level two is a linear layer over all of them. */
#pragma once
#include "embed/linear.h"
#include "features/access_distance.h"
#include "features/branch_history.h"

typedef enum Group {
    GROUP_OPCODE,
    GROUP_REGISTERS,
    GROUP_BRANCH,
    GROUP_ACCESS,
    GROUP_DEPENDENCES,
    GROUP_COUNT
} Group;

enum { GROUP_WIDTH = 16, EMBEDDING_WIDTH = 32 };

/* The most rows in one pass. */
enum { PASS_ROWS = 896 };

typedef struct Embedding {
    /* Offsets of tables with GROUP_WIDTH columns. A group sums the rows that apply. */
    size_t opcodes, classes; /* the opcode group */
    size_t registers;        /* a row per register, then one that always applies */
    size_t producers, flags; /* a row per producer and distance bucket, and per set of ROW_ flags */
    Linear branch, access;   /* for conditional branches and accesses; zero for other rows */
    Linear combine;
} Embedding;

Embedding embedding_add(Layout *layout);

/* The rows that one of the linear groups applies to, packed. */
typedef struct PackedGroup {
    size_t count;
    uint16_t row[PASS_ROWS];
    float inputs[PASS_ROWS * ACCESS_DISTANCES], outputs[PASS_ROWS * GROUP_WIDTH];
} PackedGroup;

typedef struct EmbeddingPass {
    unsigned features;
    size_t count;
    Features rows[PASS_ROWS];
    PackedGroup branch, access;
    float groups[PASS_ROWS][GROUP_COUNT][GROUP_WIDTH];
    float d_groups[PASS_ROWS][GROUP_COUNT][GROUP_WIDTH];
    float output[PASS_ROWS * EMBEDDING_WIDTH];
} EmbeddingPass;

/* Takes rows [first, first + count) as the inputs; earlier rows lend their accesses. */
void embedding_prepare(EmbeddingPass *pass, unsigned features, const Features *rows, size_t first,
                       size_t count);

void embedding_forward(const Embedding *embedding, const float *parameters, EmbeddingPass *pass);
void embedding_backward(const Embedding *embedding, const float *parameters, EmbeddingPass *pass,
                        const float *d_output, float *gradients);

/* Level one, before the ReLU, of the three groups that are looked up. Adds to `groups`. */
void embedding_look_up(const Embedding *embedding, const float *parameters, unsigned features,
                       const Features *row, float groups[GROUP_COUNT][GROUP_WIDTH]);
