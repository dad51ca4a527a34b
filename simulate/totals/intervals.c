#include "simulate/totals/intervals.h"

#include "base/util.h"

#include <math.h>

void intervals_init(Intervals *intervals, uint64_t first, uint64_t length,
                    const Listener *listener) {
    *intervals = (Intervals){.listener = listener, .length = length, .open.first = first};
}

uint64_t intervals_room(const Intervals *intervals) {
    return intervals->length - intervals->open.predicted.instructions;
}

/* Boyer and Moore's vote: a phase with most of the rows wins, with no table of phases. */
static void vote(Intervals *intervals, int phase, uint64_t rows) {
    intervals->phase_lead += phase == intervals->open.phase ? (int64_t)rows : -(int64_t)rows;
    if (intervals->phase_lead < 0) {
        intervals->phase_lead = -intervals->phase_lead;
        intervals->open.phase = phase;
    }
}

static void add_rows(Statistics *sum, const Statistics *stretch, uint64_t rows) {
    if (!stretch->instructions)
        return;
    sum->instructions += rows;
    statistics_add_share(sum, stretch, (double)rows / (double)stretch->instructions);
}

bool intervals_add(Intervals *intervals, const Statistics *predicted, const Statistics *labelled,
                   int phase, Error *error) {
    for (uint64_t left = predicted->instructions; left;) {
        uint64_t rows = MIN(left, intervals_room(intervals));
        add_rows(&intervals->open.predicted, predicted, rows);
        add_rows(&intervals->open.labelled, labelled, rows);
        vote(intervals, phase, rows);
        left -= rows;
        if (!intervals_room(intervals) && !intervals_close(intervals, error))
            return false;
    }
    return true;
}

bool intervals_close(Intervals *intervals, Error *error) {
    Interval closed = intervals->open;
    if (!closed.predicted.instructions)
        return true;
    double cycles = closed.predicted.cycles + intervals->unpaid;
    statistics_set_cycles(&closed.predicted, fmax(round(cycles), 0));
    intervals->unpaid = cycles - closed.predicted.cycles;
    statistics_add(&intervals->predicted, &closed.predicted);
    statistics_add(&intervals->labelled, &closed.labelled);

    intervals->open = (Interval){.first = closed.first + closed.predicted.instructions};
    intervals->phase_lead = 0;
    const Listener *listener = intervals->listener;
    return !listener->interval || listener->interval(listener->context, &closed, error);
}
