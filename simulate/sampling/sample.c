#include "simulate/sampling/sample.h"

/* Rough costs in cycles. They only start the regression off; no result depends on their being
 * right. */
static const double MICROOP_COST = 0.4, TAKEN_COST = 0.5, MISPREDICT_COST = 12;
static const double L1_MISS_COST = 8, L2_MISS_COST = 60, L3_MISS_COST = 60, CODE_SHARE = 0.5;

/* These inputs let each part of the program scale the guess in its own way. */
static void share_among_code(const Sample *sample, Evidence *evidence) {
    enum { PLACES = CODE_PLACES / CODE_INPUTS };
    double per_row = CODE_SHARE * statistics_cpi(&evidence->guess);
    for (int input = 0; input < CODE_INPUTS; input++) {
        int rows = 0;
        for (int place = 0; place < PLACES; place++)
            rows += sample->code[input * PLACES + place];
        evidence->inputs[input] = rows * per_row;
    }
}

Statistics sample_events(const Sample *sample) {
    const WarmCounters *counters = &sample->counters;
    return (Statistics){
        .instructions = sample->rows,
        .counts = {[METRIC_BRANCH] = (double)counters->mispredicts,
                   [METRIC_L1D] = (double)(counters->load_misses + counters->store_misses),
                   [METRIC_L2] = (double)counters->l2_misses,
                   [METRIC_L1I] = (double)counters->l1i_misses,
                   [METRIC_L3] = (double)counters->l3_misses}};
}

static Evidence evidence_for_core(const Sample *sample) {
    const WarmCounters *counters = &sample->counters;
    double work = MICROOP_COST * (double)counters->microops;
    double taken = TAKEN_COST * (double)counters->taken_branches;
    double mispredicts = MISPREDICT_COST * (double)counters->mispredicts;
    double loads = L1_MISS_COST * (double)counters->load_misses;
    double stores = L1_MISS_COST * (double)counters->store_misses;
    double memory = L2_MISS_COST * (double)counters->l2_misses;
    double fetches = L1_MISS_COST * (double)counters->l1i_misses;
    double far_fetches = L2_MISS_COST * (double)counters->l1i_l2_misses;
    double past_l3 = L3_MISS_COST * (double)counters->l3_misses;

    Evidence evidence = {.guess = sample_events(sample),
                         .inputs = {[CODE_INPUTS] = sample->rows,
                                    work,
                                    taken,
                                    mispredicts,
                                    loads,
                                    stores,
                                    memory,
                                    fetches,
                                    far_fetches,
                                    past_l3}};
    Statistics *guess = &evidence.guess;
    guess->cycles =
        work + taken + mispredicts + loads + stores + memory + fetches + far_fetches + past_l3;
    guess->stack[CAUSE_BASE] = work + taken;
    guess->stack[CAUSE_BRANCH] = mispredicts;
    guess->stack[CAUSE_ICACHE] = fetches + far_fetches;
    guess->stack[CAUSE_L2] = loads + stores;
    guess->stack[CAUSE_MEMORY] = memory + past_l3;
    share_among_code(sample, &evidence);
    return evidence;
}

static Evidence evidence_for_network(const Sample *sample) {
    const double scale = 0.3; /* the network only corrects the core */
    const Statistics *core = &sample->answer[DETAIL_CORE];
    Evidence evidence = {.guess = *core};
    share_among_code(sample, &evidence);
    double *input = evidence.inputs + CODE_INPUTS;
    *input++ = core->cycles;
    for (int cause = 0; cause < CAUSE_COUNT; cause++)
        *input++ = core->stack[cause];
    *input++ = MISPREDICT_COST * core->counts[METRIC_BRANCH];
    *input++ = L1_MISS_COST * core->counts[METRIC_L1D];
    *input++ = L2_MISS_COST * core->counts[METRIC_L2];
    *input++ = L1_MISS_COST * core->counts[METRIC_L1I];
    *input = sample->rows;
    for (int i = 0; i < EVIDENCE_INPUTS; i++)
        evidence.inputs[i] *= scale;
    return evidence;
}

Evidence sample_evidence(const Sample *sample, Detail detail) {
    return detail == DETAIL_CORE ? evidence_for_core(sample) : evidence_for_network(sample);
}

_Static_assert(CONTROLS *(1 + CAUSE_COUNT + 2 * (JSON_METRICS - 1)) < EVIDENCE_INPUTS, "room");

Evidence evidence_from_controls(const Statistics answers[CONTROLS],
                                const Statistics surplus[CONTROLS]) {
    const double costs[JSON_METRICS] = {[METRIC_BRANCH] = MISPREDICT_COST,
                                        [METRIC_L1D] = L1_MISS_COST / 2,
                                        [METRIC_L2] = L2_MISS_COST,
                                        [METRIC_L1I] = L1_MISS_COST,
                                        [METRIC_L3] = L3_MISS_COST};
    Evidence evidence = {.guess.instructions = answers->instructions};
    double *input = evidence.inputs;
    *input++ = (double)answers->instructions / 2;
    for (int i = 0; i < CONTROLS; i++) {
        statistics_add_share(&evidence.guess, &answers[i], 1.0 / CONTROLS);
        statistics_add_share(&evidence.guess, &surplus[i], 1.0 / CONTROLS);
        *input++ = answers[i].cycles;
        for (int cause = 0; cause < CAUSE_COUNT; cause++)
            *input++ = answers[i].stack[cause] / 2;
        for (Metric event = FIRST_EVENT; event < JSON_METRICS; event++) {
            evidence.guess.cycles += costs[event] * surplus[i].counts[event] / CONTROLS;
            *input++ = costs[event] * surplus[i].counts[event];
            *input++ = costs[event] * answers[i].counts[event];
        }
    }
    return evidence;
}
