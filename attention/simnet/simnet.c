#include "attention/simnet/simnet.h"

#include "base/util.h"

#include <string.h>

static const float RELU_GAIN = 1.4F;

/* With kernel and stride both 2, a convolution is a linear layer on pairs of neighbours. */
void simnet_init(Simnet *simnet) {
    static const struct {
        const char *name;
        size_t channels;
    } layers[SIMNET_CONVOLUTIONS] = {
        {"convolution1", 24}, {"convolution2", 24}, {"convolution3", SIMNET_MAX_CHANNELS}};
    *simnet = (Simnet){.queue_length = SIMNET_MAX_QUEUE};
    Layout *layout = &simnet->layout;
    size_t channels = SIMNET_SLOT_INPUTS;
    for (int i = 0; i < SIMNET_CONVOLUTIONS; i++) {
        simnet->convolutions[i] =
            linear_add(layout, layers[i].name, 2 * channels, layers[i].channels, RELU_GAIN);
        channels = layers[i].channels;
    }
    size_t flattened = (SIMNET_SLOTS >> SIMNET_CONVOLUTIONS) * channels;
    simnet->dense = linear_add(layout, "dense", flattened, SIMNET_HIDDEN, RELU_GAIN);
    simnet->shortcut =
        linear_add(layout, "shortcut", SIMNET_SHORTCUT_INPUTS, SIMNET_HIDDEN, RELU_GAIN);
    simnet->heads = linear_add(layout, "latencies", SIMNET_HIDDEN,
                               (size_t)SIMNET_LATENCIES * SIMNET_OUTPUTS, 0.3F);
}

static size_t pairs_of(size_t rows, int layer) {
    return rows * SIMNET_SLOTS >> (layer + 1);
}

void simnet_forward(const Simnet *simnet, const float *parameters, size_t rows, SimnetPass *pass) {
    SimnetLayers *y = &pass->values;
    const float *x = (const float *)pass->inputs;
    for (int i = 0; i < SIMNET_CONVOLUTIONS; i++) {
        const Linear *layer = &simnet->convolutions[i];
        linear_forward(layer, parameters, pairs_of(rows, i), x, 0, y->convolved[i]);
        relu_forward(y->convolved[i], pairs_of(rows, i) * layer->outputs);
        x = y->convolved[i];
    }
    for (size_t row = 0; row < rows; row++)
        memcpy(pass->nearest[row], pass->inputs[row], sizeof pass->nearest[row]);
    linear_forward(&simnet->dense, parameters, rows, x, 0, y->hidden);
    linear_forward(&simnet->shortcut, parameters, rows, (float *)pass->nearest, 1, y->hidden);
    relu_forward(y->hidden, rows * SIMNET_HIDDEN);
    linear_forward(&simnet->heads, parameters, rows, y->hidden, 0, (float *)y->outputs);
}

void simnet_backward(const Simnet *simnet, const float *parameters, size_t rows, SimnetPass *pass,
                     float *gradients) {
    enum { LAST = SIMNET_CONVOLUTIONS - 1 };
    const SimnetLayers *y = &pass->values;
    SimnetLayers *dy = &pass->slopes;
    linear_backward(&simnet->heads, parameters, rows, y->hidden, (float *)dy->outputs, 0,
                    dy->hidden, gradients);
    relu_backward(y->hidden, dy->hidden, rows * SIMNET_HIDDEN);
    linear_backward(&simnet->shortcut, parameters, rows, (float *)pass->nearest, dy->hidden, 0,
                    NULL, gradients);
    linear_backward(&simnet->dense, parameters, rows, y->convolved[LAST], dy->hidden, 0,
                    dy->convolved[LAST], gradients);
    for (int i = LAST; i >= 0; i--) {
        const Linear *layer = &simnet->convolutions[i];
        relu_backward(y->convolved[i], dy->convolved[i], pairs_of(rows, i) * layer->outputs);
        linear_backward(layer, parameters, pairs_of(rows, i),
                        i ? y->convolved[i - 1] : (float *)pass->inputs, dy->convolved[i], 0,
                        i ? dy->convolved[i - 1] : NULL, gradients);
    }
}

void simnet_class_chances(const float outputs[SIMNET_OUTPUTS], float chances[SIMNET_CLASSES]) {
    float highest = outputs[0], sum = 0;
    for (int i = 1; i < SIMNET_CLASSES; i++)
        highest = MAX(highest, outputs[i]);
    /* The floor keeps gradients clear of slow subnormal numbers. */
    for (int i = 0; i < SIMNET_CLASSES; i++)
        sum += chances[i] = expf(MAX(outputs[i] - highest, -30));
    for (int i = 0; i < SIMNET_CLASSES; i++)
        chances[i] /= sum;
}

/* The output is a logarithm, and 0 stands for a typical miss. */
float simnet_long_latency(const float outputs[SIMNET_OUTPUTS]) {
    return 40 * expf(CLAMP(outputs[SIMNET_LENGTH], -4, 7));
}
