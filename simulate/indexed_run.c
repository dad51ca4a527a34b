#include "simulate/indexed_run.h"

#include "base/threads.h"
#include "base/util.h"
#include "simulate/chain.h"
#include "simulate/sampling/span_estimate.h"
#include "uarch/design/machine.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum {
    EPOCH_SPANS = 1 << 14, /* are planned, simulated and estimated together, which bounds memory */
    EPOCH_CHOSEN = 1 << 10,
    MOST_CHAINS = 16,
    CHOSEN_PER_CHAIN = 24,      /* at least, since each chain starts cold */
    CHOSEN_PER_SLOW_CHAIN = 48, /* if its predictor or its prefetchers learn slowly */
    CACHE_LEAD = 48000,         /* rows before a span that warm everything */
    BRANCH_LEAD = 120000,       /* and before those, that warm the predictor */
    /* A cold predictor gets so many more, over its first jumps, since its mistakes are weighed up.
     */
    COLD_BRANCH_LEAD = 900000,
    COLD_TAGE_LEAD = 8000000,
    SHORTEST_JUMP = 1 << 13,    /* rows */
    LONGEST_PIPED_GAP = 1 << 25 /* rows, whose bytes wait in memory */
};

static const double SKETCH_EFFORT = 0.14, LEAST_EFFORT = 0.1;

/* By default the cycle-level core, which is five times slower, may be off by so much more. */
static const double CYCLE_CORE_SLACK = 1.5;

/* What sampling must know of the design. */
typedef struct Needs {
    TouchQuery caches;              /* with no rows */
    bool prefetches, learns_slowly; /* the second is of its predictor */
    double effort;
} Needs;

/* What a chain found, in its spans of one epoch. */
typedef struct Share {
    size_t first, end; /* spans */
    uint64_t rows;     /* of those chosen */
    Buffer slices;     /* Intervals */
    CodeSurvey survey;
    Coverage coverage;
    Staleness staleness;
} Share;

typedef struct Sampler Sampler;

/* A thread's own, and the chain that it is on. */
typedef struct Worker {
    Sampler *sampler;
    EngineOptions options;
    TraceReader *reader;
    TouchReader *touches;
    ChainRoom room;
    Chain *chain;
    Share *part;
    uint64_t cold_lead; /* what the chain has yet to get of it */
} Worker;

struct Sampler {
    IndexedRun run;
    bool piped;
    Needs needs;
    SpanPlanner planner;
    IndexSpan next;
    SpanEstimator estimator;
    Intervals intervals;
    Coverage coverage;
    Staleness staleness;
    CodeSurvey *survey;
    uint64_t chains_begun;

    Buffer spans; /* the epoch's PlannedSpans */
    size_t chosen, part_count;
    Share parts[MOST_CHAINS];
    Worker workers[MOST_THREADS];

    pthread_mutex_t lock; /* guards the caller's listener and all that follows */
    size_t parts_begun;
    uint64_t rows_done;
    bool failed;
    Error *error;
};

static Needs needs_of(const EngineOptions *options) {
    Design design = cores_own_design(options->model, options->design);
    Machine machine;
    design_resolve(&design, &machine);
    Needs needs = {.caches.precision = (size_t)machine.caches[CACHE_L2].size / LINE_BYTES,
                   .prefetches = core_table_prefetches(&design.core),
                   .learns_slowly = strstr(predictor_name(design.branch_predictor), "tage")};
    for (CacheId id = 0; id < CACHE_IDS; id++) {
        needs.caches.most += TOUCHES_PER_LINE * (size_t)machine.caches[id].size / LINE_BYTES;
        needs.prefetches |= machine.caches[id].size && machine.caches[id].prefetcher_count;
    }
    double strictness = options->tolerance > 0 ? DEFAULT_TOLERANCE / options->tolerance : 1;
    if (!options->tolerance && design_needs_cycle_core(&design))
        strictness = 1 / CYCLE_CORE_SLACK;
    needs.effort =
        MAX(strictness * strictness, LEAST_EFFORT) * (options->sketch ? SKETCH_EFFORT : 1);
    return needs;
}

static bool is_slow_to_warm(const Needs *needs) {
    return needs->learns_slowly || needs->prefetches;
}

uint64_t indexed_run_fewest_rows(const EngineOptions *options) {
    /* Each span comes with a lead, and some are chosen beyond the plan's size. */
    double effort = options->sketch      ? SKETCH_EFFORT
                    : options->tolerance ? needs_of(options).effort
                                         : 1;
    return (uint64_t)MIN(3 * SPAN_ROWS * span_plan_size(0, effort), 0x1p62);
}

/* Chains. */

static bool keep_slice(void *context, const Interval *slice, Error *error) {
    return buffer_append(&((Worker *)context)->part->slices, slice, sizeof *slice, error);
}

static bool show_rows(void *context, const Observed *observed, Error *error) {
    Sampler *sampler = ((Worker *)context)->sampler;
    const Listener *listener = &sampler->run.options->listener;
    pthread_mutex_lock(&sampler->lock);
    bool ok = listener->observe(listener->context, observed, error);
    pthread_mutex_unlock(&sampler->lock);
    return ok;
}

/* Fails if another thread has. */
static bool show_progress(Sampler *sampler, uint64_t rows, Error *error) {
    const IndexedRun *run = &sampler->run;
    const Listener *listener = &run->options->listener;
    uint64_t total = run->end == UINT64_MAX ? 0 : run->end - run->options->skip;
    pthread_mutex_lock(&sampler->lock);
    sampler->rows_done += rows;
    bool ok = !sampler->failed &&
              (!listener->progress ||
               listener->progress(listener->context, sampler->rows_done, total, error));
    pthread_mutex_unlock(&sampler->lock);
    return ok;
}

static bool equip_worker(Sampler *sampler, Worker *worker, Error *error) {
    if (worker->touches)
        return true;
    const IndexedRun *run = &sampler->run;
    worker->sampler = sampler;
    worker->options = *run->options;
    worker->options.listener =
        (Listener){.context = worker,
                   .interval = keep_slice,
                   .observe = run->options->listener.observe ? show_rows : NULL};
    worker->reader = worker == sampler->workers ? run->reader : trace_reopen(run->reader, error);
    worker->touches = worker->reader ? touch_reader_create(run->index, error) : NULL;
    return worker->touches != NULL;
}

/* Of all its spans, chosen or not. */
static double rows_spanned(const Sampler *sampler, const Share *part) {
    const PlannedSpan *spans = sampler->spans.data;
    return (double)(spans[part->end - 1].end - spans[part->first].first);
}

/* The chains' errors are independent, so each of n may be off by root n times the tolerance. */
static bool start_chain(Worker *worker, Share *part, uint64_t seed, Error *error) {
    const IndexedRun *run = &worker->sampler->run;
    const EngineOptions *options = &worker->options;
    Chain *chain = worker->chain = chain_create(options, true, &worker->room, error);
    if (!chain)
        return false;
    chain->reader = worker->reader;
    worker->part = part;
    worker->cold_lead = worker->sampler->needs.learns_slowly && !options->sketch ? COLD_TAGE_LEAD
                                                                                 : COLD_BRANCH_LEAD;
    double tolerance = options->tolerance, share = 1;
    if (!worker->sampler->piped) {
        double rows = (double)(run->end - run->first);
        share = rows_spanned(worker->sampler, part) / rows;
        double slack = tolerance ? 1 : 1 / sqrt(worker->sampler->needs.effort);
        tolerance = slack * tolerance_for(tolerance, rows) / sqrt(share);
    }
    planner_init(&chain->driver.planner, tolerance, chain->collector.heads.correction, part->rows,
                 options->seed + hash_mix(seed));
    if (options->sketch)
        planner_fix(&chain->driver.planner, 2 * SKETCH_SLICES * share, part->rows);
    intervals_init(&chain->collector.intervals, 0, SLICE_ROWS, &options->listener);
    return true;
}

/* Rebuilds the caches as they are where a span starts, and goes to a little before that. Warming
 * those last rows once more puts their lines in their true order, which the L1 caches need. But a
 * prefetcher must see misses to get ahead, so then the whole span before is warmed instead. */
static bool jump(Worker *worker, const PlannedSpan *span, Error *error) {
    Chain *chain = worker->chain;
    const Needs *needs = &worker->sampler->needs;
    uint64_t start = MIN(needs->prefetches ? span->before : span->index.first, span->first);
    uint64_t end = needs->prefetches ? start : start - MIN(start, CACHE_LEAD);
    uint64_t position = chain->splitter.position;
    bool near = end < position + SHORTEST_JUMP;
    TouchQuery query = needs->caches;
    query.first = MAX(position - MIN(position, SLICE_ROWS), worker->options.skip);
    query.end = near ? query.first : start; /* a pipe lets go of what lies before */
    Touches touches;
    if (!touch_reader_gather(worker->touches, &query, &touches, error))
        return false;
    if (near)
        return chain->jobs_before || trace_seek(chain->reader, position, error);
    uint64_t lead = MIN(BRANCH_LEAD + worker->cold_lead, end - position);
    worker->cold_lead -= lead - MIN(lead, BRANCH_LEAD);
    return chain_jump(chain, &touches, end - lead, end, error);
}

static bool visit(Worker *worker, const PlannedSpan *span, Error *error) {
    Chain *chain = worker->chain;
    if (!jump(worker, span, error))
        return false;
    chain->splitter.first_counted = span->first;
    chain->splitter.end = span->end;
    chain->weight = 1 / span->chance;
    if (!worker->sampler->piped)
        chain->driver.planner.importance =
            chain->weight *
            ((double)worker->part->rows / rows_spanned(worker->sampler, worker->part));
    return chain_read(chain, 1, error) &&
           (chain->splitter.position == span->end ||
            FAIL(error, "%s: corrupt: the index does not fit its rows", worker->options.name));
}

static bool gather_part(Worker *worker, Error *error) {
    if (!collector_flush(&worker->chain->collector, error))
        return false;
    worker->part->survey = worker->chain->survey;
    worker->part->coverage = worker->chain->collector.coverage;
    worker->part->staleness = worker->chain->staleness;
    worker->chain->staleness = (Staleness){0}; /* a pipe's chain goes on */
    return true;
}

static bool run_part(Worker *worker, size_t number, Error *error) {
    Sampler *sampler = worker->sampler;
    Share *part = &sampler->parts[number];
    const PlannedSpan *spans = sampler->spans.data;
    bool ok = start_chain(worker, part, sampler->chains_begun + number, error);
    uint64_t rows = 0;
    for (const PlannedSpan *span = spans + part->first; ok && span < spans + part->end; span++) {
        rows += span->end - span->first;
        if (!span->chance && span + 1 < spans + part->end)
            continue;
        ok = (!span->chance || visit(worker, span, error)) && show_progress(sampler, rows, error);
        rows = 0;
    }
    ok = ok && gather_part(worker, error);
    chain_free(worker->chain);
    worker->chain = NULL;
    return ok;
}

static void work(void *context, int thread) {
    Sampler *sampler = context;
    Worker *worker = &sampler->workers[thread];
    pthread_mutex_lock(&sampler->lock);
    while (!sampler->failed && sampler->parts_begun < sampler->part_count) {
        size_t number = sampler->parts_begun++;
        pthread_mutex_unlock(&sampler->lock);
        Error error;
        bool ok = equip_worker(sampler, worker, &error) && run_part(worker, number, &error);
        pthread_mutex_lock(&sampler->lock);
        if (!ok && !sampler->failed) {
            sampler->failed = true;
            *sampler->error = error;
        }
    }
    pthread_mutex_unlock(&sampler->lock);
}

/* Epochs. */

static size_t span_count(const Sampler *sampler) {
    return sampler->spans.size / sizeof(PlannedSpan);
}

/* A pipe has one chain, which keeps up with the plan. */
static bool follow_pipe(Sampler *sampler, const PlannedSpan *span, Error *error) {
    Worker *worker = sampler->workers;
    if (!show_progress(sampler, span->end - span->first, error))
        return false;
    if (span->chance)
        return visit(worker, span, error);
    return span->index.first < worker->chain->splitter.position + LONGEST_PIPED_GAP ||
           jump(worker, span, error);
}

static bool plan_epoch(Sampler *sampler, Error *error) {
    sampler->spans.size = sampler->chosen = 0;
    while (sampler->next.rows && span_count(sampler) < EPOCH_SPANS &&
           sampler->chosen < EPOCH_CHOSEN) {
        IndexSpan span = sampler->next;
        if (!trace_index_next(sampler->run.index, &sampler->next, error))
            return false;
        PlannedSpan planned = span_planner_next(&sampler->planner, &span, &sampler->next);
        sampler->chosen += planned.chance > 0;
        if ((planned.end > planned.first &&
             !buffer_append(&sampler->spans, &planned, sizeof planned, error)) ||
            (sampler->piped && !follow_pipe(sampler, &planned, error)))
            return false;
    }
    return true;
}

/* A power of two of parts, with as many chosen spans each, suits most counts of threads. */
static void share_out(Sampler *sampler) {
    size_t count = sampler->chosen > 1 && !sampler->run.options->sketch ? 2 : 1;
    size_t each = is_slow_to_warm(&sampler->needs) ? CHOSEN_PER_SLOW_CHAIN : CHOSEN_PER_CHAIN;
    while (!sampler->run.options->sketch && count < MOST_CHAINS &&
           2 * count * each <= sampler->chosen)
        count *= 2;
    const PlannedSpan *spans = sampler->spans.data;
    for (size_t number = 0, next = 0, chosen = 0; number < count; number++) {
        Share *part = &sampler->parts[number];
        part->first = next;
        part->rows = 0;
        for (; next < span_count(sampler); next++) {
            if (spans[next].chance && chosen == sampler->chosen * (number + 1) / count)
                break;
            chosen += spans[next].chance > 0;
            part->rows += spans[next].chance ? spans[next].end - spans[next].first : 0;
        }
        part->end = next;
    }
    sampler->part_count = count;
    sampler->parts_begun = 0;
}

static bool run_parts(Sampler *sampler, Error *error) {
    if (sampler->piped)
        return gather_part(sampler->workers, error);
    share_out(sampler);
    sampler->error = error;
    threads_run(MIN(sampler->run.options->threads, (int)sampler->part_count), work, sampler);
    sampler->chains_begun += sampler->part_count;
    return !sampler->failed;
}

/* Moves all the slices to the first part, with their phases numbered as in the whole run, and
 * corrects them by all the probes so far. */
static bool merge_parts(Sampler *sampler, Error *error) {
    for (Share *part = sampler->parts; part < sampler->parts + sampler->part_count; part++) {
        int phases[MAX_PHASES];
        survey_match_phases(&sampler->survey->phases, &part->survey.phases, phases);
        Interval *slices = part->slices.data;
        for (size_t i = 0; i < part->slices.size / sizeof *slices; i++)
            if (slices[i].phase != PHASE_NONE)
                slices[i].phase = phases[slices[i].phase];
        if (part != sampler->parts) {
            if (!buffer_append(&sampler->parts->slices, slices, part->slices.size, error))
                return false;
            free(slices);
            part->slices = (Buffer){0};
        }
        staleness_add(&sampler->staleness, &part->staleness);
        /* A pipe's chain goes on, and its counts with it. */
        if (!sampler->piped || !sampler->next.rows) {
            survey_add_mix(&sampler->survey->mix, &part->survey.mix);
            coverage_add(&sampler->coverage, &part->coverage);
        }
    }
    Interval *slices = sampler->parts->slices.data;
    for (size_t i = 0; i < sampler->parts->slices.size / sizeof *slices; i++)
        staleness_correct(&sampler->staleness, &slices[i].predicted);
    return true;
}

static bool run_epoch(Sampler *sampler, Error *error) {
    sampler->parts->slices.size = 0;
    return plan_epoch(sampler, error) &&
           (!span_count(sampler) ||
            (run_parts(sampler, error) && merge_parts(sampler, error) &&
             span_estimator_run(&sampler->estimator, sampler->spans.data, span_count(sampler),
                                sampler->parts->slices.data, &sampler->intervals, error)));
}

/* The whole run. */

static bool start(Sampler *sampler, Error *error) {
    const IndexedRun *run = &sampler->run;
    const EngineOptions *options = run->options;
    sampler->piped = trace_index_is_piped(run->index);
    sampler->needs = needs_of(options);
    sampler->rows_done = options->warmup;
    sampler->part_count = 1;
    span_planner_init(&sampler->planner, &(SpanPlanOptions){.first = run->first,
                                                            .end = run->end,
                                                            .effort = sampler->needs.effort,
                                                            .seed = options->seed});
    span_estimator_init(&sampler->estimator);
    intervals_init(&sampler->intervals, run->first, options->interval, &options->listener);
    return trace_index_next(run->index, &sampler->next, error) &&
           (!sampler->piped || (equip_worker(sampler, sampler->workers, error) &&
                                start_chain(sampler->workers, sampler->parts, 0, error)));
}

/* A pipe tells of its symbols and its ending only once its last row has been read. */
static bool reach_end(Sampler *sampler, Error *error) {
    TraceReader *reader = sampler->run.reader;
    uint64_t end = MIN(sampler->next.first, sampler->run.end);
    Slice slice;
    if (!sampler->piped)
        return true;
    if (end > trace_position(reader) && !trace_seek(reader, end - 1, error))
        return false;
    return trace_next(reader, 1, &slice, error);
}

static double unread_share(const Sampler *sampler, const Statistics *total) {
    const uint64_t *rows = sampler->coverage.rows;
    double read = (double)(rows[DETAIL_COUNTERS] + rows[DETAIL_CORE] + rows[DETAIL_NETWORK]);
    return 1 - read / (double)MAX(total->instructions, 1);
}

/* Stale state nearly always costs cycles. This is its mean on training programs, and as it has one
 * sign it adds to the whole range. */
static double stale_bias(const Sampler *sampler, const Statistics *total) {
    return unread_share(sampler, total) * (is_slow_to_warm(&sampler->needs) ? 0.01 : 0.002);
}

/* What a bounded lead cannot teach: TAGE goes on learning for millions of instructions, and so
 * may a prefetcher. No sample reveals that, so a share of the
 * cycles that each could explain is allowed, as it came to on training programs. */
static double stale_error(const Sampler *sampler, const Statistics *total) {
    const Needs *needs = &sampler->needs;
    double cycles = (needs->learns_slowly ? 0.06 : 0.01) * total->stack[CAUSE_BRANCH] +
                    (needs->prefetches ? 0.08 : 0.02) * total->stack[CAUSE_MEMORY];
    return unread_share(sampler, total) * cycles / fmax(total->cycles, 1);
}

static bool finish(Sampler *sampler, EngineResult *result, Error *error) {
    if (!reach_end(sampler, error) || !intervals_close(&sampler->intervals, error))
        return false;
    *result = (EngineResult){.mode = MODE_SAMPLED, .predicted = sampler->intervals.predicted};
    sampler->coverage.variance +=
        sampler->estimator.variance + staleness_variance(&sampler->staleness, &result->predicted);
    coverage_report(&sampler->coverage, stale_error(sampler, &result->predicted), result);
    result->sampling_error += stale_bias(sampler, &result->predicted);
    return true;
}

static void release(Sampler *sampler) {
    for (Worker *worker = sampler->workers; worker < sampler->workers + MOST_THREADS; worker++) {
        chain_free(worker->chain);
        chain_room_release(&worker->room);
        touch_reader_free(worker->touches);
        if (worker != sampler->workers)
            trace_close(worker->reader);
    }
    for (size_t i = 0; i < MOST_CHAINS; i++)
        free(sampler->parts[i].slices.data);
    free(sampler->spans.data);
    pthread_mutex_destroy(&sampler->lock);
    free(sampler);
}

bool indexed_run(const IndexedRun *run, CodeSurvey *survey, EngineResult *result, Error *error) {
    Sampler *sampler = allocate(1, sizeof *sampler, error);
    if (!sampler)
        return false;
    sampler->run = *run;
    sampler->survey = survey;
    pthread_mutex_init(&sampler->lock, NULL);
    bool ok = start(sampler, error);
    while (ok && sampler->next.rows)
        ok = run_epoch(sampler, error);
    ok = ok && finish(sampler, result, error);
    release(sampler);
    return ok;
}
