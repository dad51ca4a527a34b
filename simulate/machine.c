#include "simulate/machine.h"

#include "base/util.h"

#include <string.h>

/* Rows that fill the core's pipeline, and the network's context, before a slice is measured. */
enum { RUN_UP = NETWORK_LEAD + 128 };

static bool run_core(Machine *machine, Job *job, size_t from, size_t to, Error *error) {
    Slice slice = job_rows(job, from, to);
    if (machine->swap)
        return swap_run(machine->swap, &slice, job_outcomes(job, from), error);
    return !machine->core || core_run(machine->core, &slice, job_outcomes(job, from), error);
}

static bool run_in_full(Machine *machine, Job *job, size_t from, size_t to, Error *error) {
    if (machine->features)
        features_build(machine->features, job->rows + from, to - from, job_features(job, from));
    return run_core(machine, job, from, to, error);
}

/* Where the run-up begins in rows [from, to), if the core is to take over after them. */
static size_t handover(size_t from, size_t to, bool run_up) {
    return run_up ? to - MIN(to - from, (size_t)RUN_UP) : to;
}

/* Warms over a slice. */
static bool coast(Machine *machine, Job *job, size_t index, bool run_up, Error *error) {
    if (!run_up) {
        bool ok = core_warm_listed(machine->core, &job->lists[index], error);
        features_skip_listed(machine->features, &job->lists[index]);
        return ok;
    }
    size_t from = index * SLICE_ROWS, to = from + job->slices[index].rows;
    size_t start = handover(from, to, true);
    Slice warmed = job_rows(job, from, start);
    features_skip(machine->features, warmed.rows, warmed.count);
    return core_warm(machine->core, &warmed, error) && run_in_full(machine, job, start, to, error);
}

/* Of a slice that the core ran, the network needs all, the end as the next one's context, or none.
 */
static void build_needed_features(Machine *machine, Job *job, size_t from, const Sample *sample) {
    size_t to = from + sample->rows;
    size_t start = from;
    if (sample->detail != DETAIL_NETWORK)
        start = handover(from, to, !machine->next_skips_core);
    features_skip(machine->features, job->rows + from, start - from);
    features_build(machine->features, job->rows + start, to - start, job_features(job, start));
}

static WarmCounters counters_since(const Core *core, const WarmCounters *before) {
    WarmCounters now = core_counters(core);
    return (WarmCounters){.microops = now.microops - before->microops,
                          .taken_branches = now.taken_branches - before->taken_branches,
                          .mispredicts = now.mispredicts - before->mispredicts,
                          .load_misses = now.load_misses - before->load_misses,
                          .store_misses = now.store_misses - before->store_misses,
                          .l2_misses = now.l2_misses - before->l2_misses,
                          .l1i_misses = now.l1i_misses - before->l1i_misses,
                          .l1i_l2_misses = now.l1i_l2_misses - before->l1i_l2_misses};
}

static bool sample_slice(Machine *machine, Job *job, size_t index, Error *error) {
    Sample *sample = &job->slices[index];
    size_t from = index * SLICE_ROWS;
    size_t to = from + sample->rows;
    sample->detail = machine->next_skips_core ? DETAIL_COUNTERS : DETAIL_CORE;
    sample->chance[DETAIL_CORE] = machine->next_chance ? machine->next_chance : 1;
    /* The next job has not been seen yet, so its first slice is taken to be like this one. */
    const Sample *next = index + 1 < job_slice_count(job) ? sample + 1 : sample;
    machine->next_skips_core = !planner_wants_core(&machine->planner, next, &machine->next_chance);

    WarmCounters before = core_counters(machine->core);
    if (sample->detail == DETAIL_COUNTERS) {
        if (!coast(machine, job, index, !machine->next_skips_core, error))
            return false;
    } else {
        if (!run_core(machine, job, from, to, error))
            return false;
        sample->answer[DETAIL_CORE] = statistics_of_outcomes(job_outcomes(job, from), sample->rows);
    }
    sample->counters = counters_since(machine->core, &before);
    planner_review(&machine->planner, sample);
    if (sample->detail != DETAIL_COUNTERS)
        build_needed_features(machine, job, from, sample);
    return true;
}

static bool run_rows(Machine *machine, Job *job, Error *error) {
    if (!job->sampled) {
        for (size_t i = 0; i < job_slice_count(job); i++)
            job->slices[i].detail = machine->features ? DETAIL_NETWORK : DETAIL_CORE;
        return run_in_full(machine, job, 0, job->count, error);
    }
    for (size_t i = 0, slices = job_slice_count(job); i < slices; i++)
        if (!(job->counted ? sample_slice(machine, job, i, error)
                           : coast(machine, job, i, i + 1 == slices, error)))
            return false;
    return true;
}

bool machine_run(Machine *machine, Job *job, Error *error) {
    job->lead = machine->lead;
    memcpy(job->led_outcomes, machine->outcomes, sizeof machine->outcomes);
    memcpy(job->led_features, machine->led_features, sizeof machine->led_features);
    if (!run_rows(machine, job, error))
        return false;
    memcpy(machine->outcomes, job->led_outcomes + job->count, sizeof machine->outcomes);
    memcpy(machine->led_features, job->led_features + job->count, sizeof machine->led_features);
    machine->lead = MIN(machine->lead + job->count, (size_t)NETWORK_LEAD);
    return true;
}
