#include "dse/strata.h"

#include "base/util.h"

#include <math.h>
#include <stdlib.h>

/* Time is the last. It keeps a long even stretch from resting on one sample. */
enum { DIMENSIONS = CONTROLS * MAIN_METRICS + 1, TIME = DIMENSIONS - 1 };
static const double TIME_SCALE = 0.5;

typedef struct Stratum {
    Window *windows;
    size_t count;
    double centre[DIMENSIONS];
    double spread; /* the sum of squares */
    int widest;
} Stratum;

double nominal_cost(Metric metric) {
    static const double cycles[MAIN_METRICS] = {1000, 12, 5, 50, 12};
    return cycles[metric] / 1000;
}

static double coordinate(const Window *window, const double *scales, int dimension) {
    double value = dimension == TIME
                       ? (double)window->first
                       : window->controls[dimension / MAIN_METRICS].of[dimension % MAIN_METRICS];
    return value * scales[dimension];
}

/* Everything but time is measured in shares of its control's mean CPI. */
static void find_scales(const Window *windows, size_t count, double scales[DIMENSIONS]) {
    for (int control = 0; control < CONTROLS; control++) {
        double cpi = 0;
        for (size_t i = 0; i < count; i++)
            cpi += windows[i].controls[control].of[METRIC_CYCLES] / (double)count;
        for (Metric metric = 0; metric < MAIN_METRICS; metric++)
            scales[control * MAIN_METRICS + metric] = nominal_cost(metric) / fmax(cpi, 0.01);
    }
    scales[TIME] = TIME_SCALE / (double)(windows[count - 1].first - windows[0].first + 1);
}

static Stratum stratum_of(Window *windows, size_t count, const double *scales) {
    Stratum stratum = {.windows = windows, .count = count};
    double widest = 0;
    for (int dimension = 0; dimension < DIMENSIONS; dimension++) {
        for (size_t i = 0; i < count; i++)
            stratum.centre[dimension] += coordinate(&windows[i], scales, dimension) / (double)count;
        double squares = 0;
        for (size_t i = 0; i < count; i++) {
            double gap = coordinate(&windows[i], scales, dimension) - stratum.centre[dimension];
            squares += gap * gap;
        }
        stratum.spread += squares;
        stratum.widest = squares > widest ? dimension : stratum.widest;
        widest = fmax(widest, squares);
    }
    return stratum;
}

/* Halves it at the centre of its widest dimension, and returns the upper part. */
static Stratum split(Stratum *stratum, const double *scales) {
    Window *windows = stratum->windows;
    size_t lower = 0;
    for (size_t i = 0; i < stratum->count; i++) {
        Window window = windows[i];
        if (coordinate(&window, scales, stratum->widest) >= stratum->centre[stratum->widest])
            continue;
        windows[i] = windows[lower];
        windows[lower++] = window;
    }
    lower = CLAMP(lower, 1, stratum->count - 1);
    Stratum upper = stratum_of(windows + lower, stratum->count - lower, scales);
    *stratum = stratum_of(windows, lower, scales);
    return upper;
}

static const Window *most_typical(const Stratum *stratum, const double *scales) {
    const Window *typical = stratum->windows;
    double least = INFINITY;
    for (size_t i = 0; i < stratum->count; i++) {
        double squares = 0;
        for (int dimension = 0; dimension < DIMENSIONS; dimension++) {
            double gap =
                coordinate(&stratum->windows[i], scales, dimension) - stratum->centre[dimension];
            squares += gap * gap;
        }
        typical = squares < least ? &stratum->windows[i] : typical;
        least = fmin(least, squares);
    }
    return typical;
}

static int by_first_row(const void *a, const void *b) {
    uint64_t first = *(const uint64_t *)a;
    uint64_t second = *(const uint64_t *)b;
    return (first > second) - (first < second);
}

/* What a stratum adds to the variance of the estimate. */
static double doubt(const Stratum *stratum) {
    return stratum->count > 1 ? (double)stratum->count * stratum->spread : -1;
}

void strata_plan(Window *windows, size_t count, size_t samples, SamplePlan *plan) {
    double scales[DIMENSIONS];
    find_scales(windows, count, scales);
    Stratum strata[MOST_SAMPLES] = {stratum_of(windows, count, scales)};
    for (plan->count = 1; plan->count < MIN(MIN(samples, count), MOST_SAMPLES); plan->count++) {
        Stratum *worst = strata;
        for (size_t i = 1; i < plan->count; i++)
            worst = doubt(&strata[i]) > doubt(worst) ? &strata[i] : worst;
        strata[plan->count] = split(worst, scales);
    }
    for (size_t i = 0; i < plan->count; i++) {
        plan->samples[i].first = most_typical(&strata[i], scales)->first;
        plan->samples[i].weight = (double)strata[i].count / (double)count;
    }
    qsort(plan->samples, plan->count, sizeof *plan->samples, by_first_row);
}
