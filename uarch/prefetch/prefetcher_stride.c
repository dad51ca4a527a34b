/* A table of each instruction's last address and stride, with a counter of confidence (Chen and
 * Baer, 1995). Each requestor has a table of its own, whose victims are random. */
#include "base/random.h"
#include "uarch/prefetch/prefetcher.h"

#include <stdlib.h>

enum {
    DEGREE = PREFETCH_OWN,
    DISTANCE,
    ENTRIES,
    ASSOC,
    CONFIDENCE_BITS,
    FIRST_CONFIDENCE,
    THRESHOLD,
    BY_REQUESTOR,
    BY_LINE
};

static const PluginParameter parameters[] = {
    PREFETCH_PARAMETERS_WITH(0, 0, 0, 0),
    {"degree", "degree", 4, 0, MOST_PREFETCHES, "strides fetched at once"},
    {"distance", "distance", 0, 0, 1024, "strides skipped before those"},
    {"entries", "table_entries", 64, 1, 1 << 16, "instructions in the table"},
    {"assoc", "table_assoc", 4, 1, 1024, "ways of the table"},
    {"confidence_bits", "confidence_counter_bits", 3, 1, 8, "bits of a stride's confidence"},
    {"first_confidence", "initial_confidence", 4, 0, 255, "a new entry's confidence"},
    {"threshold", "confidence_threshold", 50, 0, 100, "percent of full confidence that it needs"},
    {"by_requestor", "use_requestor_id", 1, 0, 1, "each port and prefetcher above has a table"},
    {"by_line", "use_cache_line_address", 1, 0, 1, "strides are between lines, not bytes"},
};

typedef struct Stream {
    uint64_t pc, last;
    int32_t stride, confidence;
} Stream;

typedef struct Streams {
    Random random;
    Stream entries[];
} Streams;

static size_t table_bytes(const int32_t *values) {
    return sizeof(Streams) + REQUESTORS * (size_t)values[ENTRIES] * sizeof(Stream);
}

static const char *objection(const int32_t *values) {
    int sets = values[ENTRIES] / values[ASSOC];
    bool whole = sets * values[ASSOC] == values[ENTRIES] && !(sets & (sets - 1));
    return whole ? NULL : "entries must be assoc times a power of two";
}

/* Returns NULL for an instruction that is new, having made its entry. */
static Stream *find(PrefetcherState *state, const Observation *access, uint64_t address) {
    const int32_t *values = state->values;
    Streams *streams = state->tables;
    unsigned ways = (unsigned)values[ASSOC];
    unsigned sets = (unsigned)values[ENTRIES] / ways;
    uint64_t hash = access->pc >> 1 ^ access->pc >> 1 >> __builtin_ctz(sets);
    size_t table = values[BY_REQUESTOR] ? (size_t)access->requestor : 0;
    Stream *set = streams->entries + (table * sets + (hash & (sets - 1))) * ways;
    uint64_t way = 0;
    for (; way < ways && set[way].pc; way++)
        if (set[way].pc == access->pc)
            return &set[way];
    if (way == ways)
        way = random_below(&streams->random, ways);
    int full = (1 << values[CONFIDENCE_BITS]) - 1;
    set[way] = (Stream){access->pc, address, 0, MIN(values[FIRST_CONFIDENCE], full)};
    return NULL;
}

static int observe(PrefetcherState *state, const Observation *access, uint64_t *lines) {
    const int32_t *values = state->values;
    int64_t line_size = 1 << state->line_shift;
    uint64_t address = access->address & (uint64_t)(values[BY_LINE] ? -line_size : -1);
    Stream *stream = access->pc ? find(state, access, address) : NULL;
    if (!stream || (values[BY_LINE] && address == stream->last))
        return 0;
    int32_t stride = (int32_t)(address - stream->last);
    int full = (1 << values[CONFIDENCE_BITS]) - 1;
    stream->last = address;
    stream->confidence = CLAMP(stream->confidence + (stride == stream->stride ? 1 : -1), 0, full);
    if (100 * stream->confidence < values[THRESHOLD] * full) {
        stream->stride = stride;
        return 0;
    }
    int64_t step = stream->stride;
    if (llabs(step) < line_size)
        step = step < 0 ? -line_size : line_size;
    for (int i = 0; i < values[DEGREE]; i++)
        lines[i] = (address + (uint64_t)(step * (values[DISTANCE] + 1 + i))) >> state->line_shift;
    return values[DEGREE];
}

static uint64_t storage_bits(const int32_t *values, int ways) {
    enum { STRIDE_BITS = 16 };
    int entry = 2 * STORED_ADDRESS_BITS + STRIDE_BITS + values[CONFIDENCE_BITS];
    return prefetch_queue_bits(values, ways) + (uint64_t)(values[ENTRIES] * entry);
}

const Plugin prefetcher_stride_plugin = {
    .name = "stride",
    .gem5_class = "StridePrefetcher",
    .summary = "follows each instruction's stride",
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .gem5_fixed = PREFETCH_GEM5_FIXED
    "; table_indexing_policy.type=StridePrefetcherHashedSetAssociative"
    "; table_indexing_policy.assoc; table_indexing_policy.entry_size; table_indexing_policy.size"
    "; table_replacement_policy.type=RandomRP",
    .functions = &(const Prefetcher){.observe = observe, .table_bytes = table_bytes},
    .objection = objection,
    .storage_bits = storage_bits,
};
