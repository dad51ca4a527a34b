#include "dse/extrapolate.h"

#include "base/least_squares.h"

#include <math.h>

/* For each control: its own figure, then the design's surplus over it in each event. */
enum { INPUTS = CONTROLS * MAIN_METRICS };

static const double RIDGE = 4;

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
            for (Metric event = METRIC_BRANCH; event < MAIN_METRICS; event++)
                *input++ = metric == METRIC_CYCLES || metric == event
                               ? own.of[event] - theirs.of[event]
                               : 0;
        }
        if (!whole)
            table->outputs[row] = replay->samples[row].of[metric];
    }
}

/* Returns the mean output. */
static double centre(Table *table, const Checkpoints *checkpoints) {
    double means[INPUTS] = {0};
    double mean = 0;
    for (size_t row = 0; row < table->count; row++) {
        double weight = checkpoints->list[row].weight;
        mean += weight * table->outputs[row];
        for (int i = 0; i < INPUTS; i++)
            means[i] += weight * table->inputs[row][i];
    }
    for (size_t row = 0; row <= table->count; row++)
        for (int i = 0; i < INPUTS; i++)
            table->inputs[row][i] -= means[i];
    return mean;
}

/* What the samples hardly vary in keeps a slope near the obvious one: the design is the mean of the
 * controls, plus the cost of its surplus of events. */
static void add_priors(LeastSquares *problem, Metric metric, double mean) {
    double noise = metric == METRIC_CYCLES ? 0.1 * mean : sqrt(mean + 1);
    for (size_t i = 0; i < INPUTS; i++) {
        double slope = (metric == METRIC_CYCLES ? nominal_cost(i % MAIN_METRICS) : 1) / CONTROLS;
        least_squares_pull(problem, i, slope, RIDGE * (noise / slope) * (noise / slope));
    }
}

static bool estimate(Table *table, const Checkpoints *checkpoints, Metric metric, double *value,
                     Error *error) {
    LeastSquares problem;
    if (!least_squares_init(&problem, INPUTS, error))
        return false;
    double mean = centre(table, checkpoints);
    for (size_t row = 0; row < table->count; row++)
        least_squares_add(&problem, table->inputs[row], table->outputs[row] - mean,
                          checkpoints->list[row].weight * (double)table->count);
    add_priors(&problem, metric, mean);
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
    for (Metric metric = 0; metric < MAIN_METRICS; metric++) {
        fill(checkpoints, space, replay, controls, metric, &table);
        if (!estimate(&table, checkpoints, metric, &whole->of[metric], error))
            return false;
    }
    return true;
}
