/* What is known of one slice of a sampled trace, and what a regression may conclude from it. */
#pragma once
#include "functrace/format/index_span.h"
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
    double weight;               /* how many slices it stands for, if only some spans are warmed */
    double chance[DETAIL_COUNT]; /* that it had of reaching each level */
    Statistics answer[DETAIL_COUNT]; /* of each level above the counters, up to `detail` */
    Statistics labelled;
} Sample;

enum { CODE_INPUTS = 32, EVIDENCE_INPUTS = CODE_INPUTS + 16 };

/* A first guess at one level's answer, and the inputs from which its error is learnt. The inputs
 * are in cycles, scaled so that coefficients far above 1 are unlikely. */
typedef struct Evidence {
    Statistics guess;
    double inputs[EVIDENCE_INPUTS];
} Evidence;

/* For DETAIL_CORE it rests on the counters; for DETAIL_NETWORK, on the core's answer too. */
Evidence sample_evidence(const Sample *sample, Detail detail);

/* For a whole span, from the index alone; scaled to so many rows. */
Evidence span_evidence(const IndexSpan *span, uint64_t rows);
