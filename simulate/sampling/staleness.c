#include "simulate/sampling/staleness.h"

#include "base/util.h"

#include <math.h>

/* The stack blames a misprediction for the cycles in which nothing retires. About as many are lost
 * while the window fills again. */
static const double COST_OVER_STACK = 2;

/* Before any probe, the share is taken to lie about so far from 0. */
static const double USUAL_SHARE = 0.08;

enum { FEWEST_PROBES = 3 };

void staleness_note(Staleness *staleness, uint64_t stale_mispredicts, uint64_t fresh_mispredicts) {
    double stale = (double)stale_mispredicts, excess = stale - (double)fresh_mispredicts;
    staleness_add(staleness,
                  &(Staleness){1, stale, excess, stale * stale, stale * excess, excess * excess});
}

void staleness_add(Staleness *sum, const Staleness *part) {
    sum->probes += part->probes;
    sum->stale += part->stale;
    sum->excess += part->excess;
    sum->stale_squares += part->stale_squares;
    sum->products += part->products;
    sum->excess_squares += part->excess_squares;
}

typedef struct Share {
    double mean, variance;
} Share;

/* A ratio of sums, drawn towards 0 as far as the probes disagree. */
static Share excess_share(const Staleness *sums) {
    if (sums->probes < FEWEST_PROBES || sums->stale <= 0)
        return (Share){0};
    double ratio = sums->excess / sums->stale;
    double squares =
        sums->excess_squares - 2 * ratio * sums->products + ratio * ratio * sums->stale_squares;
    double variance =
        MAX(squares, 0) * sums->probes / (sums->probes - 1) / (sums->stale * sums->stale);
    double trust = USUAL_SHARE * USUAL_SHARE / (USUAL_SHARE * USUAL_SHARE + variance);
    return (Share){trust * MAX(ratio, 0), trust * variance};
}

void staleness_correct(const Staleness *staleness, Statistics *slice) {
    double share = excess_share(staleness).mean, blamed = share * slice->stack[CAUSE_BRANCH];
    double cycles = slice->cycles - MIN(COST_OVER_STACK * blamed, slice->cycles / 2);
    slice->counts[METRIC_BRANCH] *= 1 - share;
    slice->stack[CAUSE_BRANCH] -= blamed;
    slice->cycles -= blamed;
    statistics_set_cycles(slice, cycles);
}

double staleness_variance(const Staleness *staleness, const Statistics *total) {
    double cycles = COST_OVER_STACK * total->stack[CAUSE_BRANCH];
    return excess_share(staleness).variance * cycles * cycles;
}
