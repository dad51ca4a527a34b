#include "simulate/engine.h"

#include "base/number.h"
#include "base/threads.h"
#include "base/util.h"
#include "simulate/collector.h"
#include "simulate/range.h"
#include "simulate/stages/driver.h"
#include "simulate/stages/pipeline.h"
#include "simulate/stages/splitter.h"
#include "simulate/trust.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* With more, the stages that cannot be shared would only keep them waiting. */
enum { MOST_THREADS = 16 };

/* The planner hears the network's answers this many jobs late, however many threads there are.
 * That lets so many jobs run at once, and keeps its choices the same. */
enum { FEEDBACK_LAG = 8 };

struct Engine {
    EngineOptions options;
    const ModelInfo *model; /* NULL in reference mode */
    TraceReader *reader;    /* NULL if rows are fed */
    uint64_t expected_rows; /* with the warm-up; 0 if unknown */
    uint64_t rows_skipped;
    TraceInfo fed; /* what fed rows say of themselves */
    double started;

    Splitter splitter;
    CodeSurvey survey;
    WarmLister lister;
    Driver driver;
    Network *networks[MOST_THREADS];
    Collector collector;
    Sample feedback[FEEDBACK_LAG][JOB_SLICES];

    int depth;
    Job *jobs[MAX_PIPELINE_DEPTH];
    uint64_t jobs_fed;
};

static uint64_t saturating_add(uint64_t a, uint64_t b) {
    return a > UINT64_MAX - b ? UINT64_MAX : a + b;
}

/* The stages. */

static Job *job_at(const Engine *engine, uint64_t number) {
    return engine->jobs[number % (uint64_t)engine->depth];
}

static Job *open_job(Engine *engine, uint64_t number, Error *error) {
    Job **job = &engine->jobs[number % (uint64_t)engine->depth];
    if (!*job) {
        *job = allocate(1, sizeof **job, error);
        if (!*job)
            return NULL;
    }
    splitter_open(&engine->splitter, *job);
    return *job;
}

/* Here, and not where it is needed, since the stage that warms is the longest. */
static bool list_for_warming(Engine *engine, Job *job, Error *error) {
    bool ok = job->lists->fetches || warm_room_create(JOB_ROWS, job->lists, error);
    for (size_t i = 0; ok && i < job_slice_count(job); i++) {
        Slice slice = job_rows(job, i * SLICE_ROWS, i * SLICE_ROWS + job->slices[i].rows);
        if (i)
            job->lists[i] = warm_room_after(&job->lists[i - 1]);
        ok = warm_list(&engine->lister, &slice, &job->lists[i], error);
    }
    return ok;
}

static bool close_job(Engine *engine, Job *job, Error *error) {
    splitter_close(&engine->splitter, job);
    if (job->sampled && !list_for_warming(engine, job, error))
        return false;
    if (job->count && job->counted)
        survey_job(&engine->survey, job);
    return true;
}

static bool read_stage(void *context, uint64_t number, bool *ended, Error *error) {
    Engine *engine = context;
    Job *job = open_job(engine, number, error);
    if (!job)
        return false;
    while (splitter_room(&engine->splitter)) {
        Slice slice;
        size_t most = MIN(splitter_room(&engine->splitter), (size_t)TRACE_QUICK_SLICE);
        if (!trace_next(engine->reader, most, &slice, error))
            return false;
        if (!slice.count)
            break;
        splitter_append(&engine->splitter, job, slice.rows, slice.labels, slice.count);
    }
    bool ok = close_job(engine, job, error);
    *ended = job->count == 0;
    return ok;
}

static bool model_stage(void *context, uint64_t number, Error *error) {
    Engine *engine = context;
    const Sample *answered = engine->feedback[number % FEEDBACK_LAG];
    Job *job = job_at(engine, number);
    for (int i = 0; job->sampled && i < JOB_SLICES; i++)
        if (answered[i].detail == DETAIL_NETWORK)
            planner_learn(&engine->driver.planner, &answered[i]);
    return driver_run(&engine->driver, job, error);
}

/* Neighbours go in one call, which saves the context of all but the first. */
static void predict_slices(const Heads *heads, Network *network, Job *job) {
    Detail answering = network ? DETAIL_NETWORK : DETAIL_CORE;
    for (size_t first = 0, end = 0, slices = job_slice_count(job); first < slices; first = ++end) {
        while (end < slices && job->slices[end].detail == answering)
            end++;
        if (end == first)
            continue;
        size_t from = first * SLICE_ROWS;
        Stretch stretch = job_stretch(job, from, MIN(end * SLICE_ROWS, job->count) - from);
        heads_predict(heads, network, &stretch);
    }
}

static bool predict_stage(void *context, uint64_t number, int thread, Error *error) {
    Engine *engine = context;
    Job *job = job_at(engine, number);
    if (!job->counted)
        return true;
    Network **network = &engine->networks[thread];
    if (engine->model && !*network) {
        *network = network_create(engine->options.model, engine->options.design, error);
        if (!*network)
            return false;
    }
    predict_slices(&engine->collector.heads, *network, job);
    return true;
}

static bool collect_stage(void *context, uint64_t number, Error *error) {
    Engine *engine = context;
    Job *job = job_at(engine, number);
    if (!collector_add(&engine->collector, job, error))
        return false;
    if (job->sampled && job->counted)
        memcpy(engine->feedback[number % FEEDBACK_LAG], job->slices, sizeof job->slices);
    const Listener *listener = &engine->options.listener;
    uint64_t done = job->first + job->count - engine->options.skip;
    return !listener->progress ||
           listener->progress(listener->context, done, engine->expected_rows, error);
}

/* Setting up. */

/* `rows` is the length of the whole trace, or UINT64_MAX while that is unknown. */
static bool check_window(const EngineOptions *options, uint64_t rows, Error *error) {
    if (rows == UINT64_MAX)
        return true;
    if (!rows)
        return FAIL(error, "%s: the trace has no instructions", options->name);
    if (options->skip >= rows)
        return FAIL(error, "%s: --skip %s passes the trace's end, after %s instructions",
                    options->name, format_count(options->skip).text, format_count(rows).text);
    if (options->warmup >= rows - options->skip)
        return FAIL(error, "%s: --warmup %s passes the trace's end, %s instructions further on",
                    options->name, format_count(options->warmup).text,
                    format_count(rows - options->skip).text);
    return true;
}

static void plan_window(Engine *engine, uint64_t rows) {
    const EngineOptions *options = &engine->options;
    Splitter *splitter = &engine->splitter;
    splitter->position = options->skip;
    splitter->first_counted = saturating_add(options->skip, options->warmup);
    splitter->end =
        options->count ? saturating_add(splitter->first_counted, options->count) : UINT64_MAX;
    if (rows != UINT64_MAX)
        engine->expected_rows = MIN(rows, splitter->end) - options->skip;
    uint64_t counted = engine->expected_rows ? engine->expected_rows - options->warmup : 0;

    splitter->first_sampled = UINT64_MAX;
    if (options->mode == MODE_SAMPLED || (options->mode == MODE_AUTO && counted > AUTO_FULL_ROWS))
        splitter->first_sampled = 0;
    else if (options->mode == MODE_AUTO && !counted)
        splitter->first_sampled = saturating_add(splitter->first_counted, AUTO_FULL_ROWS);

    planner_init(&engine->driver.planner, options->tolerance, counted, options->seed);
    engine->driver.planner.fixed = options->plan;
    engine->collector.planned = options->planned;
    if (splitter->first_sampled)
        engine->driver.planner.slices_before = (double)AUTO_FULL_ROWS / SLICE_ROWS;
    intervals_init(&engine->collector.intervals, splitter->first_counted, options->interval,
                   &options->listener);
}

static bool may_sample(const Engine *engine) {
    return engine->splitter.first_sampled != UINT64_MAX;
}

/* A model with the paper's features may answer alone. */
static bool needs_core(const Engine *engine, const Heads *heads) {
    const unsigned reported = LABEL_TIMING | LABEL_MISPREDICT | LABEL_DLEVEL | LABEL_ILEVEL;
    return heads->has_context || heads->has_familiar || (heads->taught & reported) != reported ||
           may_sample(engine) || reported_metrics(engine->options.design) > METRIC_L3;
}

static bool build_driver(Engine *engine, Error *error) {
    const EngineOptions *options = &engine->options;
    const Model *model = engine->model ? options->model : NULL;
    Driver *driver = &engine->driver;
    Design own = cores_own_design(model, options->design);
    engine->splitter.lookahead = core_lookahead(&own);
    driver->planner.never_warms = core_table_prefetches(&own.core);
    driver->features = model ? features_create(error) : NULL;
    if (model && !driver->features)
        return false;
    Heads *heads = &engine->collector.heads;
    *heads = heads_for(model, options->design);
    if (heads->has_observations && !(driver->observer = observations_create(error)))
        return false;
    heads->every_column = options->listener.observe != NULL;
    heads->has_core = needs_core(engine, heads);
    if (!heads->has_core)
        return true;
    if (!cores_create(&driver->cores, model, options->design, error))
        return false;
    if (!model && !heads->every_column)
        core_be_brief(driver->cores.own);
    if (options->swap)
        driver->swap = swap_create(driver->cores.own, options->design, options->seed, error);
    return driver->swap || !options->swap;
}

static EngineOptions with_defaults(EngineOptions options) {
    options.interval = options.interval ? options.interval : DEFAULT_INTERVAL;
    options.threads = CLAMP(options.threads, 1, MOST_THREADS);
    options.name = options.name ? options.name : "trace";
    return options;
}

static Engine *create(const EngineOptions *given, uint64_t rows, Error *error) {
    EngineOptions options = with_defaults(*given);
    if (options.mode != MODE_REFERENCE && !options.model) {
        error_set(error, "%s mode needs a model", mode_name(options.mode));
        return NULL;
    }
    if (options.mode != MODE_REFERENCE && options.model->info.features & FEATURES_OBSERVED) {
        if (options.mode == MODE_SAMPLED)
            note(options.notes, "an agnostic model has no core to sample with, so it runs in full");
        options.mode = MODE_FULL;
    }
    if (options.swap && options.mode != MODE_REFERENCE) {
        error_set(error, "model swapping needs reference mode");
        return NULL;
    }
    if (options.swap && design_needs_cycle_core(options.design)) {
        error_set(error, "model swapping needs the timestamp core, and this design has keys that "
                         "only the cycle-level core models");
        return NULL;
    }
    if (!check_window(&options, rows, error))
        return NULL;
    Engine *engine = allocate(1, sizeof *engine, error);
    if (!engine)
        return NULL;
    engine->started = seconds_now();
    engine->options = options;
    engine->model = options.mode == MODE_REFERENCE ? NULL : model_info(options.model);
    engine->depth = 1;
    plan_window(engine, rows);
    if (!build_driver(engine, error)) {
        engine_free(engine);
        return NULL;
    }
    return engine;
}

void engine_free(Engine *engine) {
    if (!engine)
        return;
    for (int i = 0; i < MAX_PIPELINE_DEPTH && engine->jobs[i]; i++) {
        free(engine->jobs[i]->lists->fetches);
        free(engine->jobs[i]);
    }
    warm_lister_release(&engine->lister);
    for (int i = 0; i < MOST_THREADS; i++)
        if (engine->networks[i])
            network_free(engine->networks[i]);
    if (engine->driver.features)
        features_free(engine->driver.features);
    observations_free(engine->driver.observer);
    if (engine->driver.swap)
        swap_free(engine->driver.swap);
    cores_free(&engine->driver.cores);
    estimator_free(engine->collector.estimator);
    free(engine);
}

static bool conclude(Engine *engine, EngineResult *result, Error *error) {
    const EngineOptions *options = &engine->options;
    uint64_t rows = engine->rows_skipped + engine->splitter.position - options->skip;
    if (!check_window(options, rows, error))
        return false;
    *result = (EngineResult){.phases = engine->survey.phases,
                             .mode = MODE_REFERENCE,
                             .first = engine->splitter.first_counted};
    if (!collector_finish(&engine->collector, result, error))
        return false;
    if (engine->model)
        result->mode = engine->collector.estimator ? MODE_SAMPLED : MODE_FULL;
    if (result->predicted.instructions < options->count)
        note(options->notes, "%s: --count %s passes the trace's end; %s instructions were counted",
             options->name, format_count(options->count).text,
             format_count(result->predicted.instructions).text);
    if (engine->driver.swap)
        result->swap = swap_summary(engine->driver.swap);
    const TraceInfo *info = engine->reader ? trace_info(engine->reader) : &engine->fed;
    trace_say_warnings(&info->ending, options->notes);
    trust_warn(&engine->survey.mix, info, engine->model, options->notes);
    result->unseen_share = trust_unseen_share(&engine->survey.mix, info, engine->model);
    range_set(result, engine->model, options->design, info);
    result->seconds = seconds_now() - engine->started;
    return true;
}

/* Reading a trace. */

static bool skip_rows(Engine *engine, Error *error) {
    uint64_t skip = engine->options.skip;
    if (!skip)
        return true;
    /* The last row skipped tells when the labels' clock starts. */
    Slice last;
    if (!trace_seek(engine->reader, skip - 1, error) ||
        !trace_next(engine->reader, 1, &last, error))
        return false;
    if (!last.count)
        return check_window(&engine->options, trace_info(engine->reader)->rows, error);
    engine->rows_skipped = skip;
    engine->collector.retired = last.labels ? last.labels->retire : 0;
    return true;
}

static bool counts_all(const EngineOptions *options) {
    return !options->skip && !options->warmup && !options->count;
}

bool engine_follow_markers(const TraceInfo *info, EngineOptions *options) {
    const TraceEnding *ending = &info->ending;
    if (options->ignore_markers || !counts_all(options) ||
        ending->region_end <= ending->region_first)
        return false;
    options->warmup = ending->region_first;
    options->count = ending->region_end - ending->region_first;
    return true;
}

/* A pipe tells of its markers only at its end, and then they should not pass in silence. */
static void warn_of_late_markers(const TraceInfo *info, EngineOptions options) {
    if (engine_follow_markers(info, &options))
        note(
            options.notes,
            "%s: all of it was counted, since a pipe gives its markers last; save it to a file, or "
            "pass --warmup %" PRIu64 " --count %" PRIu64,
            options.name, options.warmup, options.count);
}

bool engine_run(TraceReader *reader, const EngineOptions *given, EngineResult *result,
                Error *error) {
    EngineOptions options = *given;
    bool marked = engine_follow_markers(trace_info(reader), &options);
    Engine *engine = create(&options, trace_info(reader)->rows, error);
    if (!engine)
        return false;
    engine->reader = reader;
    int threads = engine->options.threads;
    if (threads > 1)
        engine->depth = may_sample(engine) ? FEEDBACK_LAG : 2 * threads + 2;
    Stages stages = {engine, read_stage, model_stage, predict_stage, collect_stage};
    bool ok = skip_rows(engine, error) &&
              pipeline_run(&stages, MIN(threads, engine->depth), engine->depth, error) &&
              conclude(engine, result, error);
    if (ok) {
        result->marked = marked;
        warn_of_late_markers(trace_info(reader), engine->options);
    }
    engine_free(engine);
    return ok;
}

bool engine_run_region(const TraceRegion *region, EngineOptions options, Statistics *total,
                       Error *error) {
    options.skip = region->skip;
    options.warmup = region->warmup;
    options.count = region->count;
    options.name = region->name;
    TraceReader *reader = trace_open(region->file, false, error);
    EngineResult result;
    bool ok = reader && engine_run(reader, &options, &result, error);
    if (ok)
        *total = result.predicted;
    trace_close(reader);
    return ok;
}

/* Being fed rows. */

Engine *engine_create(const EngineOptions *options, Error *error) {
    Engine *engine = create(options, UINT64_MAX, error);
    if (engine && !open_job(engine, 0, error)) {
        engine_free(engine);
        return NULL;
    }
    return engine;
}

static bool run_fed_job(Engine *engine, Error *error) {
    uint64_t number = engine->jobs_fed++;
    return close_job(engine, job_at(engine, number), error) && model_stage(engine, number, error) &&
           predict_stage(engine, number, 0, error) && collect_stage(engine, number, error) &&
           open_job(engine, number + 1, error);
}

bool engine_feed(Engine *engine, const Row *rows, size_t count, Error *error) {
    size_t used = MIN(engine->options.skip - engine->rows_skipped, count);
    engine->rows_skipped += used;
    if (count)
        engine->fed.isa = rows->site->isa;
    while (used < count && splitter_room(&engine->splitter)) {
        size_t taken = MIN(count - used, splitter_room(&engine->splitter));
        splitter_append(&engine->splitter, engine->jobs[0], rows + used, NULL, taken);
        used += taken;
        if (!splitter_room(&engine->splitter) && !run_fed_job(engine, error))
            return false;
    }
    return true;
}

bool engine_finish(Engine *engine, EngineResult *result, Error *error) {
    while (engine->splitter.wanted && engine->splitter.filled)
        if (!run_fed_job(engine, error))
            return false;
    return conclude(engine, result, error);
}
