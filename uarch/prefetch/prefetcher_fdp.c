/* Fetch-directed prefetching (Reinman, Calder and Austin, MICRO 1999): the lines of each target
 * that a decoupled front end predicts. Without such a front end it does nothing. */
#include "uarch/prefetch/prefetcher.h"

static const PluginParameter parameters[] = {
    {"queue", "pfq_size", 64, 1, 1024, "prefetches waiting to be sent"},
    {"latency", "latency", 1, 0, 1000, "cycles before a prefetch may be sent"},
    {"snoop", "cache_snoop", 1, 0, 1, "a line in the cache or on its way is not queued"},
    {"squash", "squash_prefetches", 1, 0, 1, "a target's prefetches leave with it"},
};

static int follow(PrefetcherState *state, uint64_t first, uint64_t last, uint64_t *lines) {
    int count = 0;
    for (uint64_t line = first >> state->line_shift;
         line <= last >> state->line_shift && count < MOST_PREFETCHES; line++)
        lines[count++] = line;
    return count;
}

const Plugin prefetcher_fdp_plugin = {
    .name = "fdp",
    .gem5_class = "FetchDirectedPrefetcher",
    .summary = "fetches the lines of the targets that a decoupled front end predicts",
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .gem5_fixed = PREFETCH_GEM5_FIXED
    "; cpu; tq_size; mark_req_as_prefetch; use_virtual_addresses; page_bytes; on_inst; on_data"
    "; on_read; on_write; on_miss; prefetch_on_access; prefetch_on_pf_hit",
    .functions = &(const Prefetcher){.follow = follow},
    .storage_bits = prefetch_queue_bits,
};
