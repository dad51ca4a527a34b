/* How far a design's events are from the labels. Each is weighed by the cycles that it might cost.
 */
#pragma once
#include "base/util.h"

#include <math.h>

static const double BRANCH_CYCLES = 12;
static const double MISS_CYCLES[] = {6, 30, 30}; /* of each level, beyond those before it */

typedef struct Mismatch {
    double extra, lacking; /* events that only the design has, and that only the labels have */
} Mismatch;

static inline void mismatch_add(Mismatch *mismatch, bool own, bool labelled) {
    mismatch->extra += own && !labelled;
    mismatch->lacking += labelled && !own;
}

/* The sum of the two would favour whatever has the fewest events. */
static inline double mismatch_size(Mismatch mismatch) {
    return MAX(mismatch.extra, mismatch.lacking);
}

/* A program's part in a loss, from a share of its cycles. It is concave so that one program cannot
 * decide, and has a floor so that one that is nearly exact cannot either. */
static inline double program_loss(double share) {
    return sqrt(share + 0.005);
}
