#include "simulate/chain.h"

#include "base/util.h"

#include <stdlib.h>
#include <string.h>

enum { JUMPS_TO_A_PROBE = 10, JUMPS_TO_A_NEEDED_PROBE = 3 };
static const double NOTABLE_STALENESS = 0.06;

static Job *job_at(const Chain *chain, uint64_t number) {
    return chain->room->jobs[number % (uint64_t)chain->depth];
}

static Job *open_job(Chain *chain, uint64_t number, Error *error) {
    Job **job = &chain->room->jobs[number % (uint64_t)chain->depth];
    if (!*job) {
        *job = allocate(1, sizeof **job, error);
        if (!*job)
            return NULL;
    }
    splitter_open(&chain->splitter, *job);
    return *job;
}

/* Here, and not where it is needed, since the stage that warms is the longest. */
static bool list_for_warming(Chain *chain, Job *job, Error *error) {
    bool ok = job->lists->fetches || warm_room_create(JOB_ROWS, job->lists, error);
    for (size_t i = 0; ok && i < job_slice_count(job); i++) {
        Slice slice = job_rows(job, i * SLICE_ROWS, i * SLICE_ROWS + job->slices[i].rows);
        if (i)
            job->lists[i] = warm_room_after(&job->lists[i - 1]);
        ok = warm_list(&chain->lister, &slice, &job->lists[i], error);
    }
    return ok;
}

static bool close_job(Chain *chain, Job *job, Error *error) {
    splitter_close(&chain->splitter, job);
    job->weight = chain->weight;
    if (job->sampled && !list_for_warming(chain, job, error))
        return false;
    if (!job->count || !job->counted)
        return true;
    survey_job(&chain->survey, job);
    if (!chain->options->sketch) /* a sketch has no range */
        colours_count_misses(chain->options->design->l1i, job->rows, job->count, job->weight,
                             chain->survey.mix.code_misses);
    return true;
}

static bool read_stage(void *context, uint64_t number, bool *ended, Error *error) {
    Chain *chain = context;
    Job *job = open_job(chain, number, error);
    if (!job)
        return false;
    while (splitter_room(&chain->splitter)) {
        Slice slice;
        size_t most = MIN(splitter_room(&chain->splitter), (size_t)TRACE_QUICK_SLICE);
        if (!trace_next(chain->reader, most, &slice, error))
            return false;
        if (!slice.count)
            break;
        splitter_append(&chain->splitter, job, slice.rows, slice.labels, slice.count);
    }
    bool ok = close_job(chain, job, error);
    *ended = job->count == 0;
    return ok;
}

static bool model_stage(void *context, uint64_t number, Error *error) {
    Chain *chain = context;
    Sample *answered = chain->feedback[(chain->jobs_before + number) % FEEDBACK_LAG];
    Job *job = job_at(chain, number);
    for (int i = 0; job->sampled && i < JOB_SLICES; i++) {
        if (answered[i].detail == DETAIL_NETWORK)
            planner_learn(&chain->driver.planner, &answered[i]);
        answered[i].detail = DETAIL_COUNTERS;
    }
    return driver_run(&chain->driver, job, error);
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
    Chain *chain = context;
    Job *job = job_at(chain, number);
    if (!job->counted)
        return true;
    Network **network = &chain->room->networks[thread];
    if (chain->driver.features && !*network) {
        *network = network_create(chain->options->model, chain->options->design, error);
        if (!*network)
            return false;
    }
    predict_slices(&chain->collector.heads, *network, job);
    return true;
}

static bool collect_stage(void *context, uint64_t number, Error *error) {
    Chain *chain = context;
    Job *job = job_at(chain, number);
    if (!collector_add(&chain->collector, job, error))
        return false;
    if (job->sampled && job->counted)
        memcpy(chain->feedback[(chain->jobs_before + number) % FEEDBACK_LAG], job->slices,
               job_slice_count(job) * sizeof *job->slices);
    const Listener *listener = &chain->options->listener;
    uint64_t done = job->first + job->count - chain->options->skip;
    return !listener->progress ||
           listener->progress(listener->context, done, chain->expected_rows, error);
}

/* A model with the paper's features may answer alone. */
static bool needs_core(const Chain *chain, const Heads *heads, bool may_sample) {
    const unsigned reported = LABEL_TIMING | LABEL_MISPREDICT | LABEL_DLEVEL | LABEL_ILEVEL;
    return heads->has_context || heads->has_familiar || (heads->taught & reported) != reported ||
           may_sample || reported_metrics(chain->options->design) > METRIC_L3;
}

static bool build_driver(Chain *chain, bool may_sample, Error *error) {
    const EngineOptions *options = chain->options;
    const Model *model = options->mode == MODE_REFERENCE ? NULL : options->model;
    Driver *driver = &chain->driver;
    Design own = cores_own_design(model, options->design);
    chain->splitter.lookahead = core_lookahead(&own);
    driver->never_warms = core_table_prefetches(&own.core);
    driver->features = model ? features_create(error) : NULL;
    if (model && !driver->features)
        return false;
    Heads *heads = &chain->collector.heads;
    *heads = heads_for(model, options->design);
    if (heads->has_observations && !(driver->observer = observations_create(error)))
        return false;
    heads->every_column = options->listener.observe != NULL;
    heads->has_core = needs_core(chain, heads, may_sample);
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

Chain *chain_create(const EngineOptions *options, bool may_sample, ChainRoom *room, Error *error) {
    Chain *chain = allocate(1, sizeof *chain, error);
    if (!chain)
        return NULL;
    chain->options = options;
    chain->room = room;
    chain->weight = chain->depth = 1;
    chain->splitter.position = options->skip;
    chain->jumps_to_probe = JUMPS_TO_A_PROBE / 2;
    if (build_driver(chain, may_sample, error))
        return chain;
    chain_free(chain);
    return NULL;
}

void chain_free(Chain *chain) {
    if (!chain)
        return;
    warm_lister_release(&chain->lister);
    if (chain->driver.features)
        features_free(chain->driver.features);
    observations_free(chain->driver.observer);
    if (chain->driver.swap)
        swap_free(chain->driver.swap);
    cores_free(&chain->driver.cores);
    estimator_free(chain->collector.estimator);
    free(chain);
}

void chain_room_release(ChainRoom *room) {
    for (int i = 0; i < MAX_PIPELINE_DEPTH && room->jobs[i]; i++) {
        free(room->jobs[i]->lists->fetches);
        free(room->jobs[i]);
    }
    for (int i = 0; i < MOST_THREADS; i++)
        if (room->networks[i])
            network_free(room->networks[i]);
}

bool chain_read(Chain *chain, int threads, Error *error) {
    bool may_sample = chain->splitter.first_sampled != UINT64_MAX;
    chain->depth = threads == 1 ? 1 : may_sample ? FEEDBACK_LAG : 2 * threads + 2;
    Stages stages = {chain, read_stage, model_stage, predict_stage, collect_stage};
    bool ok = pipeline_run(&stages, MIN(threads, chain->depth), chain->depth, error);
    chain->jobs_before = chain->collector.jobs;
    return ok;
}

typedef struct BranchLead {
    Cores *cores;
    bool with_spare;
    uint64_t mistakes, spare_mistakes;
} BranchLead;

static void warm_branches(void *context, const WarmBranch *branches, size_t count) {
    BranchLead *lead = context;
    lead->mistakes += cores_warm_branches(lead->cores, branches, count);
    if (lead->with_spare)
        lead->spare_mistakes += core_warm_branches(lead->cores->own, true, branches, count);
}

/* The rows of a probe: those that only the predictor sees, at most and at least; those that its
 * copy sees too, as many as lead up to a span; and those that both are judged on. */
enum { PROBE_MOST = 1200000, PROBE_LEAST = 300000, PROBE_SHARED = 170000, PROBE_JUDGED = 130000 };

static bool probe(Chain *chain, uint64_t first, uint64_t end, Error *error) {
    uint64_t judged = end - PROBE_JUDGED, shared = judged - PROBE_SHARED;
    Cores *cores = &chain->driver.cores;
    BranchLead alone = {.cores = cores}, both = {.cores = cores, .with_spare = true}, last = both;
    first = MAX(first, shared - MIN(shared, (uint64_t)PROBE_MOST));
    if (!core_copy_predictor(cores->own, error) ||
        !trace_pass_branches(chain->reader, first, shared, warm_branches, &alone, error) ||
        !trace_pass_branches(chain->reader, shared, judged, warm_branches, &both, error) ||
        !trace_pass_branches(chain->reader, judged, end, warm_branches, &last, error))
        return false;
    staleness_note(&chain->staleness, last.spare_mistakes, last.mistakes);
    bool matters = chain->staleness.excess > NOTABLE_STALENESS * chain->staleness.stale;
    chain->jumps_to_probe = matters ? JUMPS_TO_A_NEEDED_PROBE : JUMPS_TO_A_PROBE;
    return true;
}

bool chain_jump(Chain *chain, const Touches *touches, uint64_t lead, uint64_t end, Error *error) {
    Cores *cores = &chain->driver.cores;
    Splitter *splitter = &chain->splitter;
    uint64_t unread = MIN(splitter->position + splitter->carried, end);
    splitter->position = end;
    splitter->carried = 0;
    if (!cores_touch(cores, trace_encoding_isa(trace_info(chain->reader)), touches, error))
        return false;
    /* Store sets that outlive their phase make false dependences, but the few slices that are
     * timed take long to learn the true ones again. A hazard is timed whole, and clears its own. */
    enum { JUMPS_TO_A_CLEARING = 12 };
    if (!chain->driver.planner.held && ++chain->jumps % JUMPS_TO_A_CLEARING == 0)
        cores_clear_store_sets(cores);
    /* Sweeps have their own correction, and a lead that is long already needs none. */
    if (end - lead <= PROBE_SHARED && --chain->jumps_to_probe <= 0 && !chain->options->sketch &&
        end - unread >= PROBE_LEAST + PROBE_SHARED + PROBE_JUDGED)
        return probe(chain, unread, end, error);
    return trace_pass_branches(chain->reader, CLAMP(lead, unread, end), end, warm_branches,
                               &(BranchLead){.cores = cores}, error);
}

static bool run_fed_job(Chain *chain, Error *error) {
    bool ok = close_job(chain, job_at(chain, 0), error) && model_stage(chain, 0, error) &&
              predict_stage(chain, 0, 0, error) && collect_stage(chain, 0, error);
    chain->jobs_before++;
    return ok && open_job(chain, 0, error);
}

bool chain_feed(Chain *chain, const Row *rows, size_t count, Error *error) {
    Splitter *splitter = &chain->splitter;
    if (!job_at(chain, 0) && !open_job(chain, 0, error))
        return false;
    for (size_t used = 0; used < count && splitter_room(splitter);) {
        size_t taken = MIN(count - used, splitter_room(splitter));
        splitter_append(splitter, job_at(chain, 0), rows + used, NULL, taken);
        used += taken;
        if (!splitter_room(splitter) && !run_fed_job(chain, error))
            return false;
    }
    return true;
}

bool chain_drain(Chain *chain, Error *error) {
    while (chain->splitter.wanted && chain->splitter.filled)
        if (!run_fed_job(chain, error))
            return false;
    return true;
}
