#include "dse/study/workload.h"

#include "base/number.h"
#include "base/paths.h"
#include "base/util.h"
#include "functrace/import/formats.h"
#include "simulate/trust.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

bool file_identity(const char *path, uint64_t *identity, Error *error) {
    enum { END_BYTES = 1 << 16 };
    struct stat status;
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    bool ok = file >= 0 && fstat(file, &status) == 0;
    uLong sum = 0;
    for (int end = 0; ok && end < 2; end++) {
        Bytef bytes[END_BYTES];
        ssize_t got = pread(file, bytes, END_BYTES, end ? MAX(0, status.st_size - END_BYTES) : 0);
        ok = got >= 0;
        sum = crc32_z(sum, bytes, ok ? (size_t)got : 0);
    }
    if (ok)
        *identity = (uint64_t)status.st_size << 32 ^ sum;
    else
        error_set(error, "%s: cannot read: %s", path, strerror(errno));
    if (file >= 0)
        close(file);
    return ok;
}

/* Passes notes on, after the workload's path unless that is NULL. */
typedef struct NamedNotes {
    const Notes *to;
    const char *path;
} NamedNotes;

static void say_named(void *context, const char *line) {
    const NamedNotes *named = context;
    if (named->path && strncmp(line, named->path, strlen(named->path)) != 0)
        note(named->to, "%s: %s", named->path, line);
    else
        note(named->to, "%s", line);
}

TraceRegion workload_region(const Workload *workload) {
    return (TraceRegion){workload->imported ? workload->imported_path : workload->path,
                         workload->path, workload->skip, workload->warmup, workload->count};
}

static bool copy_rows(TraceReader *reader, uint64_t most, const char *path, Error *error) {
    TraceInfo info = *trace_info(reader);
    info.labels = 0;
    TraceWriter *writer = trace_create(path, &info, error);
    bool ok = writer != NULL;
    for (Slice slice = {.count = 1}; ok && slice.count && most; most -= slice.count)
        ok = trace_next(reader, MIN(most, TRACE_MAX_SLICE), &slice, error) &&
             trace_write_rows(writer, slice.rows, NULL, slice.count, error);
    if (ok && trace_set_ending(writer, &trace_info(reader)->ending, error))
        return trace_finish(writer, NULL, 0, error);
    if (writer)
        trace_abandon(writer);
    return false;
}

static uint64_t rows_needed(const Workload *workloads, size_t count) {
    double most = 0;
    for (const Workload *each = workloads; each < workloads + count; each++) {
        if (!each->count)
            return UINT64_MAX;
        most = MAX(most, (double)each->skip + (double)each->warmup + (double)each->count);
    }
    return most < 0x1p52 ? (uint64_t)most + TRACE_MAX_LOOKAHEAD : UINT64_MAX;
}

/* Every design reads the trace again, which is far quicker in our own format. */
static bool import(Workload *workloads, size_t count, TraceReader *reader, Error *error) {
    Path path;
    if (!path_format(&path, error, "%s/tao-XXXXXX", path_temporary_folder()))
        return false;
    int reserved = mkostemp(path.text, O_CLOEXEC);
    if (reserved < 0)
        return FAIL(error, "%s: cannot hold a copy of %s: %s", path_temporary_folder(),
                    workloads->path, strerror(errno));
    bool ok = copy_rows(reader, rows_needed(workloads, count), path.text, error);
    int copy = ok ? open(path.text, O_RDONLY | O_CLOEXEC) : -1;
    if (ok && copy < 0)
        ok = FAIL(error, "%s: cannot open its copy: %s", workloads->path, strerror(errno));
    for (Workload *each = workloads; ok && each < workloads + count; each++) {
        each->imported = copy;
        snprintf(each->imported_path, sizeof each->imported_path, "/proc/self/fd/%d", copy);
    }
    unlink(path.text);
    close(reserved);
    return ok;
}

/* For `count` workloads of one trace. */
static TraceReader *open_seekable(Workload *workloads, size_t count, const Notes *notes,
                                  Error *error) {
    const char *path = workloads->path;
    struct stat status;
    if (strcmp(path, "-") == 0 || (stat(path, &status) == 0 && S_ISFIFO(status.st_mode))) {
        error_set(error, "%s: is read many times, so it must be a file, not a pipe", path);
        return NULL;
    }
    TraceReader *reader = trace_open_as(path, workloads->isa, false, notes, error);
    if (!reader || trace_info(reader)->rows != UINT64_MAX)
        return reader;
    bool ok = import(workloads, count, reader, error);
    trace_close(reader);
    return ok ? trace_open(workloads->imported_path, false, error) : NULL;
}

static bool fit_to_trace(Workload *workload, const TraceInfo *info, Error *error) {
    EngineOptions options = {
        .skip = workload->skip, .warmup = workload->warmup, .count = workload->count};
    engine_follow_markers(info, &options);
    uint64_t rows = info->rows;
    if (options.skip >= rows || options.warmup >= rows - options.skip)
        return FAIL(error, "%s: has %s instructions, which leaves none to simulate%s",
                    workload->path, format_count(rows).text,
                    workload->simpoint >= 0 ? " at one of its SimPoints" : "");
    uint64_t left = rows - options.skip - options.warmup;
    workload->warmup = options.warmup;
    workload->count = options.count ? MIN(options.count, left) : left;
    if (!file_identity(workload->path, &workload->identity, error))
        return false;
    workload->identity += workload->isa ? *workload->isa : 0; /* one file, read two ways */
    return true;
}

static bool warn_of_mix(const Workload *workload, TraceReader *reader, const Model *model,
                        const Notes *notes, Error *error) {
    InstructionMix mix = {0};
    if (!survey_mix(reader, workload->skip + workload->warmup, workload->count, &mix, error))
        return false;
    trust_warn(&mix, trace_info(reader), model ? model_info(model) : NULL, notes);
    return true;
}

static bool check_trace(Workload *workloads, size_t count, const Model *model, const Notes *notes,
                        Error *error) {
    TraceReader *reader = open_seekable(workloads, count, notes, error);
    bool ok = reader != NULL;
    for (Workload *each = workloads; ok && each < workloads + count; each++) {
        uint64_t asked = each->count;
        ok = fit_to_trace(each, trace_info(reader), error) &&
             warn_of_mix(each, reader, model, notes, error);
        if (ok && each->count < asked && each->simpoint < 0)
            note(notes, "%s: --count %s passes the trace's end; %s instructions were counted",
                 each->path, format_count(asked).text, format_count(each->count).text);
    }
    if (ok)
        trace_say_warnings(&trace_info(reader)->ending, notes);
    trace_close(reader);
    return ok;
}

bool workloads_check(Workload *workloads, size_t count, const Model *model, const Notes *notes,
                     Error *error) {
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && strcmp(workloads[end].path, workloads[first].path) == 0)
            end++;
        NamedNotes named = {notes, count > 1 ? workloads[first].path : NULL};
        if (!check_trace(workloads + first, end - first, model, &(Notes){say_named, &named}, error))
            return false;
    }
    return true;
}

void workloads_release(Workload *workloads, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (workloads[i].imported && (!i || workloads[i].imported != workloads[i - 1].imported))
            close(workloads[i].imported);
}
