#include "simulate/machine.h"

#include "base/util.h"

#include <string.h>

/* Rows that fill the core's pipeline, and the network's context, before a slice is measured. */
enum { RUN_UP = NETWORK_LEAD + 128 };

static bool advance(Machine *machine, Job *job, size_t from, size_t to, bool detailed,
                    Error *error) {
    if (from == to)
        return true;
    Slice slice = {
        .rows = job->rows + from, .count = to - from, .ahead = job->count + job->ahead - to};
    if (!detailed) {
        WarmCounters unused = {0};
        features_skip(machine->features, slice.rows, slice.count);
        return core_warm(machine->core, &slice, &unused, error);
    }
    if (machine->features)
        features_build(machine->features, slice.rows, slice.count, job_features(job, from));
    if (machine->swap)
        return swap_run(machine->swap, &slice, job_outcomes(job, from), error);
    return !machine->core || core_run(machine->core, &slice, job_outcomes(job, from), error);
}

/* Only warms rows [from, to), but for a run-up at their end if the core is to take over. */
static bool coast(Machine *machine, Job *job, size_t from, size_t to, bool run_up, Error *error) {
    size_t handover = run_up ? to - MIN(to - from, (size_t)RUN_UP) : to;
    return advance(machine, job, from, handover, false, error) &&
           advance(machine, job, handover, to, true, error);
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
        if (!advance(machine, job, from, to, true, error))
            return false;
        sample->answer[DETAIL_CORE] = statistics_of_outcomes(job_outcomes(job, from), sample->rows);
    }
    sample->counters = counters_since(machine->core, &before);
    planner_review(&machine->planner, sample);
    return true;
}

static bool run_rows(Machine *machine, Job *job, Error *error) {
    if (!job->sampled) {
        for (size_t i = 0; i < job_slice_count(job); i++)
            job->slices[i].detail = machine->features ? DETAIL_NETWORK : DETAIL_CORE;
        return advance(machine, job, 0, job->count, true, error);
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
