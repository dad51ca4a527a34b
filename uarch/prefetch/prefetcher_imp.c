/* The stream half of the indirect memory prefetcher (Yu et al., MICRO 2015): an instruction that
 * keeps moving is taken to repeat its last step. The other half needs the values that are loaded,
 * which traces do not hold. */
#include "uarch/prefetch/keyed_table.h"
#include "uarch/prefetch/prefetcher.h"

enum { DEGREE = PREFETCH_OWN, THRESHOLD, ENTRIES };

static const PluginParameter parameters[] = {
    PREFETCH_PARAMETERS,
    {"degree", "streaming_distance", 4, 0, MOST_PREFETCHES, "steps fetched at once"},
    {"threshold", "stream_counter_threshold", 4, 0, 1 << 16, "moves that make a stream"},
    {"entries", "pt_table_entries", 16, 1, 1 << 16, "instructions in the table"},
};

typedef struct Stream {
    TableKey key;
    uint64_t last, moves;
} Stream;

typedef struct Tables {
    uint64_t clock;
    Stream streams[];
} Tables;

static size_t table_bytes(const int32_t *values) {
    return sizeof(Tables) + (size_t)values[ENTRIES] * sizeof(Stream);
}

static int observe(PrefetcherState *state, const Observation *access, uint64_t *lines) {
    const int32_t *values = state->values;
    Tables *tables = state->tables;
    if (!access->pc)
        return 0;
    bool is_new;
    Stream *stream = table_take(KEYED_TABLE(tables->streams, values[ENTRIES], &tables->clock),
                                access->pc, &is_new);
    uint64_t step = access->address - stream->last;
    stream->last = access->address;
    if (is_new || !step || ++stream->moves < (uint64_t)values[THRESHOLD])
        return 0;
    for (int i = 0; i < values[DEGREE]; i++)
        lines[i] = (access->address + step * (uint64_t)(i + 1)) >> state->line_shift;
    return values[DEGREE];
}

static uint64_t storage_bits(const int32_t *values, int ways) {
    return prefetch_queue_bits(values, ways) + (uint64_t)values[ENTRIES] * 2 * STORED_ADDRESS_BITS;
}

const Plugin prefetcher_imp_plugin = {
    .name = "imp",
    .gem5_class = "IndirectMemoryPrefetcher",
    .summary = "repeats each instruction's last step, whatever it was",
    .approximate = true,
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .functions = &(const Prefetcher){.observe = observe, .table_bytes = table_bytes},
    .storage_bits = storage_bits,
};
