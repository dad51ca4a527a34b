/* Every design of a space on every workload: simulated, or for a large space mostly estimated. */
#pragma once
#include "dse/pareto.h"
#include "dse/study/runner.h"

enum { MOST_DESIGNS = 4000000, MOST_POINTS = 20000000 };
enum { DEFAULT_MOST_SIMULATED = 1500, LEAST_MOST_SIMULATED = 100 };

typedef enum Standing { DESIGN_IMPOSSIBLE, DESIGN_ESTIMATED, DESIGN_SIMULATED } Standing;

typedef struct SweptDesign {
    uint64_t storage; /* bytes */
    Standing standing;
    bool on_front;
} SweptDesign;

typedef struct Sweep {
    /* Set these, and zero the rest. */
    const Study *study;
    uint64_t most_simulated;
    uint64_t budget; /* bytes of storage; 0 is no limit */

    uint64_t size, possible, simulated;
    SweptDesign *designs; /* [size] */
    Metrics *points;      /* [size][workloads] */
    Candidate *front;     /* of the simulated designs, by mean CPI, cheapest first */
    size_t front_length;
    const Candidate *best; /* within the budget */
    /* The mean share by which estimates of the CPI missed `checked` designs that were simulated
     * afterwards, chosen at random. */
    double estimate_error;
    size_t checked;
    Runner *runner;
} Sweep;

/* Finds the designs that can be built, and refuses what makes no sense. Every rank calls it. Then
 * rank 0 calls sweep_run, and the others runner_serve. */
bool sweep_plan(Sweep *sweep, Error *error);
bool sweep_run(Sweep *sweep, Error *error);

/* `finished` as for runner_free. */
void sweep_free(Sweep *sweep, bool finished);

/* Of one workload, or if `workload` is their count, the weighted mean. */
Metrics sweep_metrics(const Sweep *sweep, uint64_t design, size_t workload);
Metrics sweep_mean(const Sweep *sweep, uint64_t design);
