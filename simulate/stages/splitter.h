/* The first stage: cuts a stream of rows into jobs. The cuts depend on the options alone. */
#pragma once
#include "simulate/stages/job.h"

typedef struct Splitter {
    uint64_t position;                          /* of the next job in the trace */
    uint64_t first_counted, first_sampled, end; /* UINT64_MAX for never */
    size_t lookahead;                           /* rows that the core wants after each job */
    size_t wanted, filled;                      /* of the open job; `filled` counts lookahead */
    /* One job's lookahead begins the next. */
    size_t carried;
    bool labelled;
    Row rows[MAX_CORE_LOOKAHEAD];
    Label labels[MAX_CORE_LOOKAHEAD];
} Splitter;

void splitter_open(Splitter *splitter, Job *job);

/* Rows that the open job still takes: none once it is full, or if the run needs no more. */
size_t splitter_room(const Splitter *splitter);
void splitter_append(Splitter *splitter, Job *job, const Row *rows, const Label *labels,
                     size_t count);

/* A job with no rows marks the end. */
void splitter_close(Splitter *splitter, Job *job);
