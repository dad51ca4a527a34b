#include "simulate/stages/driver.h"

#include "base/util.h"
#include "simulate/sampling/hazards.h"

#include <string.h>

enum { ROWS_TO_A_FREQUENT_MISS = 64 };

static bool run_core(Driver *driver, Job *job, size_t from, size_t to, Error *error) {
    Slice slice = job_rows(job, from, to);
    if (driver->swap)
        return swap_run(driver->swap, &slice, job_outcomes(job, from), error);
    return !driver->cores.own || cores_run(&driver->cores, &slice, job_outcomes(job, from),
                                           job_familiar(job, from), error);
}

static bool run_in_full(Driver *driver, Job *job, size_t from, size_t to, Error *error) {
    if (driver->features)
        features_build(driver->features, job->rows + from, to - from, job_features(job, from));
    return run_core(driver, job, from, to, error);
}

/* Where the run-up begins in rows [from, to), if the core is to take over after them. */
static size_t handover(size_t from, size_t to, bool run_up) {
    return run_up ? to - MIN(to - from, (size_t)RUN_UP) : to;
}

/* Warms over a slice. */
static bool coast(Driver *driver, Job *job, size_t index, bool run_up, Error *error) {
    if (!run_up) {
        bool ok = cores_warm_listed(&driver->cores, &job->lists[index], error);
        features_skip_listed(driver->features, &job->lists[index]);
        return ok;
    }
    size_t from = index * SLICE_ROWS, to = from + job->slices[index].rows;
    size_t start = handover(from, to, true);
    Slice warmed = job_rows(job, from, start);
    features_skip(driver->features, warmed.rows, warmed.count);
    return cores_warm(&driver->cores, &warmed, error) && run_in_full(driver, job, start, to, error);
}

/* Of a slice that the core ran, the network needs all, the end as the next one's context, or none.
 */
static void build_needed_features(Driver *driver, Job *job, size_t from, const Sample *sample) {
    size_t to = from + sample->rows;
    size_t start = from;
    if (sample->detail != DETAIL_NETWORK)
        start = handover(from, to, !driver->next_skips_core);
    features_skip(driver->features, job->rows + from, start - from);
    features_build(driver->features, job->rows + start, to - start, job_features(job, start));
}

static WarmCounters counters_since(const Core *core, const WarmCounters *before) {
    WarmCounters now = core_counters(core);
    return (WarmCounters){.microops = now.microops - before->microops,
                          .taken_branches = now.taken_branches - before->taken_branches,
                          .mispredicts = now.mispredicts - before->mispredicts,
                          .load_misses = now.load_misses - before->load_misses,
                          .store_misses = now.store_misses - before->store_misses,
                          .l2_misses = now.l2_misses - before->l2_misses,
                          .l3_misses = now.l3_misses - before->l3_misses,
                          .l1i_misses = now.l1i_misses - before->l1i_misses,
                          .l1i_l2_misses = now.l1i_l2_misses - before->l1i_l2_misses,
                          .memory_writes = now.memory_writes - before->memory_writes};
}

/* Of a warmed slice, only the run-up is timed. */
static bool stands_for_others(const Sample *sample) {
    return sample->detail == DETAIL_COUNTERS || sample->weight > 2 * sample->chance[DETAIL_CORE];
}

static bool sample_slice(Driver *driver, Job *job, size_t index, Error *error) {
    Sample *sample = &job->slices[index];
    size_t from = index * SLICE_ROWS;
    size_t to = from + sample->rows;
    sample->weight = job->weight;
    sample->detail = driver->next_skips_core ? DETAIL_COUNTERS : DETAIL_CORE;
    sample->chance[DETAIL_CORE] = driver->next_chance ? driver->next_chance : 1;
    sample->hazardous = driver->missing && rows_are_hazardous(job->rows + from, sample->rows);
    /* The next job has not been seen yet, so its first slice is taken to be like this one. */
    const Sample *next = index + 1 < job_slice_count(job) ? sample + 1 : sample;
    driver->next_skips_core =
        !planner_wants_core(&driver->planner, next, driver->never_warms, &driver->next_chance);

    cores_forgive_violations(&driver->cores, stands_for_others(sample));
    WarmCounters before = core_counters(driver->cores.own);
    if (sample->detail == DETAIL_COUNTERS) {
        if (!coast(driver, job, index, !driver->next_skips_core, error))
            return false;
    } else {
        if (!run_core(driver, job, from, to, error))
            return false;
        sample->answer[DETAIL_CORE] = statistics_of_outcomes(job_outcomes(job, from), sample->rows);
    }
    sample->counters = counters_since(driver->cores.own, &before);
    driver->missing = sample->counters.load_misses * ROWS_TO_A_FREQUENT_MISS > sample->rows;
    planner_review(&driver->planner, sample);
    if (sample->detail != DETAIL_COUNTERS)
        build_needed_features(driver, job, from, sample);
    return true;
}

static bool run_rows(Driver *driver, Job *job, Error *error) {
    if (!job->sampled) {
        for (size_t i = 0; i < job_slice_count(job); i++)
            job->slices[i].detail = driver->features ? DETAIL_NETWORK : DETAIL_CORE;
        return run_in_full(driver, job, 0, job->count, error);
    }
    if (job->ends_warmup && driver->never_warms)
        return run_in_full(driver, job, 0, job->count, error);
    bool runs_up = job->ends_warmup && !driver->next_skips_core;
    for (size_t i = 0, slices = job_slice_count(job); i < slices; i++)
        if (!(job->counted ? sample_slice(driver, job, i, error)
                           : coast(driver, job, i, runs_up && i + 1 == slices, error)))
            return false;
    return true;
}

static void observe(Driver *driver, Job *job) {
    Slice rows = job_rows(job, 0, job->count);
    memcpy(job->led_observations, driver->led_observations, sizeof driver->led_observations);
    observations_build(driver->observer, &rows, job->led_observations + NETWORK_LEAD);
    memcpy(driver->led_observations, job->led_observations + job->count,
           sizeof driver->led_observations);
}

bool driver_run(Driver *driver, Job *job, Error *error) {
    job->lead = driver->lead;
    if (driver->observer)
        observe(driver, job);
    memcpy(job->led_outcomes, driver->outcomes, sizeof driver->outcomes);
    memcpy(job->led_familiar, driver->familiar, sizeof driver->familiar);
    memcpy(job->led_features, driver->led_features, sizeof driver->led_features);
    if (!run_rows(driver, job, error))
        return false;
    memcpy(driver->outcomes, job->led_outcomes + job->count, sizeof driver->outcomes);
    memcpy(driver->familiar, job->led_familiar + job->count, sizeof driver->familiar);
    memcpy(driver->led_features, job->led_features + job->count, sizeof driver->led_features);
    driver->lead = MIN(driver->lead + job->count, (size_t)NETWORK_LEAD);
    return true;
}
