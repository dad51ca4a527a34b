#include "transfer/data/excerpts.h"

#include "base/util.h"
#include "transfer/data/holdout.h"

#include <stdlib.h>

/* An excerpt is the start of a trace, where the teacher was as cold as the core is. It ends before
 * the first stretch that may be held out. */
enum { MAX_EXCERPTS = 20, EXCERPT_ROWS = 49152, RUN_ROWS = 64 };

static bool measure_runs(TraceReader *reader, const char *path, uint64_t rows, Measurements *set,
                         Error *error) {
    uint64_t retired = 0;
    for (uint64_t row = 0; row < rows;) {
        Slice slice;
        if (!trace_next(reader, RUN_ROWS - row % RUN_ROWS, &slice, error))
            return false;
        if (!slice.count || !slice.labels)
            break;
        row += slice.count;
        if (row % RUN_ROWS)
            continue;
        uint64_t retire = slice.labels[slice.count - 1].retire;
        if (!measurements_add(set, path, (Range){row - RUN_ROWS, row}, (double)(retire - retired),
                              error))
            return false;
        retired = retire;
    }
    return true;
}

static bool measure_excerpt(const char *path, uint64_t most, Measurements *set, Error *error) {
    TraceReader *reader = trace_open(path, true, error);
    if (!reader)
        return false;
    uint64_t before_held_out = trace_info(reader)->rows / WINDOW_ROWS / 5 * 4 * WINDOW_ROWS;
    uint64_t rows = MIN(MIN(before_held_out, most), EXCERPT_ROWS) / RUN_ROWS * RUN_ROWS;
    bool ok = measure_runs(reader, path, rows, set, error);
    trace_close(reader);
    return ok;
}

bool excerpts_measure(const ExampleRequest *request, Measurements *measurements, Error *error) {
    if (!measurements_reserve(measurements, MAX_EXCERPTS * EXCERPT_ROWS / RUN_ROWS, MAX_EXCERPTS,
                              error))
        return false;
    bool *held_out = allocate(request->trace_count, sizeof(bool), error);
    bool ok = held_out && holdout_choose(request, held_out, error);
    size_t usable = 0;
    for (size_t i = 0; ok && i < request->trace_count; i++)
        usable += !held_out[i];
    for (size_t i = 0, seen = 0, taken = 0; ok && i < request->trace_count; i++) {
        if (held_out[i] || seen++ * MAX_EXCERPTS / usable < taken)
            continue;
        taken++;
        ok = measure_excerpt(request->traces[i].path,
                             request->most_labels ? request->most_labels / usable : EXCERPT_ROWS,
                             measurements, error);
    }
    free(held_out);
    return ok;
}
