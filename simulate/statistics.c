#include "simulate/statistics.h"

#include <math.h>
#include <string.h>

double statistics_cpi(const Statistics *statistics) {
    return statistics->instructions ? statistics->cycles / (double)statistics->instructions : 0;
}

double statistics_mpki(const Statistics *statistics, Event event) {
    double thousands = (double)statistics->instructions / 1000;
    return statistics->instructions ? statistics->events[event] / thousands : 0;
}

void statistics_add_share(Statistics *sum, const Statistics *part, double share) {
    sum->cycles += share * part->cycles;
    for (int event = 0; event < EVENT_COUNT; event++)
        sum->events[event] += share * part->events[event];
    for (int cause = 0; cause < CAUSE_COUNT; cause++)
        sum->stack[cause] += share * part->stack[cause];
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
    static const uint8_t event_bits[] = {UINT8_MAX, LEVEL_L2, LEVEL_L2, UINT8_MAX};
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
    uint64_t events[EVENT_COUNT] = {0};
    for (size_t i = 0; i < count; i++) {
        const Outcome *outcome = &outcomes[i];
        stack[i % LANES][outcome->cause] += outcome->retire_step;
        if (!has_event(outcome))
            continue;
        events[EVENT_MISPREDICT] += outcome->mispredict != 0;
        events[EVENT_L1D_MISS] += outcome->dlevel >= LEVEL_L2;
        events[EVENT_L2_MISS] += outcome->dlevel == LEVEL_MEMORY;
        events[EVENT_L1I_MISS] += outcome->ilevel >= LEVEL_L2;
        events[EVENT_TLB_MISS] += outcome->tlb_miss != 0;
    }
    Statistics statistics = {.instructions = count};
    for (int event = 0; event < EVENT_COUNT; event++)
        statistics.events[event] = (double)events[event];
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
        statistics.events[EVENT_MISPREDICT] += labels[i].mispredict != 0;
        statistics.events[EVENT_L1D_MISS] += labels[i].dlevel >= LEVEL_L2;
        statistics.events[EVENT_L2_MISS] += labels[i].dlevel == LEVEL_MEMORY;
        statistics.events[EVENT_L1I_MISS] += labels[i].ilevel >= LEVEL_L2;
        statistics.events[EVENT_TLB_MISS] += labels[i].tlb_miss != 0;
    }
    if (count)
        statistics.cycles = (double)(labels[count - 1].retire - retired_before);
    return statistics;
}

void statistics_json(Json *json, const Statistics *statistics) {
    json_integer(json, "instructions", (int64_t)statistics->instructions);
    json_integer(json, "cycles", llround(statistics->cycles));
    json_real(json, "cpi", statistics_cpi(statistics));
    for (Event event = 0; event <= EVENT_L1I_MISS; event++)
        json_real(json, event_key(event), statistics_mpki(statistics, event));
}

const char *event_key(Event event) {
    static const char *const keys[EVENT_COUNT] = {"branch_mpki", "l1d_mpki", "l2_mpki", "l1i_mpki",
                                                  "tlb_mpki"};
    return keys[event];
}

const char *event_title(Event event) {
    static const char *const titles[EVENT_COUNT] = {"branch MPKI", "L1D MPKI", "L2 MPKI",
                                                    "L1I MPKI", "TLB MPKI"};
    return titles[event];
}

const char *stack_key(Cause cause) {
    static const char *const keys[CAUSE_COUNT] = {"base", "dependences", "branch", "icache",
                                                  "l2",   "memory",      "l3"};
    return keys[cause];
}

unsigned event_label(Event event) {
    static const unsigned labels[EVENT_COUNT] = {LABEL_MISPREDICT, LABEL_DLEVEL, LABEL_DLEVEL,
                                                 LABEL_ILEVEL, LABEL_TLB};
    return labels[event];
}
