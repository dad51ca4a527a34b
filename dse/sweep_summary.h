/* A finished sweep in a few words and rows, for the terminal and the page alike. */
#pragma once
#include "dse/sweep.h"

/* Up to `most` members of the front, with its ends and the best, leaving out the smallest gains. */
size_t sweep_short_front(const Sweep *sweep, const Candidate **members, size_t most);

/* The values of the axes, as "l1d.size=32KiB" with `separator` between them. */
Phrase sweep_describe(const Sweep *sweep, uint64_t design, const char *separator);
ShortText sweep_value(const Sweep *sweep, uint64_t design, size_t axis);

/* A sentence on how good the estimates are; empty if there are none. */
Phrase sweep_estimates(const Sweep *sweep);
