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
    bool stopped; /* by on_interval */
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

static TaoCpiStack public_stack(const Statistics *statistics) {
    const double *cycles = statistics->stack;
    double instructions = (double)MAX(statistics->instructions, 1);
    return (TaoCpiStack){.base = cycles[CAUSE_BASE] / instructions,
                         .dependences = cycles[CAUSE_DEPENDENCES] / instructions,
                         .branch = cycles[CAUSE_BRANCH] / instructions,
                         .icache = cycles[CAUSE_ICACHE] / instructions,
                         .l2 = cycles[CAUSE_L2] / instructions,
                         .memory = cycles[CAUSE_MEMORY] / instructions};
}

static TaoStatistics public_statistics(const Statistics *statistics) {
    return (TaoStatistics){.instructions = statistics->instructions,
                           .cycles = statistics->cycles,
                           .cpi = statistics_cpi(statistics),
                           .branch_mpki = statistics_rate(statistics, METRIC_BRANCH),
                           .l1d_mpki = statistics_rate(statistics, METRIC_L1D),
                           .l2_mpki = statistics_rate(statistics, METRIC_L2),
                           .l1i_mpki = statistics_rate(statistics, METRIC_L1I),
                           .tlb_mpki = statistics_rate(statistics, METRIC_TLB),
                           .cpi_stack = public_stack(statistics)};
}

static void publish(const EngineResult *from, TaoResult *to) {
    if (!to)
        return;
    *to = (TaoResult){.total = public_statistics(&from->predicted),
                      .network_instructions = from->network_instructions,
                      .cpi_low = from->cpi_low,
                      .cpi_high = from->cpi_high,
                      .sampling_error = from->sampling_error};
    for (size_t i = 0; i < COUNT_OF(modes); i++)
        if (modes[i] == from->mode)
            to->mode = (TaoMode)i;
}

static bool pass_interval(void *context, const Interval *interval, Error *error) {
    Settings *settings = context;
    TaoStatistics statistics = public_statistics(&interval->predicted);
    settings->stopped = !settings->given.on_interval(settings->given.context, &statistics);
    return !settings->stopped || FAIL(error, "stopped by on_interval");
}

static bool engine_failed(const Settings *settings, const Error *cause, TaoError *error) {
    return api_fail(settings->stopped ? TAO_ERROR_STOPPED : TAO_ERROR_FAILED, cause, error);
}

static bool check_options(const TaoOptions *options, Error *error) {
    if ((size_t)options->mode >= COUNT_OF(modes))
        return FAIL(error, "options: %d is not a mode", (int)options->mode);
    if (options->threads < 0 || options->threads > MAX_THREADS)
        return FAIL(error, "options: threads must be from 0 to %d", MAX_THREADS);
    if (!(options->tolerance >= 0 && options->tolerance <= 0.5))
        return FAIL(error, "options: tolerance must be from 0 to 0.5");
    for (size_t i = 0; i < COUNT_OF(options->reserved); i++)
        if (options->reserved[i])
            return FAIL(error, "options: a field that libtao " TAO_VERSION " reserves is not zero");
    return true;
}

static bool settle(Settings *settings, const TaoModel *model, const TaoOptions *options,
                   const char *name, Error *error) {
    *settings = (Settings){.given = options ? *options : (TaoOptions){0}};
    const TaoOptions *given = &settings->given;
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
        .tolerance = given->tolerance,
        .seed = given->seed,
        .name = name,
        .listener = {.context = settings, .interval = given->on_interval ? pass_interval : NULL},
        .notes = &settings->notes};
    return true;
}

bool tao_simulate(const TaoModel *model, const char *trace, const TaoOptions *options,
                  TaoResult *result, TaoError *error) {
    Error cause;
    Settings settings;
    EngineResult outcome;
    if (!settle(&settings, model, options, trace, &cause))
        return api_fail(TAO_ERROR_MISUSE, &cause, error);
    TraceReader *reader = trace_open(trace, false, &cause);
    if (!reader)
        return api_fail(TAO_ERROR_FAILED, &cause, error);
    bool done = engine_run(reader, &settings.engine, &outcome, &cause);
    trace_close(reader);
    if (!done)
        return engine_failed(&settings, &cause, error);
    publish(&outcome, result);
    return true;
}

static bool start(TaoRun *run, const TaoModel *model, const TaoOptions *options, TaoError *error) {
    Error cause;
    if (!settle(&run->settings, model, options, "the instructions fed", &cause))
        return api_fail(TAO_ERROR_MISUSE, &cause, error);
    run->sites = sites_create(&cause);
    run->engine = run->sites ? engine_create(&run->settings.engine, &cause) : NULL;
    return run->engine || api_fail(TAO_ERROR_FAILED, &cause, error);
}

TaoRun *tao_run_start(const TaoModel *model, const TaoOptions *options, TaoError *error) {
    Error cause;
    TaoRun *run = allocate(1, sizeof *run, &cause);
    if (!run)
        api_fail(TAO_ERROR_FAILED, &cause, error);
    else if (start(run, model, options, error))
        return run;
    tao_run_free(run);
    return NULL;
}

static bool check_open(const TaoRun *run, Error *error) {
    if (!run)
        return FAIL(error, "no run was given");
    return !run->over || FAIL(error, "the run has finished or failed");
}

static bool release_rows(TaoRun *run, Error *error) {
    size_t count = run->held;
    run->held = 0;
    return engine_feed(run->engine, run->rows, count, error);
}

static bool add_row(TaoRun *run, const TaoInstruction *instruction, Error *error) {
    if (instruction->pc % 4)
        return FAIL(error, "the instruction at 0x%" PRIx64 ": its pc is not a multiple of 4",
                    instruction->pc);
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
        return api_fail(TAO_ERROR_MISUSE, &cause, error);
    for (size_t i = 0; i < count; i++)
        if (!add_row(run, &instructions[i], &cause)) {
            run->over = true;
            return engine_failed(&run->settings, &cause, error);
        }
    return true;
}

bool tao_run_finish(TaoRun *run, TaoResult *result, TaoError *error) {
    Error cause;
    EngineResult outcome;
    if (!check_open(run, &cause))
        return api_fail(TAO_ERROR_MISUSE, &cause, error);
    run->over = true;
    if (!release_rows(run, &cause) || !engine_finish(run->engine, &outcome, &cause))
        return engine_failed(&run->settings, &cause, error);
    publish(&outcome, result);
    return true;
}

void tao_run_free(TaoRun *run) {
    if (!run)
        return;
    engine_free(run->engine);
    sites_free(run->sites);
    free(run);
}
