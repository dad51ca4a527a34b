#include "transfer/replay.h"

#include "base/threads.h"
#include "base/util.h"
#include "functrace/format/trace.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* Rows far before a range only warm the core. The lead-in is long because some state, such as the
 * store sets, is learnt only with a clock and from rare events. */
enum { SLICE_ROWS = 1024, LEAD_IN_ROWS = 1000000 };

typedef struct Mark {
    uint64_t row;
    size_t range;
    bool ends;
} Mark;

typedef struct Player {
    const Replay *job;
    TraceReader *reader;
    Core *core;
    uint64_t row, cycles;
    Tally tally;
} Player;

static int compare_marks(const void *left, const void *right) {
    const Mark *a = left;
    const Mark *b = right;
    return (a->row > b->row) - (a->row < b->row);
}

static void count_events(const Slice *slice, const Outcome *outcomes, uint64_t *counts) {
    for (size_t i = 0; i < slice->count; i++) {
        counts[TALLY_MISPREDICTS] += outcomes[i].mispredict;
        counts[TALLY_L1D_MISSES] += outcomes[i].dlevel >= LEVEL_L2;
        counts[TALLY_L2_MISSES] += outcomes[i].dlevel == LEVEL_MEMORY;
        counts[TALLY_L1I_MISSES] += outcomes[i].ilevel >= LEVEL_L2;
        counts[TALLY_TLB_MISSES] += outcomes[i].tlb_miss;
        counts[TALLY_CLASSES + slice->rows[i].site->decoded.insn_class]++;
    }
}

static bool run_slice(Player *player, const Slice *slice, Error *error) {
    Outcome outcomes[SLICE_ROWS];
    if (!core_run(player->core, slice, outcomes, error))
        return false;
    for (size_t i = 0; i < slice->count; i++)
        player->cycles += outcomes[i].retire_step;
    if (player->job->tallies)
        count_events(slice, outcomes, player->tally.counts);
    return true;
}

static bool play_to(Player *player, uint64_t row, bool timed, Error *error) {
    while (player->row < row) {
        Slice slice;
        if (!trace_next(player->reader, MIN(row - player->row, SLICE_ROWS), &slice, error))
            return false;
        if (slice.count == 0)
            return FAIL(error, "%s: ends before a measured range does", player->job->trace);
        if (!(timed ? run_slice(player, &slice, error) : core_warm(player->core, &slice, error)))
            return false;
        player->row += slice.count;
    }
    return true;
}

/* A range's start leaves the totals so far in its results, and its end subtracts them. */
static void take_mark(Player *player, const Mark *mark) {
    double *cycles = &player->job->cycles[mark->range];
    *cycles = (double)player->cycles - (mark->ends ? *cycles : 0);
    if (!player->job->tallies)
        return;
    core_stack(player->core, player->tally.counts + TALLY_CAUSES);
    uint64_t *counts = player->job->tallies[mark->range].counts;
    for (int i = 0; i < TALLY_COUNT; i++)
        counts[i] = player->tally.counts[i] - (mark->ends ? counts[i] : 0);
}

static bool play_marks(Player *player, Mark *marks, Error *error) {
    const Replay *job = player->job;
    for (size_t i = 0; i < job->range_count; i++) {
        marks[2 * i] = (Mark){job->ranges[i].start, i, false};
        marks[2 * i + 1] = (Mark){job->ranges[i].end, i, true};
    }
    qsort(marks, 2 * job->range_count, sizeof *marks, compare_marks);
    long open = 0;
    for (const Mark *mark = marks; mark < marks + 2 * job->range_count; mark++) {
        uint64_t warm_to = open ? 0 : mark->row - MIN(mark->row, LEAD_IN_ROWS);
        if (!play_to(player, warm_to, false, error) || !play_to(player, mark->row, true, error))
            return false;
        take_mark(player, mark);
        open += mark->ends ? -1 : 1;
    }
    return true;
}

static bool replay(const Replay *job, Error *error) {
    Player player = {.job = job};
    Mark *marks = allocate(2 * job->range_count, sizeof *marks, error);
    player.reader = marks ? trace_open(job->trace, false, error) : NULL;
    player.core = player.reader ? core_create(job->design, error) : NULL;
    bool ok = player.core && play_marks(&player, marks, error);
    core_free(player.core);
    trace_close(player.reader);
    free(marks);
    return ok;
}

typedef struct Queue {
    const Replay *jobs;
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
                      ? replay(&queue->jobs[i], &error)
                      : FAIL(&error, "interrupted");
        if (!ok && !atomic_exchange(&queue->failed, true))
            *queue->error = error;
    }
}

bool replay_all(const Replay *jobs, size_t count, int threads, const Watcher *watcher,
                Error *error) {
    Queue queue = {.jobs = jobs, .count = count, .watcher = watcher, .error = error};
    threads_run((int)CLAMP(count, 1, (size_t)threads), work, &queue);
    return !queue.failed;
}

bool replay_trace_rows(const char *trace, uint64_t *rows, Error *error) {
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
