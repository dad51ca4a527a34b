/* The first stage: cuts a stream of rows into jobs. The cuts depend on the options alone. */
#pragma once
#include "simulate/job.h"

typedef struct Cutter {
    uint64_t position;                          /* of the next job in the trace */
    uint64_t first_counted, first_sampled, end; /* UINT64_MAX for never */
    size_t wanted, filled;                      /* of the open job; `filled` counts lookahead */
    /* One job's lookahead begins the next. */
    size_t carried;
    bool labelled;
    Row rows[SLICE_LOOKAHEAD];
    Label labels[SLICE_LOOKAHEAD];
} Cutter;

void cutter_open(Cutter *cutter, Job *job);

/* Rows that the open job still takes: none once it is full, or if the run needs no more. */
size_t cutter_room(const Cutter *cutter);
void cutter_append(Cutter *cutter, Job *job, const Row *rows, const Label *labels, size_t count);

/* A job with no rows marks the end. */
void cutter_close(Cutter *cutter, Job *job);
