#include "api/internal.h"
#include "base/threads.h"
#include "base/util.h"
#include "functrace/sites.h"

#include <inttypes.h>
#include <stdlib.h>

enum { BATCH_ROWS = 1024 };

/* The engine's view of the caller's options. It points into itself, so it must not move. */
typedef struct Settings {
    TaoOptions given;
    Notes notes;
    EngineOptions engine;
} Settings;

struct TaoRun {
    Settings settings;
    SiteTable *sites;
    Engine *engine;
    bool over;
    size_t held; /* the last row waits here until the next tells whether it was taken */
    Row rows[BATCH_ROWS];
};

static const Mode modes[] = {[TAO_MODE_AUTO] = MODE_AUTO,
                             [TAO_MODE_FULL] = MODE_FULL,
                             [TAO_MODE_SAMPLED] = MODE_SAMPLED,
                             [TAO_MODE_REFERENCE] = MODE_REFERENCE};

static TaoStatistics public_statistics(const Statistics *statistics) {
    return (TaoStatistics){.instructions = statistics->instructions,
                           .cycles = statistics->cycles,
                           .cpi = statistics_cpi(statistics),
                           .branch_mpki = statistics_mpki(statistics, EVENT_MISPREDICT),
                           .l1d_mpki = statistics_mpki(statistics, EVENT_L1D_MISS),
                           .l2_mpki = statistics_mpki(statistics, EVENT_L2_MISS),
                           .l1i_mpki = statistics_mpki(statistics, EVENT_L1I_MISS)};
}

static void publish(const EngineResult *from, TaoResult *to) {
    if (!to)
        return;
    *to = (TaoResult){.total = public_statistics(&from->predicted),
                      .network_instructions = from->network_instructions,
                      .cpi_low = from->cpi_low,
                      .cpi_high = from->cpi_high};
    for (size_t i = 0; i < COUNT_OF(modes); i++)
        if (modes[i] == from->mode)
            to->mode = (TaoMode)i;
}

static bool pass_interval(void *context, const Interval *interval, Error *error) {
    const TaoOptions *given = context;
    TaoStatistics statistics = public_statistics(&interval->predicted);
    return given->on_interval(given->context, &statistics) || FAIL(error, "stopped by on_interval");
}

static bool check_options(const TaoOptions *options, Error *error) {
    if ((size_t)options->mode >= COUNT_OF(modes))
        return FAIL(error, "options: %d is not a mode", (int)options->mode);
    if (options->threads < 0 || options->threads > MAX_THREADS)
        return FAIL(error, "options: threads must be from 0 to %d", MAX_THREADS);
    for (size_t i = 0; i < COUNT_OF(options->reserved); i++)
        if (options->reserved[i])
            return FAIL(error, "options: a reserved field is not zero");
    return true;
}

static bool settle(Settings *settings, const TaoModel *model, const TaoOptions *options,
                   const char *name, Error *error) {
    TaoOptions *given = &settings->given;
    *given = options ? *options : (TaoOptions){0};
    if (!model || !name)
        return FAIL(error, "no %s was given", model ? "trace" : "model");
    if (!check_options(given, error))
        return false;
    settings->notes = (Notes){.say = given->on_warning, .context = given->context};
    settings->engine = (EngineOptions){
        .design = &model->design,
        .model = model->weights,
        .mode = modes[given->mode],
        .skip = given->skip,
        .warmup = given->warmup,
        .count = given->count,
        .interval = given->interval,
        .threads = given->threads,
        .name = name,
        .listener = {.context = given, .interval = given->on_interval ? pass_interval : NULL},
        .notes = &settings->notes};
    return true;
}

bool tao_simulate(const TaoModel *model, const char *trace, const TaoOptions *options,
                  TaoResult *result, TaoError *error) {
    Error cause;
    Settings settings;
    EngineResult outcome;
    if (!settle(&settings, model, options, trace, &cause))
        return api_fail(&cause, error);
    TraceReader *reader = trace_open(trace, false, &cause);
    if (!reader)
        return api_fail(&cause, error);
    bool done = engine_run(reader, &settings.engine, &outcome, &cause);
    trace_close(reader);
    if (!done)
        return api_fail(&cause, error);
    publish(&outcome, result);
    return true;
}

static bool start(TaoRun *run, const TaoModel *model, const TaoOptions *options, Error *error) {
    if (!settle(&run->settings, model, options, "the instructions fed", error))
        return false;
    run->sites = sites_create(error);
    run->engine = run->sites ? engine_create(&run->settings.engine, error) : NULL;
    return run->engine != NULL;
}

TaoRun *tao_run_start(const TaoModel *model, const TaoOptions *options, TaoError *error) {
    Error cause;
    TaoRun *run = allocate(1, sizeof *run, &cause);
    if (run && start(run, model, options, &cause))
        return run;
    tao_run_free(run);
    api_fail(&cause, error);
    return NULL;
}

static bool check_open(const TaoRun *run, Error *error) {
    return (run && !run->over) || FAIL(error, "the run has finished or failed");
}

static bool release_rows(TaoRun *run, Error *error) {
    size_t count = run->held;
    run->held = 0;
    return engine_feed(run->engine, run->rows, count, error);
}

static bool add_row(TaoRun *run, const TaoInstruction *instruction, Error *error) {
    if (instruction->size > MAX_ACCESS_BYTES)
        return FAIL(error, "the instruction at 0x%" PRIx64 ": %" PRIu32 " bytes are more than %d",
                    instruction->pc, instruction->size, MAX_ACCESS_BYTES);
    if (run->held) {
        Row *last = &run->rows[run->held - 1];
        last->taken = instruction->pc != last->site->pc + 4;
    }
    if (run->held == BATCH_ROWS && !release_rows(run, error))
        return false;
    const Site *site = sites_intern(run->sites, instruction->pc, instruction->encoding, error);
    if (!site)
        return false;
    run->rows[run->held++] = (Row){.site = site,
                                   .addr = instruction->size ? instruction->address : 0,
                                   .size = instruction->size};
    return true;
}

bool tao_run_feed(TaoRun *run, const TaoInstruction *instructions, size_t count, TaoError *error) {
    Error cause;
    if (!check_open(run, &cause))
        return api_fail(&cause, error);
    for (size_t i = 0; i < count; i++)
        if (!add_row(run, &instructions[i], &cause)) {
            run->over = true;
            return api_fail(&cause, error);
        }
    return true;
}

bool tao_run_finish(TaoRun *run, TaoResult *result, TaoError *error) {
    Error cause;
    EngineResult outcome;
    if (!check_open(run, &cause))
        return api_fail(&cause, error);
    run->over = true;
    if (!release_rows(run, &cause) || !engine_finish(run->engine, &outcome, &cause))
        return api_fail(&cause, error);
    publish(&outcome, result);
    return true;
}

void tao_run_free(TaoRun *run) {
    if (!run)
        return;
    if (run->engine)
        engine_free(run->engine);
    if (run->sites)
        sites_free(run->sites);
    free(run);
}
