/* SimNet's latency predictor, a baseline apart from the main path: docs/simnet.md.
 *
 *     instruction and context > (convolution of kernel and stride 2) x 3 > dense > latencies */
#pragma once
#include "embed/linear.h"
#include "features/features.h"
#include "uarch/outcome.h"

enum {
    SIMNET_FEATURES = FEATURE_OPCODE | FEATURE_DEPENDENCES | FEATURE_DESIGN_CONTEXT,
    SIMNET_MAX_QUEUE = 255,
    SIMNET_SLOTS = 64, /* the instruction itself, then its context, the newest first */
    SIMNET_SLOT_INPUTS = 32,
    SIMNET_INPUTS = SIMNET_SLOTS * SIMNET_SLOT_INPUTS,
    SIMNET_SHORTCUT_INPUTS = 4 * SIMNET_SLOT_INPUTS,
    SIMNET_CONVOLUTIONS = 3,
    SIMNET_MAX_CHANNELS = 32,
    SIMNET_HIDDEN = 64,
    SIMNET_BATCH = 32
};

/* The fetch latency counts from the fetch before. The execution latency counts from the row's
 * fetch, or from the retirement before if that is later. */
enum { SIMNET_FETCH, SIMNET_EXECUTION, SIMNET_LATENCIES };

/* A latency's outputs: a class for each short value, one for all longer ones, and their length. */
enum { SIMNET_LONG = 14, SIMNET_CLASSES, SIMNET_LENGTH = SIMNET_CLASSES, SIMNET_OUTPUTS };

typedef struct Simnet {
    Layout layout;
    Linear convolutions[SIMNET_CONVOLUTIONS], dense, shortcut, heads;
    int32_t queue_length; /* the most instructions in flight */
} Simnet;

void simnet_init(Simnet *simnet);

typedef struct SimnetTimes {
    uint32_t fetch, retire;
} SimnetTimes;

/* Consecutive rows. The processor is empty before the first. */
typedef struct Subtrace {
    const Features *features;
    const Outcome *outcomes;
    SimnetTimes *times;
    size_t count;
} Subtrace;

/* The rows before `row` that were still in flight when the last of them was fetched. */
size_t simnet_in_flight(const SimnetTimes *times, size_t row, size_t most);

/* Reads the times of earlier rows only. */
void simnet_inputs(const Subtrace *subtrace, size_t row, size_t in_flight,
                   float inputs[SIMNET_INPUTS]);

typedef struct SimnetLayers {
    float convolved[SIMNET_CONVOLUTIONS][SIMNET_BATCH * SIMNET_SLOTS / 2 * SIMNET_MAX_CHANNELS];
    float hidden[SIMNET_BATCH * SIMNET_HIDDEN];
    float outputs[SIMNET_BATCH][SIMNET_LATENCIES][SIMNET_OUTPUTS];
} SimnetLayers;

typedef struct SimnetPass {
    float inputs[SIMNET_BATCH][SIMNET_INPUTS];
    float nearest[SIMNET_BATCH][SIMNET_SHORTCUT_INPUTS];
    SimnetLayers values, slopes;
} SimnetPass;

/* From the first `rows` of pass->inputs to pass->values.outputs. */
void simnet_forward(const Simnet *simnet, const float *parameters, size_t rows, SimnetPass *pass);

/* From pass->slopes.outputs; adds to the gradients. */
void simnet_backward(const Simnet *simnet, const float *parameters, size_t rows, SimnetPass *pass,
                     float *gradients);

void simnet_class_chances(const float outputs[SIMNET_OUTPUTS], float chances[SIMNET_CLASSES]);
float simnet_long_latency(const float outputs[SIMNET_OUTPUTS]);
