/* Where a run's cycles went, for the terminal. */
#pragma once
#include "dse/hotspots.h"
#include "report/timeline.h"

/* One line: "CPI over time  ▂▃▇▇▃  0.61 to 1.90". Nothing if there is one interval. */
void print_sparkline(const Timeline *timeline);

/* The hotspots must be finished. */
void print_top_functions(const Hotspots *hotspots, size_t most, Metric shown);
