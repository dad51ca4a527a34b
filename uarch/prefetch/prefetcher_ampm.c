/* Access-map pattern matching (Ishii et al., ICS 2009). A map marks the lines of a zone that were
 * accessed, and a line is fetched if those one and two strides back were. */
#include "uarch/prefetch/keyed_table.h"
#include "uarch/prefetch/prefetcher.h"

enum { DEGREE = PREFETCH_OWN, LONGEST_STRIDE, ZONES, EPOCH, MEMORY_CYCLES };
enum { ZONE_LINES = 32 };

static const PluginParameter parameters[] = {
    PREFETCH_PARAMETERS,
    {"degree", "ampm.start_degree", 4, 1, 32, "lines fetched at once, in the first epoch"},
    {"longest_stride", NULL, ZONE_LINES / 2 - 1, 1, ZONE_LINES / 2 - 1, "in lines"},
    {"zones", "ampm.access_map_table_entries", 256, 16, 1 << 16,
     "zones of 32 lines that have a map"},
    {"epoch", "ampm.epoch_cycles", 256000, 1000, 1 << 30, "cycles between changes of the degree"},
    {"memory_cycles", NULL, 90, 1, 10000, "what it takes a miss to cost"},
};

typedef struct Zone {
    TableKey key;
    uint32_t accessed, fetched;
} Zone;

typedef struct Tables {
    uint64_t clock;
    Cycle epoch_end;
    int degree, useful_degree;
    struct {
        int64_t fetched, used, misses, hits;
    } counts;
    Zone zones[];
} Tables;

static size_t table_bytes(const int32_t *values) {
    return sizeof(Tables) + (size_t)values[ZONES] * sizeof(Zone);
}

/* As in gem5, a degree of 0 is no limit, and that is what light traffic gets. */
static void end_epoch(Tables *tables, const int32_t *values) {
    int64_t used = tables->counts.used, fetched = tables->counts.fetched;
    int64_t misses = tables->counts.misses, hits = tables->counts.hits;
    bool inaccurate = 4 * used<fetched, hitting = hits> 7 * misses;
    if (4 * used > misses && (2 * used > fetched || hits < 3 * misses))
        tables->useful_degree++;
    else if ((8 * used < misses && (inaccurate || hitting)) || (inaccurate && hitting))
        tables->useful_degree--;
    int64_t in_flight = (misses - used + fetched) * values[MEMORY_CYCLES] / values[EPOCH];
    tables->degree = (int)MIN(in_flight, tables->useful_degree < 0 ? 32 : tables->useful_degree);
    memset(&tables->counts, 0, sizeof tables->counts);
}

/* `at` counts lines from the start of the zone before the access's own. */
static bool was_accessed(Zone *const zones[3], int at) {
    return zones[at / ZONE_LINES]->accessed >> at % ZONE_LINES & 1;
}

static void mark(Tables *tables, Zone *const zones[3], int at, bool accessed) {
    Zone *zone = zones[at / ZONE_LINES];
    uint32_t bit = 1U << at % ZONE_LINES;
    if (accessed) {
        ++*(zone->accessed & bit ? &tables->counts.hits : &tables->counts.misses);
        tables->counts.used += (zone->fetched & bit) != 0;
    } else {
        tables->counts.fetched += !((zone->accessed | zone->fetched) & bit);
    }
    zone->accessed = accessed ? zone->accessed | bit : zone->accessed & ~bit;
    zone->fetched = accessed ? zone->fetched & ~bit : zone->fetched | bit;
}

static int observe(PrefetcherState *state, const Observation *access, uint64_t *lines) {
    const int32_t *values = state->values;
    Tables *tables = state->tables;
    if (!tables->epoch_end)
        tables->degree = tables->useful_degree = values[DEGREE];
    else if (access->cycle >= tables->epoch_end)
        end_epoch(tables, values);
    if (access->cycle >= tables->epoch_end)
        tables->epoch_end = access->cycle + values[EPOCH];

    uint64_t line = access->address >> state->line_shift;
    Zone *zones[3], before[3], *seen[3];
    for (int i = 0; i < 3; i++) {
        zones[i] = table_take(KEYED_TABLE(tables->zones, values[ZONES], &tables->clock),
                              line / ZONE_LINES + (uint64_t)i - 1, NULL);
        before[i] = *zones[i];
        seen[i] = &before[i];
    }
    int here = ZONE_LINES + (int)(line % ZONE_LINES), count = 0;
    mark(tables, zones, here, true);
    for (int stride = -1; stride <= values[LONGEST_STRIDE] && -stride <= values[LONGEST_STRIDE];
         stride = stride < 0 ? -stride : -stride - 1) {
        if (!was_accessed(seen, here - stride) ||
            !(was_accessed(seen, here - 2 * stride) || was_accessed(seen, here - 2 * stride + 1)))
            continue;
        mark(tables, zones, here + stride, false);
        lines[count++] = line + (uint64_t)(int64_t)stride;
        if (count == tables->degree)
            break;
    }
    return count;
}

static uint64_t storage_bits(const int32_t *values, int ways) {
    return prefetch_queue_bits(values, ways) +
           (uint64_t)values[ZONES] * (STORED_ADDRESS_BITS + 2 * ZONE_LINES);
}

const Plugin prefetcher_ampm_plugin = {
    .name = "ampm",
    .gem5_class = "AMPMPrefetcher",
    .summary = "extends any stride that the map of a zone's accesses shows",
    .approximate = true,
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .functions = &(const Prefetcher){.observe = observe, .table_bytes = table_bytes},
    .storage_bits = storage_bits,
};
