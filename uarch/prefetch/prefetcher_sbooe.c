/* Sandbox prefetching with a regard for timeliness (Brown and Pugsley, 2015). Each offset scores
 * for every recent access that would have fetched this line in time. Scores never decay. */
#include "uarch/prefetch/prefetcher.h"

enum { OFFSETS = PREFETCH_OWN, RECENT, THRESHOLD, DELAY };
enum { MOST_OFFSETS = 64, BUCKETS = 1 << 15 };

static const PluginParameter parameters[] = {
    PREFETCH_PARAMETERS,
    {"offsets", "sequential_prefetchers", 9, 1, MOST_OFFSETS, "offsets that compete, from -1 up"},
    {"recent", "sandbox_entries", 1024, 1, 1 << 14, "accesses that it remembers"},
    {"threshold", "score_threshold_pct", 25, 0, 100,
     "the score that it needs, in percent of those"},
    {"delay", NULL, 100, 0, 1 << 16, "cycles that a prefetch is taken to need"},
};

typedef struct Sandbox {
    uint64_t scores[MOST_OFFSETS];
    int best;
    uint64_t oldest, timely, next; /* accesses from `oldest` to before `timely` are in `counts` */
    uint16_t counts[BUCKETS];
    struct {
        uint64_t line;
        Cycle cycle;
    } recent[];
} Sandbox;

static size_t table_bytes(const int32_t *values) {
    return sizeof(Sandbox) + (size_t)values[RECENT] * sizeof *(Sandbox){0}.recent;
}

static uint16_t *count_of(Sandbox *sandbox, uint64_t line) {
    return &sandbox->counts[line * 0x9e3779b97f4a7c15U >> 49];
}

static int habit(const PrefetcherState *state, uint64_t line, uint64_t *lines) {
    const Sandbox *box = state->tables;
    uint64_t size = (uint64_t)state->values[RECENT];
    lines[0] = line + (uint64_t)box->best - 1;
    return 100 * box->scores[box->best] > size * (uint64_t)state->values[THRESHOLD];
}

static int observe(PrefetcherState *state, const Observation *access, uint64_t *lines) {
    const int32_t *values = state->values;
    Sandbox *box = state->tables;
    uint64_t line = access->address >> state->line_shift, size = (uint64_t)values[RECENT];
    while (box->timely < box->next &&
           (box->recent[box->timely % size].cycle + values[DELAY] <= access->cycle ||
            box->next - box->timely == size))
        ++*count_of(box, box->recent[box->timely++ % size].line);
    for (int i = 0; i < values[OFFSETS]; i++) {
        box->scores[i] += *count_of(box, line + 1 - (uint64_t)i);
        box->best = box->scores[i] > box->scores[box->best] ? i : box->best;
    }
    if (box->next - box->oldest == size)
        --*count_of(box, box->recent[box->oldest++ % size].line);
    box->recent[box->next % size].line = line;
    box->recent[box->next++ % size].cycle = access->cycle;
    return habit(state, line, lines);
}

static uint64_t storage_bits(const int32_t *values, int ways) {
    return prefetch_queue_bits(values, ways) +
           (uint64_t)values[OFFSETS] * (uint64_t)values[RECENT] * STORED_ADDRESS_BITS;
}

const Plugin prefetcher_sbooe_plugin = {
    .name = "sbooe",
    .gem5_class = "SBOOEPrefetcher",
    .summary = "keeps to the small offset that has most often been timely",
    .approximate = true,
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .functions =
        &(const Prefetcher){.observe = observe, .habit = habit, .table_bytes = table_bytes},
    .storage_bits = storage_bits,
};
