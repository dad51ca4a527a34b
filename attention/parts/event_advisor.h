/* Event heads as the cycle core's advisor. */
#pragma once
#include "attention/parts/event_head.h"
#include "uarch/design/design.h"

typedef struct EventHead {
    bool present;
    /* The share of its changes that the clock runs on. The rest change only the counts, since a
     * label does not tell a late prefetch from a timely one to the next level. */
    float enacted;
    EventWeights weights;
} EventHead;

/* Hears of every event that a head would be asked about, with the teacher's class. */
typedef struct EventRecorder {
    void (*record)(struct EventRecorder *self, EventKind kind, const EventInputs *inputs,
                   int true_class);
} EventRecorder;

typedef struct EventHeads {
    AdvisorMaker maker;
    EventHead heads[EVENT_KINDS];
    EventRecorder *recorder; /* for training; the core must then be given labels */
} EventHeads;

/* With no head. */
void event_heads_init(EventHeads *events);
bool event_heads_any(const EventHeads *events);

/* Puts the design on the cycle core, with these as its advisor, unless there is nothing to do. */
void event_heads_attach(const EventHeads *events, Design *design);
