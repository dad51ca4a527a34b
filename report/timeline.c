#include "report/timeline.h"

static void absorb(Interval *span, const Interval *next) {
    statistics_add(&span->predicted, &next->predicted);
    statistics_add(&span->labelled, &next->labelled);
    if (span->phase == PHASE_NONE)
        span->phase = next->phase;
}

void timeline_add(Timeline *timeline, const Interval *interval) {
    if (timeline->intervals >> timeline->halvings == TIMELINE_SPANS) {
        for (size_t i = 0; i < TIMELINE_SPANS / 2; i++) {
            timeline->spans[i] = timeline->spans[2 * i];
            absorb(&timeline->spans[i], &timeline->spans[2 * i + 1]);
        }
        timeline->count /= 2;
        timeline->halvings++;
    }
    if (timeline->intervals++ >> timeline->halvings == timeline->count)
        timeline->spans[timeline->count++] = *interval;
    else
        absorb(&timeline->spans[timeline->count - 1], interval);
}
