/* One core, with its caches, predictor and sampler, carried forward through a trace by the four
 * stages. A run has one chain, or if it is long and has an index, several that are independent. */
#pragma once
#include "simulate/collector.h"
#include "simulate/engine.h"
#include "simulate/sampling/staleness.h"
#include "simulate/stages/driver.h"
#include "simulate/stages/pipeline.h"
#include "simulate/stages/splitter.h"
#include "simulate/stages/survey.h"

/* With more, the stages that cannot be shared would only keep them waiting. */
enum { MOST_THREADS = 16 };

/* The planner hears the network's answers this many jobs late, however many threads there are.
 * That lets so many jobs run at once, and keeps its choices the same. */
enum { FEEDBACK_LAG = 8 };

/* Working memory that no result depends on, so chains may use it in turn. Zero is empty. */
typedef struct ChainRoom {
    Job *jobs[MAX_PIPELINE_DEPTH];
    Network *networks[MOST_THREADS];
} ChainRoom;

void chain_room_release(ChainRoom *room);

typedef struct Chain {
    const EngineOptions *options;
    ChainRoom *room;
    TraceReader *reader;    /* NULL if rows are fed */
    uint64_t expected_rows; /* for progress; 0 if unknown */
    double weight;          /* how many rows of the trace each counted row stands for */

    Splitter splitter;
    CodeSurvey survey;
    WarmLister lister;
    Driver driver;
    Collector collector;
    Sample feedback[FEEDBACK_LAG][JOB_SLICES];
    Staleness staleness;
    int depth, jumps, jumps_to_probe;
    uint64_t jobs_before; /* the present call of the pipeline */
} Chain;

/* Cold, at the options' `skip`. The caller sets the splitter's rows and starts the planner and the
 * collector's intervals. Both arguments must outlive it. */
Chain *chain_create(const EngineOptions *options, bool may_sample, ChainRoom *room, Error *error);
void chain_free(Chain *chain);

/* Runs the reader's rows, up to the splitter's end or the trace's. */
bool chain_read(Chain *chain, int threads, Error *error);

/* Passes over the rows up to `end`. The caches learn only these touches, and the predictor only the
 * branches from row `lead` on, unless the jump is probed. */
bool chain_jump(Chain *chain, const Touches *touches, uint64_t lead, uint64_t end, Error *error);

/* In place of chain_read. The second runs the rows that are still waiting. */
bool chain_feed(Chain *chain, const Row *rows, size_t count, Error *error);
bool chain_drain(Chain *chain, Error *error);
