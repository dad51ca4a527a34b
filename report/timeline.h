/* A run's intervals, for plotting. Neighbours merge as it grows, so its size is fixed. */
#pragma once
#include "simulate/totals/listener.h"

enum { TIMELINE_SPANS = 512 };

/* Plain data: a zeroed one is empty. It is about 130 KiB. */
typedef struct Timeline {
    size_t count;
    Interval spans[TIMELINE_SPANS];
    uint64_t halvings; /* a whole span is 2^halvings intervals */
    uint64_t intervals;
} Timeline;

void timeline_add(Timeline *timeline, const Interval *interval);
