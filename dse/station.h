/* Runs any design of a study on one of its workloads, and holds what they all share. */
#pragma once
#include "dse/extrapolate.h"
#include "dse/study.h"

typedef struct Sampling Sampling;

/* Zero but for the first four members is a station that is not yet prepared. */
typedef struct Station {
    const Study *study;
    const Workload *workload;
    Progress progress;
    Mode mode;        /* never MODE_AUTO */
    double *counters; /* the workload's tally, once known; it outlasts station_rest */
    Checkpoints *checkpoints;
    Sampling *sampling;
} Station;

/* Resolves MODE_AUTO: every row is simulated while that takes no more than seconds. */
Mode station_mode(const Study *study, const Workload *workload, uint64_t designs);

/* Does the shared work, unless it is done. */
bool station_prepare(Station *station, const Notes *notes, Error *error);

/* After station_prepare, from any thread. `notes` may be NULL. */
bool station_run(const Station *station, uint64_t index, int threads, const Notes *notes,
                 Metrics *metrics, Error *error);

/* Sets `counters`, by a pass of its own if need be. */
bool station_tally(Station *station, Error *error);

/* Frees the checkpoints, which station_prepare can make again. */
void station_rest(Station *station);
void station_free(Station *station);
