#include "attention/parts/event_head.h"

#include "base/util.h"

#include <math.h>

/* What the core's own class starts with, as a logit. */
static const float HEAD_START = 3;

void event_head_forward(const EventWeights *weights, EventKind kind, const EventInputs *inputs,
                        EventPass *pass) {
    float hidden[EVENT_HIDDEN], logits[EVENT_CLASSES];
    memcpy(hidden, weights->hidden[EVENT_INPUTS], sizeof hidden);
    for (int i = 0; i < EVENT_INPUTS; i++) {
        if (!inputs->values[i])
            continue;
        float input = (float)inputs->values[i] / BEHAVIOUR_UNIT;
#pragma GCC unroll 24
        for (int j = 0; j < EVENT_HIDDEN; j++)
            hidden[j] += input * weights->hidden[i][j];
    }
    for (int j = 0; j < EVENT_HIDDEN; j++)
        pass->hidden[j] = MAX(hidden[j], 0);
    memcpy(logits, weights->output[EVENT_HIDDEN], sizeof logits);
    for (int j = 0; j < EVENT_HIDDEN; j++)
        for (int c = 0; c < EVENT_CLASSES; c++)
            logits[c] += pass->hidden[j] * weights->output[j][c];
    float own = logits[inputs->own_class] + HEAD_START, sum = 0;
    int classes = kind == EVENT_OF_BRANCH ? 2 : EVENT_CLASSES;
    for (int c = 0; c < EVENT_CLASSES; c++) {
        float odds = c == inputs->own_class ? 1 : c < classes ? expf(MIN(logits[c] - own, 60)) : 0;
        sum += pass->chances[c] = odds;
    }
    for (int c = 0; c < EVENT_CLASSES; c++)
        pass->chances[c] /= sum;
}

void event_head_backward(const EventWeights *weights, const EventInputs *inputs,
                         const EventPass *pass, int true_class, EventWeights *gradients) {
    float d_logits[EVENT_CLASSES], d_hidden[EVENT_HIDDEN];
    for (int c = 0; c < EVENT_CLASSES; c++) {
        d_logits[c] = pass->chances[c] - (float)(c == true_class);
        gradients->output[EVENT_HIDDEN][c] += d_logits[c];
    }
    for (int j = 0; j < EVENT_HIDDEN; j++) {
        float sum = 0;
        for (int c = 0; c < EVENT_CLASSES; c++) {
            sum += d_logits[c] * weights->output[j][c];
            gradients->output[j][c] += d_logits[c] * pass->hidden[j];
        }
        d_hidden[j] = pass->hidden[j] > 0 ? sum : 0;
    }
    for (int i = 0; i <= EVENT_INPUTS; i++) {
        float input = i < EVENT_INPUTS ? (float)inputs->values[i] / BEHAVIOUR_UNIT : 1;
        if (input == 0)
            continue;
        for (int j = 0; j < EVENT_HIDDEN; j++)
            gradients->hidden[i][j] += input * d_hidden[j];
    }
}

const char *event_kind_name(EventKind kind) {
    static const char *const names[EVENT_KINDS] = {"branch", "fetch", "data"};
    return names[kind];
}
