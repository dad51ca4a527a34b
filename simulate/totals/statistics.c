#include "simulate/totals/statistics.h"

#include "uarch/design/machine.h"

#include <math.h>
#include <string.h>

double statistics_rate(const Statistics *statistics, Metric metric) {
    double units = (double)statistics->instructions / metric_unit(metric);
    return statistics->instructions ? statistics->counts[metric] / units : 0;
}

double statistics_cpi(const Statistics *statistics) {
    return statistics_rate(statistics, METRIC_CYCLES);
}

void statistics_add(Statistics *sum, const Statistics *part) {
    sum->instructions += part->instructions;
    statistics_add_share(sum, part, 1);
}

void statistics_set_cycles(Statistics *statistics, double cycles) {
    double stacked = 0;
    for (int cause = 0; cause < CAUSE_COUNT; cause++)
        stacked += statistics->stack[cause];
    statistics->cycles = cycles;
    if (stacked <= 0) {
        statistics->stack[CAUSE_BASE] = cycles;
        return;
    }
    for (int cause = 0; cause < CAUSE_COUNT; cause++)
        statistics->stack[cause] *= cycles / stacked;
}

/* Tests the four bytes from `mispredict` at once. */
static bool has_event(const Outcome *outcome) {
    static const uint8_t event_bits[] = {UINT8_MAX, LEVEL_L2, LEVEL_L2,
                                         OUTCOME_TLB_MISS | OUTCOME_L3_MISS};
    _Static_assert(offsetof(Outcome, miss_bits) == offsetof(Outcome, mispredict) + 3, "adjacent");
    uint32_t bytes, mask;
    memcpy(&bytes, (const char *)outcome + offsetof(Outcome, mispredict), sizeof bytes);
    memcpy(&mask, event_bits, sizeof mask);
    return bytes & mask;
}

Statistics statistics_of_outcomes(const Outcome *outcomes, size_t count) {
    /* Neighbours mostly share a cause; separate sums keep them from waiting on each other. */
    enum { LANES = 4 };
    uint64_t stack[LANES][CAUSE_COUNT] = {{0}};
    uint64_t events[METRIC_COUNT] = {0};
    for (size_t i = 0; i < count; i++) {
        const Outcome *outcome = &outcomes[i];
        stack[i % LANES][outcome_stack_part(outcome)] += outcome->retire_step;
        if (!has_event(outcome))
            continue;
#pragma GCC unroll 8 /* so that each copy of the loop knows its event */
        for (Metric event = FIRST_EVENT; event < METRIC_COUNT; event++)
            events[event] += outcome_count(outcome, event);
    }
    Statistics statistics = {.instructions = count};
    for (Metric event = FIRST_EVENT; event < METRIC_COUNT; event++)
        statistics.counts[event] = (double)events[event];
    for (int cause = 0; cause < CAUSE_COUNT; cause++) {
        for (int lane = 0; lane < LANES; lane++)
            statistics.stack[cause] += (double)stack[lane][cause];
        statistics.cycles += statistics.stack[cause];
    }
    return statistics;
}

Statistics statistics_of_labels(const Label *labels, size_t count, uint64_t retired_before) {
    Statistics statistics = {.instructions = count};
    for (size_t i = 0; i < count; i++) {
        statistics.counts[METRIC_BRANCH] += labels[i].mispredict != 0;
        statistics.counts[METRIC_L1D] += labels[i].dlevel >= LEVEL_L2;
        statistics.counts[METRIC_L2] += labels[i].dlevel == LEVEL_MEMORY;
        statistics.counts[METRIC_L1I] += labels[i].ilevel >= LEVEL_L2;
        statistics.counts[METRIC_L3] += labels[i].l3_miss != 0;
        statistics.counts[METRIC_TLB] += labels[i].tlb_miss != 0;
    }
    if (count)
        statistics.cycles = (double)(labels[count - 1].retire - retired_before);
    return statistics;
}

void statistics_json(Json *json, const Statistics *statistics) {
    json_integer(json, "instructions", (int64_t)statistics->instructions);
    json_integer(json, "cycles", llround(statistics->cycles));
    json_real(json, "cpi", statistics_cpi(statistics));
    for (Metric event = FIRST_EVENT; event < JSON_METRICS; event++)
        json_real(json, METRICS[event].key, statistics_rate(statistics, event));
}

Metric reported_metrics(const Design *design) {
    Machine machine;
    design_resolve(design, &machine);
    return machine.caches[CACHE_L3].size ? JSON_METRICS : MAIN_METRICS;
}

const StackPart STACK_PARTS[CAUSE_COUNT] = {
    {CAUSE_BASE, "base", "base"},         {CAUSE_DEPENDENCES, "dependences", "dependences"},
    {CAUSE_BRANCH, "branch", "branches"}, {CAUSE_ICACHE, "icache", "I-cache"},
    {CAUSE_L2, "l2", "L2 hits"},          {CAUSE_L3, "l3", "L3 hits"},
    {CAUSE_MEMORY, "memory", "memory"},
};
