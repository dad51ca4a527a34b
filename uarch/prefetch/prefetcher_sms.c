/* Spatial memory streaming (Somogyi et al., ISCA 2006). From a region's first access until one of
 * its lines is evicted, it records which lines are used, and files that pattern under the first
 * access's instruction and offset. A later access with the same two fetches the pattern. */
#include "base/random.h"
#include "uarch/prefetch/prefetcher.h"

#include <string.h>

enum { REGIONS = PREFETCH_OWN, PATTERNS, REGION_BYTES };
enum { MOST_REGIONS = 1024, PATTERN_BITS = 64, PATTERN_WAYS = 4 };

static const PluginParameter parameters[] = {
    PREFETCH_PARAMETERS_WITH(1, 0, 0, 1),
    {"regions", "ft_size", 64, 1, MOST_REGIONS, "regions seen once, and regions being recorded"},
    {"patterns", "pht_size", 16384, PATTERN_WAYS, 1 << 20, "patterns remembered"},
    {"region", "region_size", 4096, 256, 4096, "bytes of a region"},
};

typedef struct Pattern {
    uint64_t trigger; /* the instruction and the offset; 0 is empty */
    uint64_t lines;
} Pattern;

/* The oldest first. */
typedef struct Regions {
    int count;
    uint64_t numbers[MOST_REGIONS];
    Pattern patterns[MOST_REGIONS];
} Regions;

typedef struct Tables {
    Regions seen_once, recording;
    Pattern history[]; /* in sets, each with the latest first */
} Tables;

static size_t table_bytes(const int32_t *values) {
    return sizeof(Tables) + (size_t)values[PATTERNS] * sizeof(Pattern);
}

static const char *objection(const int32_t *values) {
    return values[REGION_BYTES] & (values[REGION_BYTES] - 1) ? "region must be a power of two"
                                                             : NULL;
}

static int region_shift(const PrefetcherState *state) {
    int shift = __builtin_ctz((unsigned)state->values[REGION_BYTES]) - state->line_shift;
    return CLAMP(shift, 0, __builtin_ctz(PATTERN_BITS));
}

static Pattern remove_region(Regions *regions, int at) {
    Pattern pattern = regions->patterns[at];
    size_t after = (size_t)(--regions->count - at);
    memmove(&regions->numbers[at], &regions->numbers[at + 1], after * sizeof *regions->numbers);
    memmove(&regions->patterns[at], &regions->patterns[at + 1], after * sizeof pattern);
    return pattern;
}

static bool take_region(Regions *regions, uint64_t number, Pattern *pattern) {
    for (int at = regions->count - 1; at >= 0; at--)
        if (regions->numbers[at] == number) {
            *pattern = remove_region(regions, at);
            return true;
        }
    return false;
}

static void add_region(Regions *regions, int most, uint64_t number, Pattern pattern) {
    if (regions->count == most)
        remove_region(regions, 0);
    regions->numbers[regions->count] = number;
    regions->patterns[regions->count++] = pattern;
}

static Pattern *history_set(PrefetcherState *state, uint64_t trigger) {
    Tables *tables = state->tables;
    uint64_t sets = (uint64_t)state->values[PATTERNS] / PATTERN_WAYS;
    return tables->history + ((hash_mix(trigger) >> 32) * sets >> 32) * PATTERN_WAYS;
}

static void evicted(PrefetcherState *state, uint64_t physical_line) {
    Tables *tables = state->tables;
    Pattern pattern;
    if (!take_region(&tables->recording, physical_line >> region_shift(state), &pattern))
        return;
    Pattern *set = history_set(state, pattern.trigger);
    size_t way = 0;
    while (way < PATTERN_WAYS - 1 && set[way].trigger != pattern.trigger)
        way++;
    memmove(set + 1, set, way * sizeof *set);
    set[0] = pattern;
}

static int observe(PrefetcherState *state, const Observation *access, uint64_t *lines) {
    if (!access->pc)
        return 0;
    Tables *tables = state->tables;
    int shift = region_shift(state);
    uint64_t region = access->address >> state->line_shift >> shift;
    uint64_t offset = (access->address >> state->line_shift) - (region << shift);
    uint64_t trigger = access->pc * PATTERN_BITS + offset;
    Pattern pattern = {trigger, 0};
    bool seen = take_region(&tables->recording, region, &pattern) ||
                take_region(&tables->seen_once, region, &pattern);
    pattern.lines |= (uint64_t)1 << offset;
    add_region(seen ? &tables->recording : &tables->seen_once, state->values[REGIONS], region,
               pattern);

    const Pattern *set = history_set(state, trigger);
    int count = 0;
    for (int way = 0; way < PATTERN_WAYS; way++)
        for (uint64_t left = set[way].trigger == trigger ? set[way].lines : 0; left;
             left &= left - 1)
            lines[count++] = (region << shift) + (uint64_t)__builtin_ctzll(left);
    return count;
}

static uint64_t storage_bits(const int32_t *values, int ways) {
    int entry = STORED_ADDRESS_BITS + PATTERN_BITS;
    return prefetch_queue_bits(values, ways) +
           (uint64_t)((2 * values[REGIONS] + values[PATTERNS]) * entry);
}

const Plugin prefetcher_sms_plugin = {
    .name = "sms",
    .gem5_class = "SmsPrefetcher",
    .summary = "replays the pattern of lines that followed a like access to another region",
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .gem5_fixed = PREFETCH_GEM5_FIXED,
    .functions =
        &(const Prefetcher){.observe = observe, .table_bytes = table_bytes, .evicted = evicted},
    .objection = objection,
    .storage_bits = storage_bits,
};
