/* A design's issue queues and their units, for this folder alone. */
#pragma once
#include "uarch/design/keys.h"

/* Whether it has `unitN:` sections, which replace the units that the core table counts. */
bool pool_is_listed(const Design *design);

/* The key of the core table that gives a class its latency, or 0 if that is one cycle. */
size_t pool_latency_key(OpClass op);
int32_t pool_usual_latency(const Design *design, OpClass op);
bool pool_is_pipelined(const Design *design, OpClass op);

/* Fills the machine's queues, which are zero. Fails for a pool that cannot run a program. */
bool pool_resolve(const Design *design, Machine *machine, Error *error);
