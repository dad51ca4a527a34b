/* Where a run's cycles went, for the terminal and for JSON. */
#pragma once
#include "dse/hotspots.h"
#include "report/timeline.h"

/* One line: "CPI over time  ▂▃▇▇▃  0.61 to 1.90". Nothing if there is one interval. */
void print_sparkline(const Timeline *timeline);

/* Both take finished hotspots. The JSON is the key "functions" of the open object. */
void print_top_functions(const Hotspots *hotspots, size_t most, Metric shown);
void json_top_functions(Json *json, const Hotspots *hotspots, size_t most);
