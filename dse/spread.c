#include "dse/spread.h"

#include "base/util.h"
#include "simulate/range.h"
#include "simulate/stages/survey.h"
#include "simulate/totals/spool.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_NOTES = 32, INTERVALS_PER_MESSAGE = 1024 };

/* A rank sends this, then its hot instructions, then its intervals. */
typedef struct Part {
    EngineResult result;
    uint64_t interval_count;
    size_t note_count;
    Error notes[MOST_NOTES];
} Part;

typedef struct Worker {
    Part part;
    Spool *intervals;
    const Listener *caller;
} Worker;

/* Parts are whole intervals. A rank that is left with none gets a count of 0. */
static EngineOptions part_options(const EngineOptions *whole, uint64_t rows, int rank, int ranks) {
    uint64_t counted = rows - whole->skip - whole->warmup;
    counted = whole->count ? MIN(whole->count, counted) : counted;
    uint64_t interval = MIN(whole->interval ? whole->interval : DEFAULT_INTERVAL, counted);
    uint64_t intervals = (counted - 1) / interval + 1;
    uint64_t first = ROUND_UP(intervals * (uint64_t)rank, (uint64_t)ranks) / (uint64_t)ranks;
    uint64_t end = ROUND_UP(intervals * (uint64_t)(rank + 1), (uint64_t)ranks) / (uint64_t)ranks;
    uint64_t before = MIN(first * interval, counted);

    EngineOptions part = *whole;
    part.count = MIN(end * interval, counted) - before;
    part.warmup = MIN(whole->warmup + before, MAX(whole->warmup, (uint64_t)SPREAD_WARMUP));
    part.skip = whole->skip + whole->warmup + before - part.warmup;
    part.seed += (uint64_t)rank;
    if (whole->mode == MODE_AUTO)
        part.mode = counted > AUTO_FULL_ROWS ? MODE_SAMPLED : MODE_FULL;
    return part;
}

static void keep_note(void *context, const char *line) {
    Part *part = context;
    if (part->note_count < MOST_NOTES)
        error_set(&part->notes[part->note_count++], "%s", line);
}

static bool spool_interval(void *context, const Interval *interval, Error *error) {
    return spool_add(((Worker *)context)->intervals, interval, error);
}

static bool forward_rows(void *context, const Observed *observed, Error *error) {
    const Listener *caller = ((Worker *)context)->caller;
    return caller->observe(caller->context, observed, error);
}

static bool send_part(Cluster *cluster, Worker *worker, const Hotspots *hotspots, Error *error) {
    uint64_t count = worker->part.interval_count = spool_count(worker->intervals);
    cluster_send(cluster, 0, &worker->part, sizeof worker->part);
    if (hotspots)
        cluster_send(cluster, 0, hotspots->instructions,
                     hotspots->instruction_count * sizeof(HotInstruction));
    Interval *batch = allocate(INTERVALS_PER_MESSAGE, sizeof *batch, error);
    bool ok = batch != NULL;
    for (uint64_t i = 0; ok && i < count; i++) {
        size_t filled = i % INTERVALS_PER_MESSAGE + 1;
        ok = spool_get(worker->intervals, i, &batch[filled - 1], error);
        if (ok && (filled == INTERVALS_PER_MESSAGE || i + 1 == count))
            cluster_send(cluster, 0, batch, filled * sizeof *batch);
    }
    free(batch);
    return ok;
}

static bool run_and_send(Cluster *cluster, TraceReader *reader, EngineOptions options,
                         const Hotspots *hotspots, Error *error) {
    Listener caller = options.listener;
    Worker worker = {.intervals = spool_create(error), .caller = &caller};
    Notes notes = {keep_note, &worker.part};
    options.notes = &notes;
    options.listener = (Listener){.context = &worker,
                                  .interval = spool_interval,
                                  .observe = caller.observe ? forward_rows : NULL};
    bool ok = worker.intervals &&
              (!options.count || engine_run(reader, &options, &worker.part.result, error)) &&
              send_part(cluster, &worker, hotspots, error);
    spool_free(worker.intervals);
    return ok;
}

static bool receive_intervals(Cluster *cluster, int rank, const Part *part,
                              const Listener *listener, EngineResult *whole, Error *error) {
    int phases[MAX_PHASES];
    survey_match_phases(&whole->phases, &part->result.phases, phases);
    bool ok = true;
    for (uint64_t received = 0; ok && received < part->interval_count;) {
        size_t size = 0;
        Interval *batch = cluster_receive(cluster, rank, &size, error);
        ok = batch != NULL;
        for (size_t i = 0; ok && i < size / sizeof *batch; i++, received++) {
            if (batch[i].phase != PHASE_NONE)
                batch[i].phase = phases[batch[i].phase];
            ok = !listener->interval || listener->interval(listener->context, &batch[i], error);
        }
        free(batch);
    }
    return ok;
}

static void add_result(EngineResult *whole, const EngineResult *part) {
    double doubt = hypot(whole->sampling_error * whole->predicted.cycles,
                         part->sampling_error * part->predicted.cycles);
    double unseen = whole->unseen_share * (double)whole->predicted.instructions +
                    part->unseen_share * (double)part->predicted.instructions;
    statistics_add(&whole->predicted, &part->predicted);
    statistics_add(&whole->labelled, &part->labelled);
    whole->mode = part->mode == MODE_SAMPLED ? MODE_SAMPLED : whole->mode;
    whole->core_instructions += part->core_instructions;
    whole->network_instructions += part->network_instructions;
    whole->sampling_error = doubt / fmax(whole->predicted.cycles, 1);
    whole->unseen_share = unseen / (double)MAX(whole->predicted.instructions, 1);
    whole->frame_doubt += part->frame_doubt;
    whole->value_doubt += part->value_doubt;
    whole->seconds = fmax(whole->seconds, part->seconds);
}

static bool receive_part(Cluster *cluster, int rank, const EngineOptions *options,
                         Hotspots *hotspots, EngineResult *whole, Error *error) {
    size_t size = 0;
    Part *part = cluster_receive(cluster, rank, &size, error);
    bool ok = part && (size == sizeof *part || FAIL(error, "rank %d runs another tao", rank));
    if (ok && hotspots) {
        HotInstruction *instructions = cluster_receive(cluster, rank, &size, error);
        ok = instructions &&
             hotspots_merge(hotspots, instructions, size / sizeof *instructions, error);
        free(instructions);
    }
    ok = ok && receive_intervals(cluster, rank, part, &options->listener, whole, error);
    if (ok) {
        add_result(whole, &part->result);
        for (size_t i = 0; i < part->note_count; i++)
            note(options->notes, "%s", part->notes[i].message);
    }
    free(part);
    return ok;
}

bool spread_run(Cluster *cluster, TraceReader *reader, const EngineOptions *given,
                Hotspots *hotspots, EngineResult *result, Error *error) {
    uint64_t rows = trace_info(reader)->rows;
    /* The engine says what is wrong with an empty window. */
    if (!cluster || given->skip >= rows || given->warmup >= rows - given->skip)
        return engine_run(reader, given, result, error);
    EngineOptions whole = *given, *options = &whole;
    bool marked = engine_follow_markers(trace_info(reader), options);
    if (rows == UINT64_MAX)
        return FAIL(error,
                    "%s: only a .trace file can be split over ranks, not a pipe or a program",
                    options->name);
    EngineOptions own = part_options(options, rows, cluster_rank(cluster), cluster_size(cluster));
    if (cluster_rank(cluster) > 0)
        return run_and_send(cluster, reader, own, hotspots, error);
    if (!engine_run(reader, &own, result, error))
        return false;
    for (int rank = 1; rank < cluster_size(cluster); rank++)
        if (!receive_part(cluster, rank, options, hotspots, result, error))
            return false;
    range_set(result, own.mode == MODE_REFERENCE ? NULL : model_info(options->model),
              options->design, trace_info(reader));
    result->marked = marked;
    return true;
}
