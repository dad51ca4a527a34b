/* Simulation with SimNet: each row's predicted latencies are the next rows' inputs. */
#pragma once
#include "attention/prediction.h"
#include "attention/simnet/simnet.h"

/* A sub-trace starts empty, so it first runs over rows that belong to the one before. */
enum { SUBTRACE_ROWS = 1024, SUBTRACE_WARM_UP = 192 };

typedef struct SimnetRun {
    SimnetPass pass;
    SimnetTimes times[SIMNET_BATCH][SUBTRACE_WARM_UP + SUBTRACE_ROWS];
} SimnetRun;

/* Fills the times of up to SIMNET_BATCH sub-traces, which advance together, a row of each at a
 * time. None affects another. */
void simnet_simulate(const Simnet *simnet, const float *parameters, const Subtrace *subtraces,
                     size_t count, SimnetPass *pass);

/* As network_predict, for the three columns of timing. */
void simnet_predict(const Simnet *simnet, const float *parameters, SimnetRun *run,
                    const Features *features, const Outcome *outcomes, size_t lead, size_t count,
                    const Predictions *predictions);
