#include "calibrate/surrogate.h"

#include "base/matrix.h"
#include "base/util.h"

#include <stdlib.h>
#include <string.h>

enum { FEATURES = SURROGATE_FEATURES, HIDDEN = SURROGATE_HIDDEN, BATCH = SURROGATE_BATCH };

/* Steps enter the network faintly: at full strength it memorises the sampled tables. */
static const float step_scale = 0.2F;

/* Inputs are the features, the steps and a constant 1. Shares end with the rest. */
static size_t input_count(const Surrogate *surrogate) {
    return FEATURES + surrogate->parameters + 1;
}

static size_t share_count(const Surrogate *surrogate) {
    return surrogate->parameters + 1;
}

typedef struct Weights {
    float *first;  /* [inputs][HIDDEN] */
    float *second; /* [HIDDEN][shares] */
    float *bias;   /* [shares] */
    float *powers; /* [shares], as logs; the last is the overlap */
    float *own;    /* [measurements][shares] */
} Weights;

static Weights lay_out(const Surrogate *surrogate, float *memory) {
    Weights weights = {.first = memory};
    weights.second = weights.first + input_count(surrogate) * HIDDEN;
    weights.bias = weights.second + HIDDEN * share_count(surrogate);
    weights.powers = weights.bias + share_count(surrogate);
    weights.own = weights.powers + share_count(surrogate);
    return weights;
}

static void initialise(Surrogate *surrogate, const Knobs *knobs, Random *random) {
    Weights weights = lay_out(surrogate, surrogate->weights);
    for (float *weight = weights.first; weight < weights.bias; weight++)
        *weight = (float)random_normal(random) * (weight < weights.second ? 0.1F : 0.02F);
    for (size_t i = 0; i < knobs->count; i++) {
        weights.bias[i] = knobs->knobs[i].is_latency ? -4 : -7;
        weights.powers[i] = knobs->knobs[i].is_latency ? 0 : 1;
    }
}

Surrogate *surrogate_create(const Knobs *knobs, size_t measurements, Random *random, Error *error) {
    size_t parameters = knobs->count;
    Surrogate shape = {.parameters = parameters, .measurements = measurements};
    size_t inputs = input_count(&shape);
    size_t shares = share_count(&shape);
    shape.weight_count = inputs * HIDDEN + (HIDDEN + 2 + measurements) * shares;
    const struct {
        float **array;
        size_t count;
    } parts[] = {
        {&shape.weights, shape.weight_count},
        {&shape.gradients, shape.weight_count},
        {&shape.features, measurements * FEATURES},
        {&shape.steps, BATCH * parameters},
        {&shape.step_gradients, BATCH * parameters},
        {&shape.inputs, BATCH * inputs},
        {&shape.hidden, (size_t)BATCH * HIDDEN},
        {&shape.hidden_gradients, (size_t)BATCH * HIDDEN},
        {&shape.shares, BATCH * shares},
        {&shape.scaled_shares, BATCH * shares},
        {&shape.logit_gradients, BATCH * shares},
        {&shape.powers, shares},
    };
    size_t floats = 0;
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        floats += parts[i].count;
    Surrogate *surrogate = allocate(1, sizeof shape + floats * sizeof(float), error);
    if (!surrogate)
        return NULL;
    float *next = (float *)(surrogate + 1);
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        *parts[i].array = next;
        next += parts[i].count;
    }
    *surrogate = shape;
    initialise(surrogate, knobs, random);
    return surrogate;
}

void surrogate_free(Surrogate *surrogate) {
    free(surrogate);
}

/* A share's logit is about the log of its events per cycle, so that is what the features are. */
void surrogate_describe(Surrogate *surrogate, const Range *ranges, const double *cycles,
                        const RangeCounts *counts) {
    for (size_t m = 0; m < surrogate->measurements; m++) {
        float *features = surrogate->features + m * FEATURES;
        for (int i = 0; i < RANGE_COUNTERS; i++)
            features[i] = (float)log1p(1e3 * (double)counts[m].of[i] / (cycles[m] + 1)) / 3;
        features[RANGE_COUNTERS] =
            (float)log((cycles[m] + 1) / (double)(ranges[m].end - ranges[m].start));
    }
}

/* Turns a row's logits into shares, in place, and returns its output. */
static float mix(size_t parameters, const float *powers, const float *steps, float *shares,
                 float *scaled) {
    float overlap = powers[parameters];
    float top = shares[0];
    for (size_t i = 1; i <= parameters; i++)
        top = MAX(top, shares[i]);
    float total = 0;
    float scaled_total = 0;
    for (size_t i = 0; i <= parameters; i++) {
        shares[i] = expf(MAX(shares[i] - top, -30.0F));
        scaled[i] = i < parameters && steps[i] != 0
                        ? shares[i] * expf(MIN(overlap * powers[i] * steps[i], 60.0F))
                        : shares[i];
        total += shares[i];
        scaled_total += scaled[i];
    }
    for (size_t i = 0; i <= parameters; i++) {
        shares[i] /= total;
        scaled[i] /= scaled_total;
    }
    return logf(scaled_total / total) / overlap;
}

void surrogate_forward(Surrogate *surrogate) {
    Weights weights = lay_out(surrogate, surrogate->weights);
    size_t rows = surrogate->rows;
    size_t parameters = surrogate->parameters;
    size_t inputs = input_count(surrogate);
    size_t shares = share_count(surrogate);
    for (size_t row = 0; row < rows; row++) {
        size_t which = surrogate->which[row];
        float *input = surrogate->inputs + row * inputs;
        memcpy(input, surrogate->features + which * FEATURES, FEATURES * sizeof *input);
        for (size_t i = 0; i < parameters; i++)
            input[FEATURES + i] = step_scale * surrogate->steps[row * parameters + i];
        input[inputs - 1] = 1;
        for (size_t i = 0; i < shares; i++)
            surrogate->shares[row * shares + i] = weights.bias[i] + weights.own[which * shares + i];
    }
    for (size_t i = 0; i < shares; i++)
        surrogate->powers[i] = expf(weights.powers[i]);
    matrix_multiply(rows, HIDDEN, inputs, surrogate->inputs, weights.first, 0, surrogate->hidden);
    for (size_t i = 0; i < rows * HIDDEN; i++)
        surrogate->hidden[i] /= sqrtf(1 + surrogate->hidden[i] * surrogate->hidden[i]);
    matrix_multiply(rows, shares, HIDDEN, surrogate->hidden, weights.second, 1, surrogate->shares);
    for (size_t row = 0; row < rows; row++)
        surrogate->outputs[row] =
            mix(parameters, surrogate->powers, surrogate->steps + row * parameters,
                surrogate->shares + row * shares, surrogate->scaled_shares + row * shares);
}

/* As far as the hidden layer's input. */
static void backward(Surrogate *surrogate, const float *output_gradients) {
    size_t rows = surrogate->rows;
    size_t shares = share_count(surrogate);
    for (size_t row = 0; row < rows; row++)
        for (size_t i = row * shares; i < (row + 1) * shares; i++)
            surrogate->logit_gradients[i] = output_gradients[row] *
                                            (surrogate->scaled_shares[i] - surrogate->shares[i]) /
                                            surrogate->powers[shares - 1];
    matrix_multiply_nt(rows, HIDDEN, shares, surrogate->logit_gradients,
                       lay_out(surrogate, surrogate->weights).second, 0,
                       surrogate->hidden_gradients);
    for (size_t i = 0; i < rows * HIDDEN; i++) {
        float room = MAX(1 - surrogate->hidden[i] * surrogate->hidden[i], 0.0F);
        surrogate->hidden_gradients[i] *= room * sqrtf(room);
    }
}

void surrogate_backward_weights(Surrogate *surrogate, const float *output_gradients) {
    backward(surrogate, output_gradients);
    Weights gradients = lay_out(surrogate, surrogate->gradients);
    size_t rows = surrogate->rows;
    size_t shares = share_count(surrogate);
    matrix_multiply_tn(input_count(surrogate), HIDDEN, rows, surrogate->inputs,
                       surrogate->hidden_gradients, 0, gradients.first);
    matrix_multiply_tn(HIDDEN, shares, rows, surrogate->hidden, surrogate->logit_gradients, 0,
                       gradients.second);
    memset(gradients.bias, 0, (2 + surrogate->measurements) * shares * sizeof(float));
    for (size_t row = 0; row < rows; row++)
        for (size_t i = 0; i < shares; i++) {
            float gradient = surrogate->logit_gradients[row * shares + i];
            gradients.bias[i] += gradient;
            gradients.own[surrogate->which[row] * shares + i] += gradient;
        }
    size_t parameters = surrogate->parameters;
    for (size_t row = 0; row < rows; row++) {
        for (size_t i = 0; i < parameters; i++) {
            float gradient = output_gradients[row] * surrogate->scaled_shares[row * shares + i] *
                             surrogate->powers[i] * surrogate->steps[row * parameters + i];
            gradients.powers[i] += gradient;
            gradients.powers[parameters] += gradient;
        }
        gradients.powers[parameters] -= output_gradients[row] * surrogate->outputs[row];
    }
}

void surrogate_backward_steps(Surrogate *surrogate, const float *output_gradients) {
    backward(surrogate, output_gradients);
    size_t parameters = surrogate->parameters;
    const float *step_weights = lay_out(surrogate, surrogate->weights).first + FEATURES * HIDDEN;
    matrix_multiply_nt(surrogate->rows, parameters, HIDDEN, surrogate->hidden_gradients,
                       step_weights, 0, surrogate->step_gradients);
    for (size_t row = 0; row < surrogate->rows; row++) {
        const float *scaled = surrogate->scaled_shares + row * (parameters + 1);
        float *gradients = surrogate->step_gradients + row * parameters;
        for (size_t i = 0; i < parameters; i++)
            gradients[i] = step_scale * gradients[i] +
                           output_gradients[row] * scaled[i] * surrogate->powers[i];
    }
}
