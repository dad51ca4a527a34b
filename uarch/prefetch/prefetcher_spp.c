/* Signature-path prefetching (Kim et al., MICRO 2016). A page's last steps are hashed into a
 * signature, which predicts the next step and so the next signature, until confidence runs out.
 * gem5 has two forms, which differ in how they measure confidence. */
#include "uarch/prefetch/keyed_table.h"
#include "uarch/prefetch/signature_path.h"

enum {
    FETCH_PERCENT = PREFETCH_OWN,
    GO_ON_PERCENT,
    RELATIVE,
    NEXT_LINE,
    COUNTER_BITS,
    SHIFT,
    SIGNATURE_BITS,
    PAGES
};

enum { STEPS = 4, DEEPEST = 32 };

typedef struct Page {
    TableKey key;
    uint64_t last;
    uint32_t signature;
} Page;

typedef struct Pattern {
    int16_t steps[STEPS];
    uint8_t counts[STEPS], total;
} Pattern;

typedef struct Tables {
    uint64_t clock;
    Page pages[]; /* and then a pattern for each signature */
} Tables;

static size_t table_bytes(const int32_t *values) {
    return sizeof(Tables) + (size_t)values[PAGES] * sizeof(Page) +
           (sizeof(Pattern) << values[SIGNATURE_BITS]);
}

static uint32_t extend(const int32_t *values, uint32_t signature, int step) {
    return (signature << values[SHIFT] ^ (uint32_t)step) & ((1U << values[SIGNATURE_BITS]) - 1);
}

/* A new step takes the weakest place, and weakens the others. */
static int place_of_step(Pattern *pattern, int step) {
    int weakest = 0;
    for (int i = 0; i < STEPS; i++) {
        if (pattern->steps[i] == step)
            return i;
        weakest = pattern->counts[i] < pattern->counts[weakest] ? i : weakest;
    }
    for (int i = 0; i < STEPS; i++)
        pattern->counts[i] -= pattern->counts[i] > 0;
    pattern->steps[weakest] = (int16_t)step;
    pattern->counts[weakest] = 0;
    return weakest;
}

static void learn(const int32_t *values, Pattern *pattern, int step) {
    int full = (1 << values[COUNTER_BITS]) - 1, place = place_of_step(pattern, step);
    if (values[RELATIVE] && pattern->total == full) {
        pattern->total /= 2;
        for (int i = 0; i < STEPS; i++)
            pattern->counts[i] /= 2;
    }
    pattern->total += pattern->total < full;
    pattern->counts[place] += pattern->counts[place] < full;
}

static int follow_path(const PrefetcherState *state, const Pattern *patterns, uint32_t signature,
                       uint64_t line, uint64_t *lines) {
    const int32_t *values = state->values;
    int count = 0;
    float percent = 100;
    for (int depth = 0; depth < DEEPEST && percent > (float)values[GO_ON_PERCENT]; depth++) {
        const Pattern *pattern = &patterns[signature];
        int whole = values[RELATIVE] ? pattern->total : (1 << values[COUNTER_BITS]) - 1, best = 0;
        for (int i = 0; i < STEPS; i++) {
            best = pattern->counts[i] > pattern->counts[best] ? i : best;
            if (pattern->counts[i] && 100 * pattern->counts[i] >= values[FETCH_PERCENT] * whole)
                lines[count++] = line + (uint64_t)(int64_t)pattern->steps[i];
        }
        if (!pattern->counts[best])
            break;
        float share = (float)pattern->counts[best] / (float)whole;
        percent *= values[RELATIVE] ? share * state->accuracy : MIN(share, 0.95F);
        signature = extend(values, signature, pattern->steps[best]);
        line += (uint64_t)(int64_t)pattern->steps[best];
    }
    return count;
}

static int observe(PrefetcherState *state, const Observation *access, uint64_t *lines) {
    const int32_t *values = state->values;
    Tables *tables = state->tables;
    Pattern *patterns = (Pattern *)(tables->pages + values[PAGES]);
    uint64_t line = access->address >> state->line_shift,
             page_bytes = (uint64_t)values[PREFETCH_PAGE];
    bool is_new;
    Page *page = table_take(KEYED_TABLE(tables->pages, values[PAGES], &tables->clock),
                            access->address / page_bytes, &is_new);
    int step = (int16_t)(line - page->last);
    page->last = line;
    if (is_new)
        page->signature =
            extend(values, 0, (int)(access->address % page_bytes >> state->line_shift));
    if (is_new || !step)
        return 0;
    learn(values, &patterns[page->signature], step);
    page->signature = extend(values, page->signature, step);
    int count = follow_path(state, patterns, page->signature, line, lines);
    if (!count && values[NEXT_LINE])
        lines[count++] = line + 1;
    return count;
}

uint64_t spp_storage_bits(const int32_t *values, int ways) {
    uint64_t pattern = STEPS * (7 + (uint64_t)values[COUNTER_BITS]);
    return prefetch_queue_bits(values, ways) + (pattern << values[SIGNATURE_BITS]) +
           (uint64_t)values[PAGES] * (uint64_t)(STORED_ADDRESS_BITS + values[SIGNATURE_BITS]);
}

const Prefetcher spp_functions = {.observe = observe, .table_bytes = table_bytes};

static const PluginParameter parameters[] = SPP_PARAMETERS(50, 75, 0, 3, 1024);

const Plugin prefetcher_spp_plugin = {
    .name = "spp",
    .gem5_class = "SignaturePathPrefetcher",
    .summary = "follows the likeliest path of steps within a page",
    .approximate = true,
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .functions = &spp_functions,
    .storage_bits = spp_storage_bits,
};
