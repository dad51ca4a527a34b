#include "api/internal.h"
#include "base/threads.h"
#include "base/util.h"
#include "functrace/import/formats.h"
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
    int warning_count;
} Settings;

struct TaoRun {
    Settings settings;
    SiteTable *sites;
    Engine *engine;
    Isa isa;
    bool fed, over;
    size_t held; /* the last row waits here until the next tells whether it was taken */
    Row rows[BATCH_ROWS];
};

_Static_assert((int)TAO_ISA_X86_64 == ISA_X86_64 && (int)TAO_ISA_RISCV64 == ISA_RISCV64 &&
                   (int)TAO_ISA_UNKNOWN == ISA_GENERIC,
               "both number the ISAs alike");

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
                         .memory = (cycles[CAUSE_L3] + cycles[CAUSE_MEMORY]) / instructions};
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
                           .cpi_stack = public_stack(statistics),
                           .l3_mpki = statistics_rate(statistics, METRIC_L3),
                           .l3_cpi = statistics->stack[CAUSE_L3] /
                                     (double)MAX(statistics->instructions, 1)};
}

static void publish(const EngineResult *from, const Settings *settings, const TraceInfo *info,
                    TaoResult *to) {
    if (!to)
        return;
    *to = (TaoResult){.total = public_statistics(&from->predicted),
                      .network_instructions = from->network_instructions,
                      .cpi_low = from->cpi_low,
                      .cpi_high = from->cpi_high,
                      .sampling_error = from->sampling_error,
                      .isa = (TaoIsa)info->isa,
                      .warning_count = settings->warning_count,
                      .exit_status = info->ending.exited && !info->ending.exit_signal
                                         ? info->ending.exit_status
                                         : -1,
                      .exit_signal = info->ending.exit_signal};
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

static void pass_warning(void *context, const char *line) {
    Settings *settings = context;
    settings->warning_count++;
    if (settings->given.on_warning)
        settings->given.on_warning(settings->given.context, line);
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
    settings->notes = (Notes){.say = pass_warning, .context = settings};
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
    TraceReader *reader = trace_open_any(trace, false, &settings.notes, &cause);
    if (!reader)
        return api_fail(TAO_ERROR_FAILED, &cause, error);
    bool done = engine_run(reader, &settings.engine, &outcome, &cause);
    if (done)
        publish(&outcome, &settings, trace_info(reader), result);
    trace_close(reader);
    return done || engine_failed(&settings, &cause, error);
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

static bool check_instruction(Isa isa, const TaoEncodedInstruction *instruction, Error *error) {
    unsigned alignment = isa == ISA_AARCH64 ? 4 : isa == ISA_RISCV64 ? 2 : 1;
    unsigned length = instruction->length;
    if (instruction->pc & (alignment - 1))
        return FAIL(error, "its pc is not a multiple of %u", alignment);
    /* x86's lengths are not checked, since the decoder may not know what the caller can run. */
    if (!length || length > MAX_INSN_BYTES ||
        (isa != ISA_X86_64 && isa_table(isa)->length(instruction->bytes, length) != length))
        return FAIL(error, "%u bytes are not its length", length);
    if (instruction->size > MAX_ACCESS_BYTES)
        return FAIL(error, "%" PRIu32 " bytes are more than %d", instruction->size,
                    MAX_ACCESS_BYTES);
    if (instruction->size2 > UINT16_MAX)
        return FAIL(error, "%" PRIu32 " bytes are more than %d", instruction->size2, UINT16_MAX);
    return instruction->size || !instruction->size2 ||
           FAIL(error, "it has a second access but no first");
}

static bool add_row(TaoRun *run, const TaoEncodedInstruction *instruction, Error *error) {
    if (!check_instruction(run->isa, instruction, error)) {
        error_prefix(error, "the instruction at 0x%" PRIx64, instruction->pc);
        return false;
    }
    if (run->held) {
        Row *last = &run->rows[run->held - 1];
        last->taken = instruction->pc != site_fall_through(last->site);
    }
    if (run->held == BATCH_ROWS && !release_rows(run, error))
        return false;
    Encoding encoding = encoding_of_bytes(instruction->bytes, instruction->length);
    const Site *site =
        sites_intern_encoding(run->sites, run->isa, instruction->pc, &encoding, error);
    if (!site)
        return false;
    run->rows[run->held++] = (Row){.site = site,
                                   .addr = instruction->size ? instruction->address : 0,
                                   .size = instruction->size,
                                   .addr2 = instruction->size2 ? instruction->address2 : 0,
                                   .size2 = (uint16_t)instruction->size2};
    return true;
}

static bool check_isa(const TaoRun *run, TaoIsa isa, Error *error) {
    if ((unsigned)isa >= TAO_ISA_UNKNOWN)
        return FAIL(error, "%d is not an ISA that has encodings", (int)isa);
    return !run->fed || run->isa == (Isa)isa ||
           FAIL(error, "the run has been fed %s instructions", isa_table(run->isa)->name);
}

bool tao_run_feed_encoded(TaoRun *run, TaoIsa isa, const TaoEncodedInstruction *instructions,
                          size_t count, TaoError *error) {
    Error cause;
    if (!check_open(run, &cause) || !check_isa(run, isa, &cause))
        return api_fail(TAO_ERROR_MISUSE, &cause, error);
    run->isa = (Isa)isa;
    run->fed |= count != 0;
    for (size_t i = 0; i < count; i++)
        if (!add_row(run, &instructions[i], &cause)) {
            run->over = true;
            return engine_failed(&run->settings, &cause, error);
        }
    return true;
}

bool tao_run_feed(TaoRun *run, const TaoInstruction *instructions, size_t count, TaoError *error) {
    bool ok = tao_run_feed_encoded(run, TAO_ISA_AARCH64, NULL, 0, error);
    for (const TaoInstruction *from = instructions; ok && count--; from++) {
        TaoEncodedInstruction encoded = {
            .pc = from->pc, .address = from->address, .size = from->size, .length = 4};
        memcpy(encoded.bytes, &from->encoding, sizeof from->encoding);
        ok = tao_run_feed_encoded(run, TAO_ISA_AARCH64, &encoded, 1, error);
    }
    return ok;
}

bool tao_run_finish(TaoRun *run, TaoResult *result, TaoError *error) {
    Error cause;
    EngineResult outcome;
    if (!check_open(run, &cause))
        return api_fail(TAO_ERROR_MISUSE, &cause, error);
    run->over = true;
    if (!release_rows(run, &cause) || !engine_finish(run->engine, &outcome, &cause))
        return engine_failed(&run->settings, &cause, error);
    publish(&outcome, &run->settings, &(TraceInfo){.isa = run->isa}, result);
    return true;
}

void tao_run_free(TaoRun *run) {
    if (!run)
        return;
    engine_free(run->engine);
    sites_free(run->sites);
    free(run);
}
