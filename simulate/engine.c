#include "simulate/engine.h"

#include "base/number.h"
#include "base/threads.h"
#include "base/util.h"
#include "simulate/chain.h"
#include "simulate/indexed_run.h"
#include "simulate/range.h"
#include "simulate/trust.h"

#include <inttypes.h>
#include <stdlib.h>

struct Engine {
    EngineOptions options;
    const ModelInfo *model; /* NULL in reference mode */
    TraceReader *reader;    /* NULL if rows are fed */
    uint64_t rows_skipped;
    TraceInfo fed; /* what fed rows say of themselves */
    double started;
    ChainRoom room;
    Chain *chain; /* NULL in a run by the index */
    CodeSurvey survey;
};

static uint64_t saturating_add(uint64_t a, uint64_t b) {
    return a > UINT64_MAX - b ? UINT64_MAX : a + b;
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

static uint64_t first_counted(const EngineOptions *options) {
    return saturating_add(options->skip, options->warmup);
}

/* UINT64_MAX if the options give none. */
static uint64_t window_end(const EngineOptions *options) {
    return options->count ? saturating_add(first_counted(options), options->count) : UINT64_MAX;
}

/* `counted` is 0 if unknown. */
static uint64_t first_sampled(const EngineOptions *options, uint64_t counted) {
    if (options->mode == MODE_SAMPLED || (options->mode == MODE_AUTO && counted > AUTO_FULL_ROWS))
        return 0;
    return options->mode == MODE_AUTO && !counted
               ? saturating_add(first_counted(options), AUTO_FULL_ROWS)
               : UINT64_MAX;
}

/* For a run that reads every row. */
static bool start_chain(Engine *engine, uint64_t rows, Error *error) {
    const EngineOptions *options = &engine->options;
    uint64_t expected = rows == UINT64_MAX ? 0 : MIN(rows, window_end(options)) - options->skip;
    uint64_t counted = expected ? expected - options->warmup : 0;
    uint64_t sampled = first_sampled(options, counted);
    Chain *chain = engine->chain =
        chain_create(options, sampled != UINT64_MAX, &engine->room, error);
    if (!chain)
        return false;
    chain->reader = engine->reader;
    chain->expected_rows = expected;
    chain->splitter.first_counted = first_counted(options);
    chain->splitter.end = window_end(options);
    chain->splitter.first_sampled = sampled;
    Planner *planner = &chain->driver.planner;
    planner_init(planner, options->tolerance, chain->collector.heads.correction, counted,
                 options->seed);
    if (options->sketch)
        planner_fix(planner, SKETCH_SLICES, counted);
    if (sampled)
        planner->slices_before = (double)AUTO_FULL_ROWS / SLICE_ROWS;
    intervals_init(&chain->collector.intervals, first_counted(options), options->interval,
                   &options->listener);
    return true;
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
    return engine;
}

void engine_free(Engine *engine) {
    if (!engine)
        return;
    chain_free(engine->chain);
    chain_room_release(&engine->room);
    free(engine);
}

static bool finish_chain(Engine *engine, EngineResult *result, Error *error) {
    Chain *chain = engine->chain;
    uint64_t rows = engine->rows_skipped + chain->splitter.position - engine->options.skip;
    *result = (EngineResult){.mode = chain->collector.estimator ? MODE_SAMPLED : MODE_FULL};
    engine->survey = chain->survey;
    if (chain->driver.swap)
        result->swap = swap_summary(chain->driver.swap);
    return check_window(&engine->options, rows, error) &&
           collector_finish(&chain->collector, result, error);
}

static void conclude(Engine *engine, EngineResult *result) {
    const EngineOptions *options = &engine->options;
    result->phases = engine->survey.phases;
    result->first = first_counted(options);
    if (!engine->model)
        result->mode = MODE_REFERENCE;
    if (result->predicted.instructions < options->count)
        note(options->notes, "%s: --count %s passes the trace's end; %s instructions were counted",
             options->name, format_count(options->count).text,
             format_count(result->predicted.instructions).text);
    const TraceInfo *info = engine->reader ? trace_info(engine->reader) : &engine->fed;
    trace_say_warnings(&info->ending, options->notes);
    trust_warn(&engine->survey.mix, info, engine->model, options->notes);
    result->unseen_share = trust_unseen_share(&engine->survey.mix, info, engine->model);
    trust_weigh_unknowns(&engine->survey.mix, options->design, result);
    trust_warn_of_frames(result, options->notes);
    range_set(result, engine->model, options->design, info);
    result->seconds = seconds_now() - engine->started;
}

/* Reading a trace. */

static bool skip_rows(Engine *engine, uint64_t *retired, Error *error) {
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
    *retired = last.labels ? last.labels->retire : 0;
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

/* Leaves `index` NULL unless the run should pass over rows. A pipe may turn out to be short, and
 * then sets `rows`. */
static bool open_index(Engine *engine, TraceIndex **index, uint64_t *rows, Error *error) {
    const EngineOptions *options = &engine->options;
    uint64_t end = MIN(window_end(options), *rows);
    uint64_t worth = saturating_add(options->skip, indexed_run_fewest_rows(options));
    uint64_t counted = end == UINT64_MAX ? 0 : end - first_counted(options);
    *index = NULL;
    if (end <= worth || first_sampled(options, counted) == UINT64_MAX)
        return true;
    IndexOptions wanted = {options->skip, end, options->notes, options->listener.progress,
                           options->listener.context};
    if (!trace_index_open(engine->reader, &wanted, index, error))
        return false;
    if (!*index || !trace_index_is_piped(*index))
        return true;
    bool ok =
        trace_index_find_end(*index, worth, rows, error) && check_window(options, *rows, error);
    if (!ok || *rows != UINT64_MAX) {
        trace_index_close(*index);
        *index = NULL;
    }
    return ok;
}

static bool read_trace(Engine *engine, EngineResult *result, Error *error) {
    const EngineOptions *options = &engine->options;
    uint64_t retired = 0, rows = trace_info(engine->reader)->rows;
    TraceIndex *index;
    if (!skip_rows(engine, &retired, error) || !open_index(engine, &index, &rows, error))
        return false;
    if (index) {
        IndexedRun run = {options, engine->reader, index, first_counted(options),
                          MIN(window_end(options), rows)};
        bool ok = indexed_run(&run, &engine->survey, result, error);
        trace_index_close(index);
        return ok && check_window(options, trace_info(engine->reader)->rows, error);
    }
    if (!start_chain(engine, rows, error))
        return false;
    engine->chain->collector.retired = retired;
    return chain_read(engine->chain, options->threads, error) &&
           finish_chain(engine, result, error);
}

bool engine_run(TraceReader *reader, const EngineOptions *given, EngineResult *result,
                Error *error) {
    EngineOptions options = *given;
    bool marked = engine_follow_markers(trace_info(reader), &options);
    Engine *engine = create(&options, trace_info(reader)->rows, error);
    if (!engine)
        return false;
    engine->reader = reader;
    bool ok = read_trace(engine, result, error);
    if (ok) {
        conclude(engine, result);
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
    if (engine && !start_chain(engine, UINT64_MAX, error)) {
        engine_free(engine);
        return NULL;
    }
    return engine;
}

bool engine_feed(Engine *engine, const Row *rows, size_t count, Error *error) {
    size_t used = MIN(engine->options.skip - engine->rows_skipped, count);
    engine->rows_skipped += used;
    if (count)
        engine->fed.isa = rows->site->isa;
    return chain_feed(engine->chain, rows + used, count - used, error);
}

bool engine_finish(Engine *engine, EngineResult *result, Error *error) {
    if (!chain_drain(engine->chain, error) || !finish_chain(engine, result, error))
        return false;
    conclude(engine, result);
    return true;
}
