/* Labelled traces as windows in memory. Past a limit, an even sample of each trace is kept. */
#pragma once
#include "base/watcher.h"
#include "functrace/format/trace.h"
#include "transfer/data/window.h"

/* About 3 GB, or 5 with observations. */
enum { MAX_WINDOWS = 48000, MAX_LABELLED_TRACES = 10000 };

typedef struct LabelledTrace {
    const char *path;
    int design;
} LabelledTrace;

typedef struct ExampleRequest {
    const LabelledTrace *traces;
    size_t trace_count;
    const Design *designs; /* as the reference core is to run them */
    bool with_context, with_observations;
    bool core_teaches; /* the traces need no labels */
    /* Programs to validate on, as file names without their ending, separated by commas. If NULL:
     * every fifth program, or with fewer than five, every fifth stretch of each. */
    const char *leave_out;
    uint64_t most_labels;   /* of instructions to learn from; 0 for no limit */
    uint64_t most_held_out; /* instructions to keep of programs left out, well under MAX_WINDOWS'
                               worth; 0 for their even share */
    int threads;
    Watcher watcher;
} ExampleRequest;

typedef struct Examples {
    Source *sources;
    size_t source_count;
    Window *windows; /* source by source; a duplicate has weight 0 */
    size_t window_count;
    Observation *observations; /* what the windows point into */
    bool whole_programs_held_out;
} Examples;

/* Refuses a trace with no timing labels, and a pipe, since training reads more than once. */
TraceReader *labelled_trace_open(const char *path, Error *error);

/* Leaves the sources' design inputs to the caller. */
bool examples_load(const ExampleRequest *request, Examples *examples, Error *error);
void examples_free(Examples *examples);

typedef struct ExampleCounts {
    uint64_t training_rows, held_out_rows, duplicate_rows;
} ExampleCounts;

ExampleCounts examples_count(const Examples *examples);
