#include "calibrate/range_run.h"

#include "base/threads.h"
#include "base/util.h"
#include "uarch/core/playback.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* Rows far before a range only warm the core. The lead-in is long because some state, such as the
 * store sets, is learnt only with a clock and from rare events. */
enum { LEAD_IN_ROWS = 1000000 };

typedef struct Mark {
    uint64_t row;
    size_t range;
    bool ends;
} Mark;

typedef struct Player {
    const RangeRun *job;
    Playback *playback;
    RangeCounts counts;
} Player;

static int compare_marks(const void *left, const void *right) {
    const Mark *a = left;
    const Mark *b = right;
    return (a->row > b->row) - (a->row < b->row);
}

static bool count_slice(void *context, const Slice *slice, const Outcome *outcomes, Error *error) {
    (void)error;
    Player *player = context;
    uint64_t *counts = player->counts.of;
    for (size_t i = 0; i < slice->count; i++)
        counts[METRIC_CYCLES] += outcomes[i].retire_step;
    for (size_t i = 0; player->job->counts && i < slice->count; i++) {
        for (Metric event = FIRST_EVENT; event < METRIC_COUNT; event++)
            counts[event] += outcome_count(&outcomes[i], event);
        counts[FIRST_CAUSE_COUNTER + outcomes[i].cause] += outcomes[i].retire_step;
        counts[FIRST_CLASS_COUNTER + slice->rows[i].site->decoded.insn_class]++;
    }
    return true;
}

static bool play_to(Player *player, uint64_t warm_to, uint64_t row, Error *error) {
    return playback_warm(player->playback, warm_to, error) &&
           playback_run(player->playback, row, count_slice, player, error) &&
           (playback_row(player->playback) == row ||
            FAIL(error, "%s: ends before a measured range does", player->job->trace));
}

/* A range's start leaves the totals so far in its results, and its end subtracts them. */
static void take_mark(Player *player, const Mark *mark) {
    double *cycles = &player->job->cycles[mark->range];
    *cycles = (double)player->counts.of[METRIC_CYCLES] - (mark->ends ? *cycles : 0);
    if (!player->job->counts)
        return;
    uint64_t *counts = player->job->counts[mark->range].of;
    for (int i = 0; i < RANGE_COUNTERS; i++)
        counts[i] = player->counts.of[i] - (mark->ends ? counts[i] : 0);
}

static bool play_marks(Player *player, Mark *marks, Error *error) {
    const RangeRun *job = player->job;
    for (size_t i = 0; i < job->range_count; i++) {
        marks[2 * i] = (Mark){job->ranges[i].start, i, false};
        marks[2 * i + 1] = (Mark){job->ranges[i].end, i, true};
    }
    qsort(marks, 2 * job->range_count, sizeof *marks, compare_marks);
    long open = 0;
    for (const Mark *mark = marks; mark < marks + 2 * job->range_count; mark++) {
        uint64_t warm_to = open ? 0 : mark->row - MIN(mark->row, LEAD_IN_ROWS);
        if (!play_to(player, warm_to, mark->row, error))
            return false;
        take_mark(player, mark);
        open += mark->ends ? -1 : 1;
    }
    return true;
}

static bool run_ranges(const RangeRun *job, Error *error) {
    Player player = {.job = job};
    Mark *marks = allocate(2 * job->range_count, sizeof *marks, error);
    TraceReader *reader = marks ? trace_open(job->trace, false, error) : NULL;
    player.playback = reader ? playback_create(reader, job->design, error) : NULL;
    bool ok = player.playback && play_marks(&player, marks, error);
    playback_free(player.playback);
    trace_close(reader);
    free(marks);
    return ok;
}

typedef struct Queue {
    const RangeRun *jobs;
    size_t count;
    const Watcher *watcher;
    atomic_size_t next;
    atomic_bool failed;
    Error *error;
} Queue;

static void work(void *context, int thread) {
    Queue *queue = context;
    for (size_t i; !queue->failed && (i = queue->next++) < queue->count;) {
        Error error;
        double done = (double)i / (double)queue->count;
        bool ok = thread != 0 || watcher_tell(queue->watcher, "measuring designs", done, NULL)
                      ? run_ranges(&queue->jobs[i], &error)
                      : FAIL(&error, "interrupted");
        if (!ok && !atomic_exchange(&queue->failed, true))
            *queue->error = error;
    }
}

bool range_runs_make(const RangeRun *jobs, size_t count, int threads, const Watcher *watcher,
                     Error *error) {
    Queue queue = {.jobs = jobs, .count = count, .watcher = watcher, .error = error};
    threads_run((int)CLAMP(count, 1, (size_t)threads), work, &queue);
    return !queue.failed;
}

bool range_run_trace_rows(const char *trace, uint64_t *rows, Error *error) {
    struct stat status;
    if (strcmp(trace, "-") == 0 || (stat(trace, &status) == 0 && S_ISFIFO(status.st_mode)))
        return FAIL(error, "%s: is a pipe, but is read many times; save it to a file", trace);
    TraceReader *reader = trace_open(trace, false, error);
    if (!reader)
        return false;
    *rows = trace_info(reader)->rows;
    trace_close(reader);
    if (*rows == UINT64_MAX)
        return FAIL(error, "%s: its length is unknown; decompress it first", trace);
    return *rows > 0 || FAIL(error, "%s: has no rows", trace);
}
