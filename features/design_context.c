#include "features/design_context.h"

#include "base/util.h"
#include "functrace/record.h"

#include <math.h>

enum { FIXED_INPUTS = 23 };
_Static_assert(FIXED_INPUTS + OUTCOME_HINTS == CONTEXT_INPUTS, "every input has a source");

void context_inputs(const Outcome *outcome, float inputs[CONTEXT_INPUTS]) {
    /* Capped, so that a rare long stall does not throw the network far from what it has seen. */
    float retire = (float)MIN(outcome->retire_step, 1023);
    float fetch = (float)MIN(outcome->fetch_step, 1023);
    const float fixed[FIXED_INPUTS] = {
        log_scale(retire) / 2,
        log_scale(fetch) / 2,
        log_scale(outcome->latency) / 2 - 2,
        log_scale(outcome->queue_wait) / 4,
        log_scale(outcome->operand_wait) / 4,
        log_scale(outcome->unit_wait) / 4,
        log_scale(outcome->execution) / 4,
        MIN(retire, 1),
        MIN(fetch, 1),
        retire / 128,
        fetch / 128,
        MIN(retire, 16) / 8,
        (float)(outcome->mispredict != 0),
        (float)(outcome->dlevel >= LEVEL_L2),
        (float)(outcome->dlevel == LEVEL_MEMORY),
        (float)(outcome->ilevel >= LEVEL_L2),
        (float)(outcome->ilevel == LEVEL_MEMORY),
        (float)(outcome->tlb_miss != 0),
        (float)(outcome->cause == CAUSE_DEPENDENCES),
        (float)(outcome->cause == CAUSE_BRANCH),
        (float)(outcome->cause == CAUSE_ICACHE),
        (float)(outcome->cause == CAUSE_L2),
        (float)(outcome->cause == CAUSE_MEMORY),
    };
    memcpy(inputs, fixed, sizeof fixed);
    for (int i = 0; i < OUTCOME_HINTS; i++)
        inputs[FIXED_INPUTS + i] = sqrtf(outcome->hints[i]) / 8;
}

static float octaves_from(int32_t value, float middle) {
    return log2f((float)MAX(value, 1) / middle); /* a cache may be absent */
}

void design_inputs(const Design *design, float inputs[DESIGN_INPUTS]) {
    const float values[DESIGN_INPUTS] = {
        (float)design->fetch_width - 3,
        octaves_from(design->rob_size, 64),
        (float)(design->branch_predictor == PREDICTOR_LOCAL),
        (float)(design->branch_predictor == PREDICTOR_BIMODE),
        (float)(design->branch_predictor == PREDICTOR_TOURNAMENT),
        (float)(design->branch_predictor == PREDICTOR_TAGE_SC_L),
        octaves_from(design->l1d.size, 48 << 10) / 2,
        octaves_from(design->l1d.assoc, 4) / 2,
        octaves_from(design->l1i.size, 16 << 10) / 2,
        octaves_from(design->l1i.assoc, 4) / 2,
        octaves_from(design->l2.size, 1 << 20) / 2,
        octaves_from(design->l2.assoc, 4) / 2,
    };
    memcpy(inputs, values, sizeof values);
}

const char *design_input_key(int input) {
    static const char *const keys[DESIGN_INPUTS] = {
        "fetch_width",      "rob_size",         "branch_predictor", "branch_predictor",
        "branch_predictor", "branch_predictor", "l1d.size",         "l1d.assoc",
        "l1i.size",         "l1i.assoc",        "l2.size",          "l2.assoc"};
    return keys[input];
}
