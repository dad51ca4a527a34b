#include "tests/support/kernel_trial.h"

#include "base/util.h"

void trial_parameters(const Backbone *backbone, uint64_t seed, float *parameters) {
    Random random = {seed};
    backbone_randomise(backbone, seed, parameters);
    for (size_t i = 0; i < backbone->layout.size; i++)
        parameters[i] += 0.05F * (float)random_normal(&random);
    /* The far end of the band must count too. */
    for (int layer = 0; layer < backbone->shape.layers; layer++)
        parameters[backbone->attention[layer].bias + CONTEXT] = 0;
}

/* Mostly small, and now and then as large as `bits` allow. */
static uint32_t amount(Random *random, unsigned bits) {
    unsigned width = (unsigned)random_below(random, random_below(random, 20) ? 4 : bits + 1);
    return (uint32_t)(random_next(random) & (((uint64_t)1 << width) - 1));
}

static Features random_features(Random *random) {
    Random site = {random_below(random, 300)};
    Features row = {.registers = random_next(&site),
                    .address = amount(random, 32),
                    .branch_history = (uint32_t)random_next(random)};
    for (int i = 0; i < 3; i++)
        row.registers &= random_next(&site);
    row.opcode = (uint16_t)(amount(&site, 10));
    row.insn_class = (uint8_t)(random_below(&site, 5) ? random_below(&site, CLASS_COUNT)
                                                      : CLASS_BRANCH_CONDITIONAL);
    row.flags = (uint8_t)random_below(random_below(random, 4) ? &site : random, 16);
    for (int i = 0; i < PRODUCERS; i++)
        row.producers[i] = (uint8_t)amount(random_below(random, 8) ? &site : random, 8);
    return row;
}

static Outcome random_outcome(Random *random) {
    Outcome outcome = {.retire_step = amount(random, 32), .fetch_step = amount(random, 32)};
    uint16_t *waits[] = {&outcome.latency, &outcome.queue_wait, &outcome.operand_wait,
                         &outcome.unit_wait, &outcome.execution};
    for (size_t i = 0; i < COUNT_OF(waits); i++)
        *waits[i] = (uint16_t)amount(random, 16);
    outcome.mispredict = (uint8_t)random_below(random, 2);
    outcome.dlevel = (uint8_t)random_below(random, LEVEL_COUNT);
    outcome.ilevel = (uint8_t)random_below(random, LEVEL_COUNT);
    outcome.tlb_miss = (uint8_t)random_below(random, 2);
    outcome.cause = (uint8_t)random_below(random, CAUSE_COUNT);
    for (int i = 0; i < OUTCOME_HINTS; i++)
        outcome.hints[i] = (uint8_t)amount(random, 8);
    return outcome;
}

void trial_rows(uint64_t seed, TrialRows *rows) {
    Random random = {hash_mix(seed)};
    for (size_t i = 0; i < TRIAL_ROWS; i++) {
        rows->features[i] = random_features(&random);
        rows->outcomes[i] = random_outcome(&random);
    }
}

Predictions trial_predictions(TrialColumns *columns, size_t first) {
    Predictions predictions;
    for (int i = 0; i < PREDICTED_COUNT; i++)
        predictions.column[i] = columns->column[i] + first;
    return predictions;
}

Disagreement trial_compare(const TrialColumns *a, const TrialColumns *b, size_t count) {
    Disagreement result = {0};
    for (int i = 0; i < PREDICTED_COUNT; i++)
        for (size_t row = 0; row < count; row++) {
            double expected = b->column[i][row];
            double apart = fabs(a->column[i][row] - expected) / (1 + fabs(expected));
            result.worst = isnan(apart) ? INFINITY : MAX(result.worst, apart);
            result.mean += apart / (double)(count * PREDICTED_COUNT);
        }
    return result;
}
