/* Trains a head for each kind of event, on what a design's core meets in the training specimens. */
#pragma once
#include "attention/parts/event_advisor.h"
#include "transfer/parts/specimens.h"

/* A head is `present` if there were labels to train it on. `enacted` is left to the caller. */
bool event_heads_train(const Specimens *specimens, const Design *design, uint64_t seed,
                       EventHead heads[EVENT_KINDS], Error *error);
