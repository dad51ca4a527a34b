/* Tagged prefetching (Gindele, 1977): the next lines, after a miss or a prefetched line's use. */
#include "uarch/prefetch/prefetcher.h"

enum { DEGREE = PREFETCH_OWN };

static const PluginParameter parameters[] = {
    PREFETCH_PARAMETERS,
    {"degree", "degree", 2, 0, MOST_PREFETCHES, "lines fetched at once"},
};

static int habit(const PrefetcherState *state, uint64_t line, uint64_t *lines) {
    for (int i = 0; i < state->values[DEGREE]; i++)
        lines[i] = line + 1 + (uint64_t)i;
    return state->values[DEGREE];
}

static int observe(PrefetcherState *state, const Observation *access, uint64_t *lines) {
    return habit(state, access->address >> state->line_shift, lines);
}

const Plugin prefetcher_tagged_plugin = {
    .name = "tagged",
    .gem5_class = "TaggedPrefetcher",
    .summary = "fetches the next lines",
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .gem5_fixed = PREFETCH_GEM5_FIXED,
    .functions = &(const Prefetcher){.observe = observe, .habit = habit},
    .storage_bits = prefetch_queue_bits,
};
