#include "dse/sweep_surrogate.h"

#include "base/least_squares.h"
#include "base/util.h"
#include "dse/study/study.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_KNOTS = 8, EVENTS = MAIN_METRICS - 1, MOST_FACTORS = SPACE_MAX_AXES + EVENTS };
enum {
    MOST_TERMS = 1 + SPACE_MAX_AXES * MOST_KNOTS + EVENTS + MOST_FACTORS * (MOST_FACTORS + 1) / 2
};

/* Against observations whose weights average 1, and terms of about that size. */
static const double RIDGE_ALONE = 0.003;
static const double RIDGE_OF_PRODUCTS = 0.1;

struct SweepSurrogate {
    const Space *space;
    const double *counters;
    /* For each value of each axis: its place among the knots, and a coordinate in [-1, 1]. */
    double knot[SPACE_MAX_AXES][SPACE_MAX_VALUES], coordinate[SPACE_MAX_AXES][SPACE_MAX_VALUES];
    double least_events[MAIN_METRICS], most_events[MAIN_METRICS];
    size_t first_product, term_count;
    double coefficients[JSON_METRICS][MOST_TERMS];
};

static size_t knot_count(const SpaceAxis *axis) {
    return MIN(axis->count, MOST_KNOTS);
}

/* A cycle of latency always costs about the same, but each entry of a structure gains less. */
static double felt_value(const SpaceAxis *axis, size_t position) {
    double value = axis->values[position];
    return strstr(design_key(axis->key), "latency") ? value : 1 / sqrt(fmax(value, 0.5));
}

static void place_values(SweepSurrogate *surrogate, size_t index) {
    const SpaceAxis *axis = &surrogate->space->axes[index];
    double least = INFINITY;
    double most = -INFINITY;
    for (size_t i = 0; i < axis->count; i++) {
        least = fmin(least, felt_value(axis, i));
        most = fmax(most, felt_value(axis, i));
    }
    for (size_t i = 0; axis->count > 1 && i < axis->count; i++) {
        size_t rank = 0;
        for (size_t j = 0; j < axis->count; j++)
            rank += axis->values[j] < axis->values[i];
        surrogate->knot[index][i] =
            (double)(rank * (knot_count(axis) - 1)) / (double)(axis->count - 1);
        surrogate->coordinate[index][i] = 2 * (felt_value(axis, i) - least) / (most - least) - 1;
    }
}

static Statistics events_of(const SweepSurrogate *surrogate, uint64_t design) {
    return surrogate->counters ? miss_counts_pick(surrogate->space, design, surrogate->counters)
                               : (Statistics){0};
}

/* Returns their count, and tells where the products start. */
static size_t list_terms(const SweepSurrogate *surrogate, uint64_t design, double *terms,
                         size_t *first_product) {
    const Space *space = surrogate->space;
    size_t positions[SPACE_MAX_AXES];
    space_positions(space, design, positions);
    double factors[MOST_FACTORS];
    size_t factor_count = 0;
    size_t count = 0;
    terms[count++] = 1;
    for (size_t axis = 0; axis < space->axis_count; axis++) {
        double knot = surrogate->knot[axis][positions[axis]];
        for (size_t i = 1; i < knot_count(&space->axes[axis]); i++)
            terms[count++] = MAX(0, 1 - fabs(knot - (double)i));
        if (!key_is_word(space->axes[axis].key))
            factors[factor_count++] = surrogate->coordinate[axis][positions[axis]];
    }
    Statistics events = events_of(surrogate, design);
    for (Metric event = METRIC_BRANCH; surrogate->counters && event < MAIN_METRICS; event++) {
        double least = surrogate->least_events[event];
        double span = surrogate->most_events[event] - least;
        terms[count++] = factors[factor_count++] =
            span > 1e-9 ? 2 * (events.counts[event] - least) / span - 1 : 0;
    }
    *first_product = count;
    for (size_t i = 0; i < factor_count; i++)
        for (size_t j = 0; j <= i; j++)
            terms[count++] = factors[i] * factors[j];
    return count;
}

/* Errors count relative to the figure, or for one near 0, to a share of the mean. */
static bool fit_metric(SweepSurrogate *surrogate, Metric metric, const uint64_t *designs,
                       size_t count, const Metrics *known, size_t stride, Error *error) {
    LeastSquares problem;
    if (!least_squares_init(&problem, surrogate->term_count, error))
        return false;
    double mean = 0;
    for (size_t i = 0; i < count; i++)
        mean += known[designs[i] * stride].of[metric] / (double)count;
    for (size_t i = 0; mean > 0 && i < count; i++) {
        double terms[MOST_TERMS];
        list_terms(surrogate, designs[i], terms, &surrogate->first_product);
        double value = known[designs[i] * stride].of[metric];
        double scale = mean / fmax(value, mean / 4);
        least_squares_add(&problem, terms, value, scale * scale);
    }
    for (size_t term = 1; term < surrogate->term_count; term++)
        least_squares_pull(&problem, term, 0,
                           term < surrogate->first_product ? RIDGE_ALONE : RIDGE_OF_PRODUCTS);
    bool ok = least_squares_solve(&problem, surrogate->coefficients[metric], error);
    least_squares_free(&problem);
    return ok;
}

SweepSurrogate *sweep_surrogate_fit(const Space *space, const double *counters,
                                    const uint64_t *designs, size_t count, const Metrics *known,
                                    size_t stride, Error *error) {
    SweepSurrogate *surrogate = allocate(1, sizeof *surrogate, error);
    if (!surrogate)
        return NULL;
    surrogate->space = space;
    surrogate->counters = counters;
    for (size_t axis = 0; axis < space->axis_count; axis++)
        place_values(surrogate, axis);
    for (size_t i = 0; i < count; i++) {
        Statistics events = events_of(surrogate, designs[i]);
        for (Metric event = METRIC_BRANCH; event < MAIN_METRICS; event++) {
            if (i == 0 || events.counts[event] < surrogate->least_events[event])
                surrogate->least_events[event] = events.counts[event];
            surrogate->most_events[event] =
                fmax(surrogate->most_events[event], events.counts[event]);
        }
    }
    double terms[MOST_TERMS];
    surrogate->term_count = list_terms(surrogate, 0, terms, &surrogate->first_product);
    for (Metric metric = 0; metric < JSON_METRICS; metric++) {
        if (!fit_metric(surrogate, metric, designs, count, known, stride, error)) {
            free(surrogate);
            return NULL;
        }
    }
    return surrogate;
}

void sweep_surrogate_free(SweepSurrogate *surrogate) {
    free(surrogate);
}

Metrics sweep_surrogate_estimate(const SweepSurrogate *surrogate, uint64_t design) {
    double terms[MOST_TERMS];
    size_t first_product = 0;
    size_t count = list_terms(surrogate, design, terms, &first_product);
    Metrics metrics = {0};
    for (size_t i = 0; i < count; i++)
        for (Metric metric = 0; metric < JSON_METRICS; metric++)
            metrics.of[metric] += surrogate->coefficients[metric][i] * terms[i];
    for (Metric metric = 0; metric < JSON_METRICS; metric++)
        metrics.of[metric] = fmax(metrics.of[metric], 0);
    return metrics;
}
