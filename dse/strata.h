/* Which windows of a workload to sample. Windows that the control designs ran alike form a stratum,
 * and one stands for it, so a rare dear window gets a sample of its own. */
#pragma once
#include "base/error.h"
#include "dse/metric.h"

enum { CONTROLS = 2, WINDOW_ROWS = 1536, MOST_WINDOWS = 8192, MOST_SAMPLES = 160 };

typedef struct Window {
    uint64_t first; /* row */
    Metrics controls[CONTROLS];
} Window;

typedef struct SamplePlan {
    size_t count;
    struct {
        uint64_t first; /* ascending */
        double weight;  /* they sum to 1 */
    } samples[MOST_SAMPLES];
} SamplePlan;

/* Rough cycles for each event, per thousand instructions; 1 for the CPI itself. */
double nominal_cost(Metric metric);

/* The windows are in order, and are left in another. */
void strata_plan(Window *windows, size_t count, size_t samples, SamplePlan *plan);
