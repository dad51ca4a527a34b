/* A trace that is read while its program runs. A program with markers is first recorded whole, in
 * a temporary file, since its region is known only at its end. */
#pragma once
#include "functrace/qemu/recorder.h"

typedef struct LiveTrace LiveTrace;

/* What `options` points to must outlive the trace. `keep_going` may be called on another thread. */
LiveTrace *live_trace_open(const RecordOptions *options, Error *error);

/* It may read as from a pipe, and lasts until live_trace_close. */
TraceReader *live_trace_reader(LiveTrace *live);

/* Stops the program if it still runs, and reads to the end, after which the reader has its symbols.
 * Call it even if reading failed: its error is then the cause. At most once. */
bool live_trace_finish(LiveTrace *live, RecordResult *result, Error *error);

void live_trace_close(LiveTrace *live);
