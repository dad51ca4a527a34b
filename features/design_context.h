/* What the network is told of a design: its parameters, and the reference core's outcomes. */
#pragma once
#include "uarch/design/design.h"
#include "uarch/outcome.h"

#include <string.h>

enum { CONTEXT_INPUTS = 32, DESIGN_INPUTS = 12 };

/* log2(1 + x), exact at powers of two and straight between: a float's own bits give it. */
static inline float log_scale(float x) {
    float above = 1 + x;
    int32_t bits;
    memcpy(&bits, &above, sizeof bits);
    return (float)(bits - 0x3f800000) * 0x1p-23F;
}

void context_inputs(const Outcome *outcome, float inputs[CONTEXT_INPUTS]);

/* Each is near -1 to 1 over the usual range of designs. */
void design_inputs(const Design *design, float inputs[DESIGN_INPUTS]);

/* The design file's key behind an input. */
const char *design_input_key(int input);
