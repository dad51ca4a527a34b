#include "dse/extrapolate.h"

#include "base/least_squares.h"

#include <math.h>

/* The controls' own figure, then for each control and each event, the design's surplus. */
enum { EVENTS = METRIC_COUNT - 1, INPUTS = CONTROLS * (1 + EVENTS) };

typedef struct Table {
    size_t count; /* samples; one more row holds the whole workload */
    double inputs[MOST_SAMPLES + 1][INPUTS];
    double outputs[MOST_SAMPLES];
} Table;

static void fill(const Checkpoints *checkpoints, const Space *space, const Replay *replay,
                 const Control controls[CONTROLS], Metric metric, Table *table) {
    table->count = checkpoints->count;
    for (size_t row = 0; row <= table->count; row++) {
        bool whole = row == table->count;
        const double *counters = whole ? checkpoints->counters : checkpoints->list[row].counters;
        Metrics own = tally_pick(space, replay->design, counters);
        double *input = table->inputs[row];
        for (const Control *control = controls; control < controls + CONTROLS; control++) {
            Metrics theirs = tally_pick(space, control->replay.design, counters);
            *input++ = (whole ? control->whole : control->replay.samples[row]).of[metric];
            for (Metric event = METRIC_BRANCH; event < METRIC_COUNT; event++)
                *input++ =
                    metric == METRIC_CPI || metric == event ? own.of[event] - theirs.of[event] : 0;
        }
        if (!whole)
            table->outputs[row] = replay->samples[row].of[metric];
    }
}

/* Returns the mean output. */
static double centre(Table *table) {
    double means[INPUTS] = {0};
    double mean = 0;
    for (size_t row = 0; row < table->count; row++) {
        mean += table->outputs[row] / (double)table->count;
        for (int i = 0; i < INPUTS; i++)
            means[i] += table->inputs[row][i] / (double)table->count;
    }
    for (size_t row = 0; row <= table->count; row++)
        for (int i = 0; i < INPUTS; i++)
            table->inputs[row][i] -= means[i];
    return mean;
}

static bool estimate(Table *table, Metric metric, double *value, Error *error) {
    LeastSquares problem;
    if (!least_squares_init(&problem, INPUTS, error))
        return false;
    double mean = centre(table);
    for (size_t row = 0; row < table->count; row++)
        least_squares_add(&problem, table->inputs[row], table->outputs[row] - mean, 1);
    (void)metric;
    double slopes[INPUTS];
    least_squares_solve_non_negative(&problem, slopes);
    least_squares_free(&problem);
    for (int i = 0; i < INPUTS; i++)
        mean += slopes[i] * table->inputs[table->count][i];
    *value = fmax(mean, 0);
    return true;
}

bool extrapolate(const Checkpoints *checkpoints, const Space *space, const Replay *replay,
                 const Control controls[CONTROLS], Metrics *whole, Error *error) {
    Table table;
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        fill(checkpoints, space, replay, controls, metric, &table);
        if (!estimate(&table, metric, &whole->of[metric], error))
            return false;
    }
    return true;
}
