/* What is known of one slice of a sampled trace, and what a regression may conclude from it. */
#pragma once
#include "simulate/totals/statistics.h"
#include "uarch/core/core.h"

enum { SLICE_ROWS = 2000, CODE_PLACES = 128 };

/* How closely a slice was simulated. Each level includes those before it. */
typedef enum Detail { DETAIL_COUNTERS, DETAIL_CORE, DETAIL_NETWORK, DETAIL_COUNT } Detail;

typedef struct Sample {
    uint32_t rows;
    int phase;
    Detail detail;
    bool hazardous;             /* see hazards.h */
    uint16_t code[CODE_PLACES]; /* its rows, by a hash of their place in the program */
    WarmCounters counters;
    double chance[DETAIL_COUNT];     /* that it had of reaching each level */
    Statistics answer[DETAIL_COUNT]; /* of each level above the counters, up to `detail` */
    Statistics labelled;
} Sample;

/* Its counters, as counts of events. */
Statistics sample_events(const Sample *sample);

enum { CODE_INPUTS = 32, EVIDENCE_INPUTS = CODE_INPUTS + CAUSE_COUNT + 7 };

/* A first guess at one level's answer, and the inputs from which its error is learnt. The inputs
 * are in cycles, scaled so that coefficients far above 1 are unlikely. */
typedef struct Evidence {
    Statistics guess;
    double inputs[EVIDENCE_INPUTS];
} Evidence;

/* For DETAIL_CORE it rests on the counters; for DETAIL_NETWORK, on the core's answer too. */
Evidence sample_evidence(const Sample *sample, Detail detail);

enum { CONTROLS = 2 };

/* For a design of a sweep: from the control designs' answers, and its surplus of events over each.
 * It is linear in both, so the evidence of many slices is the sum of theirs. */
Evidence evidence_from_controls(const Statistics answers[CONTROLS],
                                const Statistics surplus[CONTROLS]);
