/* A small network that is given how the core saw an event, and the row's behaviour, and says how
 * likely the teacher was to see it in each way. */
#pragma once
#include "features/behaviour/values.h"

typedef enum EventKind { EVENT_OF_BRANCH, EVENT_OF_FETCH, EVENT_OF_DATA, EVENT_KINDS } EventKind;

/* A branch's class is whether it is mispredicted, and a line's is its LineSource less one. */
enum { EVENT_CLASSES = 4, EVENT_HIDDEN = 24 };

/* The inputs that follow the row's behaviour. */
enum {
    INPUT_CLASS = BEHAVIOURS, /* one for each: the core's own class */
    INPUT_PREFETCHED = INPUT_CLASS + EVENT_CLASSES,
    INPUT_AWAITED,
    INPUT_VARIANT, /* an indirect branch, a store, or the line after the last one fetched */
    INPUT_DOUBT,   /* of a branch's predictor; of an access, that it is a prefetch */
    EVENT_INPUTS
};

typedef struct EventInputs {
    int8_t values[EVENT_INPUTS]; /* in BEHAVIOUR_UNITs */
    uint8_t own_class;
} EventInputs;

/* The last row of each is its bias. All zeros is a head that mostly agrees with the core. */
typedef struct EventWeights {
    float hidden[EVENT_INPUTS + 1][EVENT_HIDDEN];
    float output[EVENT_HIDDEN + 1][EVENT_CLASSES];
} EventWeights;

typedef struct EventPass {
    float hidden[EVENT_HIDDEN], chances[EVENT_CLASSES];
} EventPass;

void event_head_forward(const EventWeights *weights, EventKind kind, const EventInputs *inputs,
                        EventPass *pass);

/* Adds the gradient of the cross-entropy. */
void event_head_backward(const EventWeights *weights, const EventInputs *inputs,
                         const EventPass *pass, int true_class, EventWeights *gradients);

/* "branch", "fetch" or "data". */
const char *event_kind_name(EventKind kind);
