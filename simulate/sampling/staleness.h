/* A predictor that has jumped mispredicts more than one that has seen every branch, by a share that
 * differs much from program to program. So now and then a jump is probed: the predictor gets a long
 * lead, a copy of it gets the usual one, and both then predict the same branches. */
#pragma once
#include "simulate/totals/statistics.h"

/* Sums over the probes. Zero is none. */
typedef struct Staleness {
    double probes, stale, excess; /* the copy's mispredictions, and those that the other avoided */
    double stale_squares, products, excess_squares;
} Staleness;

void staleness_note(Staleness *staleness, uint64_t stale_mispredicts, uint64_t fresh_mispredicts);
void staleness_add(Staleness *sum, const Staleness *part);

/* Takes the excess of mispredictions out of a slice, with their cycles, as far as it is sure. */
void staleness_correct(const Staleness *staleness, Statistics *slice);

/* The variance of the cycles that were so taken from the slices of this total. */
double staleness_variance(const Staleness *staleness, const Statistics *total);
