#include "calibrate/descent.h"

#include "base/adamw.h"
#include "base/util.h"

enum { MOST_MEASUREMENTS = 6 * SURROGATE_BATCH, FIRST_STEPS = 120, LATER_STEPS = 16 };

/* What a knob must gain in mean error to move by a factor of e from its start, beyond what could be
 * the surrogate's own error. */
static const float latency_price = 1e-4F, size_price = 1.5e-3F;

typedef struct Problem {
    const Descent *descent;
    size_t count, which[MOST_MEASUREMENTS];
    float anchor[MAX_KNOBS], prior[MAX_KNOBS]; /* in slowness, as are positions */
} Problem;

typedef struct Position {
    float at[MAX_KNOBS], low[MAX_KNOBS], high[MAX_KNOBS];
} Position;

static float batch_loss(const Problem *problem, const float *at, size_t first, float *gradients) {
    Surrogate *surrogate = problem->descent->surrogate;
    size_t knobs = surrogate->parameters;
    surrogate->rows = MIN(problem->count - first, SURROGATE_BATCH);
    for (size_t row = 0; row < surrogate->rows; row++) {
        surrogate->which[row] = problem->which[first + row];
        for (size_t i = 0; i < knobs; i++)
            surrogate->steps[row * knobs + i] = at[i] - problem->anchor[i];
    }
    surrogate_forward(surrogate);
    float loss = 0;
    float slopes[SURROGATE_BATCH];
    for (size_t row = 0; row < surrogate->rows; row++)
        loss +=
            soft_absolute(surrogate->outputs[row] - problem->descent->wanted[surrogate->which[row]],
                          0.01F, &slopes[row]);
    surrogate_backward_steps(surrogate, slopes);
    for (size_t row = 0; row < surrogate->rows; row++)
        for (size_t i = 0; i < knobs; i++)
            gradients[i] += surrogate->step_gradients[row * knobs + i] / (float)problem->count;
    return loss / (float)problem->count;
}

static float loss_at(const Problem *problem, const float *at, float *gradients) {
    const Knobs *knobs = problem->descent->knobs;
    float loss = 0;
    for (size_t i = 0; i < knobs->count; i++) {
        float price =
            (knobs->knobs[i].is_latency ? latency_price : size_price) + problem->descent->doubt;
        loss += price * soft_absolute(at[i] - problem->prior[i], 0.01F, &gradients[i]);
        gradients[i] *= price;
    }
    for (size_t first = 0; first < problem->count; first += SURROGATE_BATCH)
        loss += batch_loss(problem, at, first, gradients);
    return loss;
}

static float improve(const Problem *problem, Position *position, int steps, float rate) {
    size_t count = problem->descent->knobs->count;
    float gradients[MAX_KNOBS] = {0};
    float mean[MAX_KNOBS] = {0};
    float square[MAX_KNOBS] = {0};
    for (int step = 0; step < steps; step++) {
        loss_at(problem, position->at, gradients);
        AdamStep adam = {(uint64_t)step + 1, rate * (float)(steps - step) / (float)steps, 0};
        adamw_update(adam, count, gradients, mean, square, position->at);
        for (size_t i = 0; i < count; i++)
            position->at[i] = CLAMP(position->at[i], position->low[i], position->high[i]);
    }
    return loss_at(problem, position->at, gradients);
}

static void pin(Position *position, size_t index, float slowness) {
    position->at[index] = position->low[index] = position->high[index] = slowness;
}

/* Rounding 1.4 either way is a large change, so the others get to make up for each choice. */
static int32_t round_knob(const Problem *problem, Position *position, size_t index) {
    const Knob *knob = &problem->descent->knobs->knobs[index];
    double value = knob_value(knob, position->at[index]);
    int32_t prior = knob->start;
    int32_t best = fabs(value - prior) < 0.04 * prior ? prior : (int32_t)lround(value);
    if (fabs(value - best) < 0.04 * value + 1e-3) {
        pin(position, index, knob_slowness(knob, best));
        return best;
    }
    Position trials[2] = {*position, *position};
    float losses[2];
    for (int up = 0; up < 2; up++) {
        pin(&trials[up], index, knob_slowness(knob, floor(value) + up));
        losses[up] = improve(problem, &trials[up], LATER_STEPS, 0.04F);
    }
    bool up = losses[1] < losses[0];
    *position = trials[up];
    return (int32_t)value + up;
}

/* The smallest values go first: they are the coarsest. */
static Setting round_all(const Problem *problem, Position *position) {
    const Knobs *knobs = problem->descent->knobs;
    Setting setting = {{0}};
    bool done[MAX_KNOBS] = {false};
    for (size_t left = knobs->count; left > 0; left--) {
        size_t next = 0;
        double least = INFINITY;
        for (size_t i = 0; i < knobs->count; i++)
            if (!done[i] && knob_value(&knobs->knobs[i], position->at[i]) < least) {
                least = knob_value(&knobs->knobs[i], position->at[i]);
                next = i;
            }
        setting.values[next] = round_knob(problem, position, next);
        done[next] = true;
    }
    return setting;
}

/* Within reach of the anchor, or one from it. */
static void set_bounds(const Descent *descent, size_t index, Position *position) {
    const Knob *knob = &descent->knobs->knobs[index];
    double value = descent->anchor->values[index];
    double factor = exp((double)knob_reach(knob, descent->spread));
    float first = knob_slowness(knob, fmax(fmin(value / factor, value - 1), knob->range.least));
    float second = knob_slowness(knob, fmin(fmax(value * factor, value + 1), knob->range.most));
    position->low[index] = MIN(first, second);
    position->high[index] = MAX(first, second);
}

Setting descend(const Descent *descent, Random *random) {
    size_t all = descent->surrogate->measurements;
    Problem problem = {.descent = descent, .count = MIN(all, MOST_MEASUREMENTS)};
    size_t offset = random_below(random, all);
    for (size_t i = 0; i < problem.count; i++)
        problem.which[i] = (offset + i * all / problem.count) % all;
    Position position = {.at = {0}};
    for (size_t i = 0; i < descent->knobs->count; i++) {
        const Knob *knob = &descent->knobs->knobs[i];
        position.at[i] = problem.anchor[i] = knob_slowness(knob, descent->anchor->values[i]);
        problem.prior[i] = knob_slowness(knob, knob->start);
        set_bounds(descent, i, &position);
    }
    improve(&problem, &position, FIRST_STEPS, 0.06F);
    return round_all(&problem, &position);
}
