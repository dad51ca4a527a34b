/* Simulations and sweeps with the program's options, answered in its JSON. */
#include "api/internal.h"
#include "base/h5.h"
#include "functrace/import/formats.h"
#include "request/experiment.h"
#include "request/sweep_setup.h"

#include <locale.h>
#include <stdlib.h>
#include <string.h>

struct TaoRequest {
    Buffer arguments; /* Argument; each value is in its name's allocation */
    atomic_bool cancelled;
    char *answer;
};

/* Does the work and writes the JSON. It sets `*misuse` if it refuses the options. */
typedef bool (*Answerer)(TaoRequest *request, FILE *file, bool *misuse, Error *error);

static ArgumentList arguments_of(const TaoRequest *request) {
    return (ArgumentList){(Argument *)request->arguments.data,
                          request->arguments.size / sizeof(Argument)};
}

TaoRequest *tao_request_create(TaoError *error) {
    Error cause;
    TaoRequest *request = allocate(1, sizeof *request, &cause);
    if (!request)
        api_fail(TAO_ERROR_FAILED, &cause, error);
    return request;
}

static bool check_argument(const TaoRequest *request, const char *name, const char *value,
                           Error *error) {
    if (!request || !name)
        return FAIL(error, "no %s was given", request ? "option" : "request");
    return (value && *value) || FAIL(error, "the value of '%.80s' is empty", name);
}

bool tao_request_add(TaoRequest *request, const char *name, const char *value, TaoError *error) {
    Error cause;
    if (!check_argument(request, name, value, &cause))
        return api_fail(TAO_ERROR_MISUSE, &cause, error);
    size_t name_size = strlen(name) + 1, value_size = strlen(value) + 1;
    char *texts = allocate(name_size + value_size, 1, &cause);
    if (!texts)
        return api_fail(TAO_ERROR_FAILED, &cause, error);
    Argument argument = {.name = memcpy(texts, name, name_size),
                         .value = memcpy(texts + name_size, value, value_size)};
    if (buffer_append(&request->arguments, &argument, sizeof argument, &cause))
        return true;
    free(texts);
    return api_fail(TAO_ERROR_FAILED, &cause, error);
}

typedef struct Simulation {
    Experiment run;
    const char *trace;
    uint64_t top;
    Hotspots hotspots;
} Simulation;

static bool configure(Simulation *simulation, ArgumentList arguments, Error *error) {
    size_t traces = 0;
    return experiment_configure(&simulation->run, &arguments, error) &&
           arguments_list(&arguments, "trace", &simulation->trace, 1, &traces, error) &&
           arguments_count(&arguments, "top", &simulation->top, error) &&
           arguments_all_read(&arguments, error) && (traces || FAIL(error, "no trace was given"));
}

static bool simulate(Simulation *simulation, FILE *file, Error *error) {
    Experiment *run = &simulation->run;
    run->hotspots = simulation->top ? &simulation->hotspots : NULL;
    if (!design_source_load(&run->source, &run->design, run->options.notes, error))
        return false;
    TraceReader *reader =
        trace_open_as(simulation->trace, run->isa, false, run->options.notes, error);
    if (!reader)
        return false;
    bool ok = experiment_choose_model(run, error) &&
              experiment_run(run, reader, simulation->trace, error) &&
              (!run->hotspots || hotspots_finish(run->hotspots, trace_info(reader), error)) &&
              experiment_json(run, trace_info(reader), simulation->top, file, error);
    trace_close(reader);
    return ok;
}

static bool answer_simulation(TaoRequest *request, FILE *file, bool *misuse, Error *error) {
    Simulation *simulation = allocate(1, sizeof *simulation, error);
    if (!simulation)
        return false;
    *misuse = !configure(simulation, arguments_of(request), error);
    simulation->run.cancelled = &request->cancelled;
    bool ok = !*misuse && simulate(simulation, file, error);
    hotspots_free(&simulation->hotspots);
    experiment_release(&simulation->run);
    free(simulation);
    return ok;
}

static bool answer_sweep(TaoRequest *request, FILE *file, bool *misuse, Error *error) {
    struct {
        StudySetup shared;
        SweepSetup plan;
    } *own = allocate(1, sizeof *own, error);
    if (!own)
        return false;
    ArgumentList arguments = arguments_of(request);
    *misuse = !study_configure(&own->shared, &arguments, error) ||
              !sweep_setup_configure(&own->plan, &own->shared, &arguments, error) ||
              !arguments_all_read(&arguments, error);
    own->shared.study.cancelled = &request->cancelled;
    bool ok = !*misuse && sweep_setup_load(&own->plan, error) &&
              sweep_plan(&own->plan.sweep, error) && sweep_run(&own->plan.sweep, error);
    if (ok)
        sweep_json(&own->plan, file);
    sweep_free(&own->plan.sweep, ok && !ferror(file));
    study_release(&own->shared);
    free(own);
    return ok;
}

static bool answer_in_memory(TaoRequest *request, Answerer answerer, bool *misuse, Error *error) {
    size_t size = 0;
    FILE *file = open_memstream(&request->answer, &size);
    if (!file)
        return FAIL(error, "out of memory");
    bool ok = answerer(request, file, misuse, error);
    bool whole = !ferror(file);
    whole &= fclose(file) == 0;
    return ok && (whole || FAIL(error, "out of memory"));
}

static const char *answer(TaoRequest *request, Answerer answerer, TaoError *error) {
    if (!request) {
        api_fail(TAO_ERROR_MISUSE, &(Error){"no request was given"}, error);
        return NULL;
    }
    free(request->answer);
    request->answer = NULL;
    ArgumentList arguments = arguments_of(request);
    for (size_t i = 0; i < arguments.count; i++)
        arguments.items[i].read = false;
    h5_share_with_host();
    /* The host's locale may write 0.5 as 0,5. */
    locale_t plain = newlocale(LC_ALL_MASK, "C", NULL), hosts = uselocale(plain);
    Error cause;
    bool misuse = false, ok = answer_in_memory(request, answerer, &misuse, &cause);
    uselocale(hosts);
    if (plain)
        freelocale(plain);
    if (ok)
        return request->answer;
    TaoErrorCode code = atomic_load(&request->cancelled) ? TAO_ERROR_STOPPED : TAO_ERROR_FAILED;
    api_fail(misuse ? TAO_ERROR_MISUSE : code, &cause, error);
    return NULL;
}

const char *tao_request_simulate(TaoRequest *request, TaoError *error) {
    return answer(request, answer_simulation, error);
}

const char *tao_request_sweep(TaoRequest *request, TaoError *error) {
    return answer(request, answer_sweep, error);
}

void tao_request_cancel(TaoRequest *request) {
    if (request)
        atomic_store(&request->cancelled, true);
}

void tao_request_free(TaoRequest *request) {
    if (!request)
        return;
    ArgumentList arguments = arguments_of(request);
    for (size_t i = 0; i < arguments.count; i++)
        free((char *)arguments.items[i].name);
    free(request->arguments.data);
    free(request->answer);
    free(request);
}
