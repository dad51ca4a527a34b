/* Gathers consecutive stretches of a trace into intervals and totals. */
#pragma once
#include "simulate/totals/listener.h"

typedef struct Intervals {
    const Listener *listener;
    uint64_t length;
    Interval open;
    int64_t phase_lead;             /* of the open interval's phase, in a majority vote */
    double unpaid;                  /* the part of a cycle that rounding has left over */
    Statistics predicted, labelled; /* of the closed intervals */
} Intervals;

void intervals_init(Intervals *intervals, uint64_t first, uint64_t length,
                    const Listener *listener);

/* Rows that the open interval still takes. */
uint64_t intervals_room(const Intervals *intervals);

/* A stretch that lies across intervals is shared out by rows. */
bool intervals_add(Intervals *intervals, const Statistics *predicted, const Statistics *labelled,
                   int phase, Error *error);

/* Closes the open interval, if it has rows. */
bool intervals_close(Intervals *intervals, Error *error);
