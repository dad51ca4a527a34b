/* What a stretch of a trace came to. */
#pragma once
#include "base/json.h"
#include "functrace/record.h"
#include "uarch/outcome.h"

typedef enum Event {
    EVENT_MISPREDICT,
    EVENT_L1D_MISS,
    EVENT_L2_MISS,
    EVENT_L1I_MISS,
    EVENT_TLB_MISS,
    EVENT_COUNT
} Event;

typedef struct Statistics {
    uint64_t instructions;
    double cycles;
    double events[EVENT_COUNT]; /* expected counts, so not whole numbers */
    double stack[CAUSE_COUNT];  /* cycles by cause, which sum to `cycles`; zeros for labels */
} Statistics;

/* Both are 0 for no instructions. */
double statistics_cpi(const Statistics *statistics);
double statistics_mpki(const Statistics *statistics, Event event);

/* Adds `share` of everything in `part` but its instructions. */
void statistics_add_share(Statistics *sum, const Statistics *part, double share);
void statistics_add(Statistics *sum, const Statistics *part);

/* Sets the cycles, and scales the stack to them. */
void statistics_set_cycles(Statistics *statistics, double cycles);

Statistics statistics_of_outcomes(const Outcome *outcomes, size_t count);

/* `retired_before` is the retire cycle of the row before the first. */
Statistics statistics_of_labels(const Label *labels, size_t count, uint64_t retired_before);

/* Writes instructions, cycles, cpi and the four MPKIs into the open object. */
void statistics_json(Json *json, const Statistics *statistics);

const char *event_key(Event event);   /* branch_mpki */
const char *event_title(Event event); /* branch MPKI */
const char *stack_key(Cause cause);   /* dependences */

/* The LABEL_ bit that tells of an event. */
unsigned event_label(Event event);
