#include "dse/sweep.h"

#include "base/util.h"
#include "dse/storage.h"
#include "dse/sweep_surrogate.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_ROUNDS = 5, CONTENDERS = 8 };

/* A design that betters a cheaper one by less is not worth a simulation. */
static const double WORTHWHILE_GAIN = 0.001;

Metrics sweep_mean(const Sweep *sweep, uint64_t design) {
    return weighted_mean(sweep->study, &sweep->points[design * sweep->study->workload_count]);
}

Metrics sweep_metrics(const Sweep *sweep, uint64_t design, size_t workload) {
    size_t workloads = sweep->study->workload_count;
    return workload < workloads ? sweep->points[design * workloads + workload]
                                : sweep_mean(sweep, design);
}

/* The cause is sought with the other values of a design that can be built, so that it is this
 * value's own. */
static bool refuse_value(const Space *space, uint64_t possible, const SpaceAxis *axis,
                         int32_t value, Error *error) {
    Design design = space_design(space, possible);
    design_put(&design, axis->key, value);
    design_check(&design, error);
    error_prefix(error, "no design can be built with %s=%s", design_key(axis->key),
                 design_format_value(axis->key, value).text);
    return false;
}

/* Some combinations may be impossible, but a value that is part of no design is a mistake. */
static bool find_possible(Sweep *sweep, Error *error) {
    const Space *space = sweep->study->space;
    bool used[SPACE_MAX_AXES][SPACE_MAX_VALUES] = {{false}};
    size_t positions[SPACE_MAX_AXES];
    Error cause = {""};
    uint64_t last_possible = 0;
    for (uint64_t index = 0; index < sweep->size; index++) {
        Design design = space_design(space, index);
        if (!design_check(&design, &cause))
            continue;
        sweep->designs[index] = (SweptDesign){storage_bytes(&design), DESIGN_ESTIMATED, false};
        sweep->possible++;
        last_possible = index;
        space_positions(space, index, positions);
        for (size_t axis = 0; axis < space->axis_count; axis++)
            used[axis][positions[axis]] = true;
    }
    if (!sweep->possible)
        return FAIL(error, "no design can be built: %s", cause.message);
    for (size_t axis = 0; axis < space->axis_count; axis++) {
        const SpaceAxis *values = &space->axes[axis];
        for (size_t i = 0; i < values->count; i++)
            if (!used[axis][i])
                return refuse_value(space, last_possible, values, values->values[i], error);
    }
    if (sweep->possible < sweep->size)
        note(sweep->study->notes, "left out %s of the designs, which cannot be built: %s",
             format_count(sweep->size - sweep->possible).text, cause.message);
    return true;
}

static bool check_budget(const Sweep *sweep, Error *error) {
    uint64_t least = UINT64_MAX;
    for (uint64_t index = 0; index < sweep->size; index++)
        if (sweep->designs[index].standing != DESIGN_IMPOSSIBLE)
            least = MIN(least, sweep->designs[index].storage);
    return !sweep->budget || least <= sweep->budget ||
           FAIL(error, "no design fits a budget of %s: the smallest holds %s",
                format_size(sweep->budget).text, format_storage(least).text);
}

bool sweep_plan(Sweep *sweep, Error *error) {
    const Study *study = sweep->study;
    sweep->size = space_size(study->space);
    if (sweep->size > MOST_DESIGNS)
        return FAIL(error, "the space has %s designs, and a sweep can hold %s",
                    format_count(sweep->size).text, format_count(MOST_DESIGNS).text);
    if (sweep->size * study->workload_count > MOST_POINTS)
        return FAIL(error, "%s designs on %zu traces are more than the %s points of a sweep",
                    format_count(sweep->size).text, study->workload_count,
                    format_count(MOST_POINTS).text);
    sweep->designs = allocate(sweep->size, sizeof *sweep->designs, error);
    if (!sweep->designs || !find_possible(sweep, error) || !check_budget(sweep, error))
        return false;
    sweep->runner = runner_create(study, MIN(sweep->possible, sweep->most_simulated), error);
    return sweep->runner != NULL;
}

void sweep_free(Sweep *sweep, bool finished) {
    runner_free(sweep->runner, finished);
    free(sweep->designs);
    free(sweep->points);
    free(sweep->front);
}

/* Simulates list[simulated, end). The list holds every simulated design, in order. */
static bool simulate(Sweep *sweep, const char *task, const uint64_t *list, size_t end,
                     Error *error) {
    size_t workloads = sweep->study->workload_count;
    const uint64_t *designs = list + sweep->simulated;
    size_t count = end - sweep->simulated;
    Metrics *results = allocate(count * workloads + 1, sizeof *results, error);
    bool ok = results && runner_run(sweep->runner, task, designs, count, results, error);
    for (size_t i = 0; ok && i < count; i++) {
        sweep->designs[designs[i]].standing = DESIGN_SIMULATED;
        for (size_t w = 0; w < workloads; w++)
            sweep->points[designs[i] * workloads + w] = results[i * workloads + w];
    }
    sweep->simulated = end;
    free(results);
    return ok;
}

static SweepSurrogate *fit(Sweep *sweep, size_t workload, const uint64_t *list, size_t count,
                           Error *error) {
    WorkloadRunner *own = runner_of_workload(sweep->runner, workload);
    if (!workload_runner_count_misses(own, error))
        return NULL;
    return sweep_surrogate_fit(sweep->study->space, own->misses, list, count,
                               sweep->points + workload, sweep->study->workload_count, error);
}

/* Fits on all but the last of the random designs, and scores on those. */
static bool check_estimates(Sweep *sweep, const uint64_t *list, Error *error) {
    size_t workloads = sweep->study->workload_count;
    sweep->checked = sweep->simulated / 6;
    for (size_t w = 0; w < workloads; w++) {
        SweepSurrogate *surrogate = fit(sweep, w, list, sweep->simulated - sweep->checked, error);
        if (!surrogate)
            return false;
        for (size_t i = sweep->simulated - sweep->checked; i < sweep->simulated; i++) {
            double ratio = sweep_surrogate_estimate(surrogate, list[i]).of[METRIC_CYCLES] /
                           sweep_metrics(sweep, list[i], w).of[METRIC_CYCLES];
            sweep->estimate_error += fabs(ratio - 1) / (double)(sweep->checked * workloads);
        }
        sweep_surrogate_free(surrogate);
    }
    return true;
}

static bool estimate_the_rest(Sweep *sweep, const uint64_t *list, Error *error) {
    size_t workloads = sweep->study->workload_count;
    for (size_t w = 0; w < workloads; w++) {
        SweepSurrogate *surrogate = fit(sweep, w, list, sweep->simulated, error);
        if (!surrogate)
            return false;
        for (uint64_t index = 0; index < sweep->size; index++)
            if (sweep->designs[index].standing == DESIGN_ESTIMATED)
                sweep->points[index * workloads + w] = sweep_surrogate_estimate(surrogate, index);
        sweep_surrogate_free(surrogate);
    }
    return true;
}

static void find_front(Sweep *sweep, Standing least, double gain) {
    size_t count = 0;
    for (uint64_t index = 0; index < sweep->size; index++)
        if (sweep->designs[index].standing >= least)
            sweep->front[count++] = (Candidate){sweep->designs[index].storage,
                                                sweep_mean(sweep, index).of[METRIC_CYCLES], index};
    sweep->front_length = pareto_front(sweep->front, count, gain);
}

/* Marks it as simulated already, so that it is listed once. */
static void enlist(Sweep *sweep, uint64_t design, uint64_t *list, size_t *end) {
    if (*end < sweep->most_simulated && sweep->designs[design].standing == DESIGN_ESTIMATED) {
        sweep->designs[design].standing = DESIGN_SIMULATED;
        list[(*end)++] = design;
    }
}

/* The estimated designs that seem the fastest within the budget. */
static void enlist_contenders(Sweep *sweep, uint64_t *list, size_t *end) {
    for (int contender = 0; contender < CONTENDERS; contender++) {
        Candidate best = {.cpi = INFINITY};
        for (uint64_t index = 0; index < sweep->size; index++) {
            const SweptDesign *design = &sweep->designs[index];
            if (design->standing != DESIGN_ESTIMATED ||
                (sweep->budget && design->storage > sweep->budget))
                continue;
            double cpi = sweep_mean(sweep, index).of[METRIC_CYCLES];
            if (cpi < best.cpi)
                best = (Candidate){.cpi = cpi, .design = index};
        }
        if (isfinite(best.cpi))
            enlist(sweep, best.design, list, end);
    }
}

static bool refine_front(Sweep *sweep, uint64_t *list, Error *error) {
    for (int round = 0; round < MOST_ROUNDS; round++) {
        size_t end = sweep->simulated;
        size_t room = (sweep->most_simulated - end) / 2;
        double gain = WORTHWHILE_GAIN;
        find_front(sweep, DESIGN_ESTIMATED, gain);
        while (sweep->front_length > MAX(room, 1)) {
            gain *= 1.5;
            sweep->front_length = pareto_front(sweep->front, sweep->front_length, gain);
        }
        for (size_t i = 0; i < sweep->front_length; i++)
            enlist(sweep, sweep->front[i].design, list, &end);
        bool settled = end == sweep->simulated;
        enlist_contenders(sweep, list, &end);
        if (!simulate(sweep, "simulating the front", list, end, error) ||
            !estimate_the_rest(sweep, list, error))
            return false;
        if (settled)
            break;
    }
    return true;
}

static bool explore(Sweep *sweep, uint64_t *list, Error *error) {
    if (sweep->possible <= sweep->most_simulated) {
        size_t end = 0;
        for (uint64_t index = 0; index < sweep->size; index++)
            enlist(sweep, index, list, &end);
        return simulate(sweep, "simulating", list, end, error);
    }
    Random random = {0};
    size_t end = space_sample(sweep->study->space, &random, list, sweep->most_simulated * 2 / 5);
    return simulate(sweep, "simulating", list, end, error) && check_estimates(sweep, list, error) &&
           estimate_the_rest(sweep, list, error) && refine_front(sweep, list, error);
}

bool sweep_run(Sweep *sweep, Error *error) {
    uint64_t *list = allocate(MIN(sweep->possible, sweep->most_simulated), sizeof *list, error);
    sweep->points = allocate(sweep->size * sweep->study->workload_count, sizeof(Metrics), error);
    sweep->front = allocate(sweep->possible, sizeof *sweep->front, error);
    bool ok = list && sweep->points && sweep->front && explore(sweep, list, error);
    free(list);
    if (!ok)
        return false;
    find_front(sweep, DESIGN_SIMULATED, 0);
    for (const Candidate *member = sweep->front; member < sweep->front + sweep->front_length;
         member++) {
        sweep->designs[member->design].on_front = true;
        if (!sweep->budget || member->cost <= sweep->budget)
            sweep->best = member;
    }
    return true;
}
