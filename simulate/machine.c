#include "simulate/machine.h"

#include "base/util.h"

#include <string.h>

/* Rows that fill the core's pipeline, and the network's context, before a slice is measured. */
enum { RUN_UP = NETWORK_LEAD + 128 };

static Slice slice_of(const Job *job, size_t from, size_t to) {
    return (Slice){
        .rows = job->rows + from, .count = to - from, .ahead = job->count + job->ahead - to};
}

static bool run_core(Machine *machine, Job *job, size_t from, size_t to, Error *error) {
    Slice slice = slice_of(job, from, to);
    if (machine->swap)
        return swap_run(machine->swap, &slice, job_outcomes(job, from), error);
    return !machine->core || core_run(machine->core, &slice, job_outcomes(job, from), error);
}

static bool run_in_full(Machine *machine, Job *job, size_t from, size_t to, Error *error) {
    if (machine->features)
        features_build(machine->features, job->rows + from, to - from, job_features(job, from));
    return run_core(machine, job, from, to, error);
}

static bool warm(Machine *machine, const Job *job, size_t from, size_t to, Error *error) {
    for (; from < to; from += SLICE_ROWS) {
        Slice slice = slice_of(job, from, MIN(from + SLICE_ROWS, to));
        Row *end = machine->branches;
        if (!core_warm_listing(machine->core, &slice, &end, error))
            return false;
        /* Only branches leave a lasting mark on the features. */
        features_skip(machine->features, machine->branches, (size_t)(end - machine->branches));
    }
    return true;
}

/* Where the run-up begins in rows [from, to), if the core is to take over after them. */
static size_t handover(size_t from, size_t to, bool run_up) {
    return run_up ? to - MIN(to - from, (size_t)RUN_UP) : to;
}

static bool coast(Machine *machine, Job *job, size_t from, size_t to, bool run_up, Error *error) {
    size_t start = handover(from, to, run_up);
    return warm(machine, job, from, start, error) &&
           (start == to || run_in_full(machine, job, start, to, error));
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
        if (!coast(machine, job, from, to, !machine->next_skips_core, error))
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
    if (!job->counted)
        return coast(machine, job, 0, job->count, true, error);
    for (size_t i = 0; i < job_slice_count(job); i++)
        if (!sample_slice(machine, job, i, error))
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
