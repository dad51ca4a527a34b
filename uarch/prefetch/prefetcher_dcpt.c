/* Delta-correlating prediction tables (Grannaes et al., 2011). Each instruction keeps its last
 * deltas. Where the newest two occurred before, those that followed are played again. */
#include "uarch/prefetch/keyed_table.h"
#include "uarch/prefetch/prefetcher.h"

enum { DELTAS = PREFETCH_OWN, DELTA_BITS, IGNORED_BITS, ENTRIES };
enum { MOST_DELTAS = 64 };

static const PluginParameter parameters[] = {
    PREFETCH_PARAMETERS,
    {"deltas", "dcpt.deltas_per_entry", 20, 3, MOST_DELTAS, "deltas that an instruction keeps"},
    {"delta_bits", "dcpt.delta_bits", 12, 2, 31, "bits of a delta, in bytes"},
    {"ignored_bits", "dcpt.delta_mask_bits", 8, 0, 30, "low bits that matching ignores"},
    {"entries", "dcpt.table_entries", 128, 1, 1 << 16, "instructions in the table"},
};

typedef struct History {
    TableKey key;
    uint64_t last;
    int32_t deltas[MOST_DELTAS]; /* the oldest first; 0 is one too long to keep */
} History;

typedef struct Tables {
    uint64_t clock;
    History histories[];
} Tables;

static size_t table_bytes(const int32_t *values) {
    return sizeof(Tables) + (size_t)values[ENTRIES] * sizeof(History);
}

static int replay(const int32_t *values, const History *history, int line_shift, uint64_t *lines) {
    const int32_t *deltas = history->deltas, *pair = deltas + values[DELTAS] - 2;
    if (!pair[0] || !pair[1])
        return 0;
    int shift = values[IGNORED_BITS], count = 0;
    while (deltas < pair && ((deltas[0] ^ pair[0]) >> shift || (deltas[1] ^ pair[1]) >> shift))
        deltas++;
    uint64_t address = history->last;
    for (; deltas < pair; deltas++) {
        address += (uint64_t)(int64_t)deltas[2];
        lines[count++] = address >> line_shift;
    }
    return count;
}

static int observe(PrefetcherState *state, const Observation *access, uint64_t *lines) {
    const int32_t *values = state->values;
    Tables *tables = state->tables;
    if (!access->pc)
        return 0;
    bool is_new;
    History *history = table_take(KEYED_TABLE(tables->histories, values[ENTRIES], &tables->clock),
                                  access->pc, &is_new);
    int64_t delta = (int64_t)(access->address - history->last);
    int64_t limit = (int64_t)1 << (values[DELTA_BITS] - 1);
    history->last = access->address;
    if (!is_new && delta) {
        memmove(history->deltas, history->deltas + 1,
                (size_t)(values[DELTAS] - 1) * sizeof(int32_t));
        history->deltas[values[DELTAS] - 1] = delta >= -limit && delta < limit ? (int32_t)delta : 0;
    }
    return replay(values, history, state->line_shift, lines);
}

static uint64_t storage_bits(const int32_t *values, int ways) {
    int entry = 2 * STORED_ADDRESS_BITS + values[DELTAS] * values[DELTA_BITS];
    return prefetch_queue_bits(values, ways) + (uint64_t)values[ENTRIES] * (uint64_t)entry;
}

const Plugin prefetcher_dcpt_plugin = {
    .name = "dcpt",
    .gem5_class = "DCPTPrefetcher",
    .summary = "replays the deltas that followed an instruction's last two",
    .approximate = true,
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .functions = &(const Prefetcher){.observe = observe, .table_bytes = table_bytes},
    .storage_bits = storage_bits,
};
