/* Best-offset prefetching (Michaud, HPCA 2016). Each access tries one offset, which scores if the
 * line that far back was requested recently, yet long enough ago for a prefetch to be timely. The
 * paper also notes prefetched lines as they arrive; in gem5 that never fires, so nor does it here.
 */
#include "uarch/prefetch/prefetcher.h"

#include <string.h>

enum {
    DEGREE = PREFETCH_OWN,
    OFFSETS,
    NEGATIVE,
    WINNING_SCORE,
    BAD_SCORE,
    ROUNDS,
    RECENT,
    TAG_BITS,
    DELAYED,
    DELAY_QUEUE,
    DELAY
};

enum { MOST_OFFSETS = 256, MOST_DELAYED = 256 };

static const PluginParameter parameters[] = {
    PREFETCH_PARAMETERS_WITH(1, 0, 1, 0),
    {"degree", "degree", 1, 1, MOST_PREFETCHES, "multiples of the offset fetched at once"},
    {"offsets", "offset_list_size", 46, 1, MOST_OFFSETS, "offsets that compete"},
    {"negative", "negative_offsets_enable", 1, 0, 1, "every other offset is negative"},
    {"winning_score", "score_max", 31, 1, 1 << 16, "the score that ends a contest"},
    {"bad_score", "bad_score", 10, 0, 1 << 16, "a best score this low stops prefetching"},
    {"rounds", "round_max", 100, 1, 1 << 16, "tries of each offset that end a contest"},
    {"recent", "rr_size", 64, 1, 1 << 16, "recent requests remembered"},
    {"tag_bits", "tag_bits", 12, 1, 31, "bits kept of each"},
    {"delayed", "delay_queue_enable", 1, 0, 1, "a request counts only after a delay"},
    {"delay_queue", "delay_queue_size", 15, 0, MOST_DELAYED, "requests that can wait for that"},
    {"delay", "delay_queue_cycles", 60, 0, 1 << 16, "the delay, in cycles"},
};

typedef struct Delayed {
    uint64_t line;
    Cycle due;
} Delayed;

typedef struct Contest {
    int offsets[MOST_OFFSETS], scores[MOST_OFFSETS];
    int next, round, leader, best_score;
    int offset; /* the last winner, or 0 for no prefetching */
    unsigned delayed_first, delayed_end;
    Delayed delayed[MOST_DELAYED];
    uint32_t recent[];
} Contest;

static size_t table_bytes(const int32_t *values) {
    return sizeof(Contest) + (size_t)values[RECENT] * sizeof(uint32_t);
}

static const char *objection(const int32_t *values) {
    return values[RECENT] & (values[RECENT] - 1) ? "recent must be a power of two" : NULL;
}

/* The numbers with no prime factor above 5. */
static void list_offsets(Contest *contest, const int32_t *values) {
    for (int count = 0, offset = 1; count < values[OFFSETS]; offset++) {
        int rest = offset;
        for (int factor = 2; factor <= 5; factor++)
            while (rest % factor == 0)
                rest /= factor;
        if (rest == 1)
            contest->offsets[count++] = offset;
        if (rest == 1 && values[NEGATIVE])
            contest->offsets[count++] = -offset;
    }
}

static uint32_t *recent_slot(Contest *contest, const int32_t *values, uint64_t line) {
    unsigned size = (unsigned)values[RECENT];
    return &contest->recent[(line ^ line >> __builtin_ctz(size)) & (size - 1)];
}

static uint32_t tag_of(const int32_t *values, uint64_t line) {
    return (uint32_t)line & ((1U << values[TAG_BITS]) - 1);
}

static void remember(Contest *contest, const int32_t *values, uint64_t line, Cycle cycle) {
    for (; contest->delayed_first != contest->delayed_end; contest->delayed_first++) {
        const Delayed *oldest = &contest->delayed[contest->delayed_first % MOST_DELAYED];
        if (oldest->due > cycle)
            break;
        *recent_slot(contest, values, oldest->line) = tag_of(values, oldest->line);
    }
    if (!values[DELAYED])
        *recent_slot(contest, values, line) = tag_of(values, line);
    else if (contest->delayed_end - contest->delayed_first < (unsigned)values[DELAY_QUEUE])
        contest->delayed[contest->delayed_end++ % MOST_DELAYED] =
            (Delayed){line, cycle + values[DELAY]};
}

static void try_offset(Contest *contest, const int32_t *values, uint64_t line) {
    uint64_t base = line - (uint64_t)contest->offsets[contest->next];
    if (*recent_slot(contest, values, base) == tag_of(values, base) &&
        ++contest->scores[contest->next] > contest->best_score) {
        contest->best_score = contest->scores[contest->next];
        contest->leader = contest->offsets[contest->next];
    }
    if (++contest->next == values[OFFSETS]) {
        contest->next = 0;
        contest->round++;
    }
    if (contest->best_score < values[WINNING_SCORE] && contest->round < values[ROUNDS])
        return;
    contest->offset = contest->best_score > values[BAD_SCORE] ? contest->leader : 0;
    contest->round = contest->best_score = 0;
    memset(contest->scores, 0, sizeof contest->scores);
}

static int habit(const PrefetcherState *state, uint64_t line, uint64_t *lines) {
    const Contest *contest = state->tables;
    int count = contest->offset ? state->values[DEGREE] : 0;
    for (int i = 0; i < count; i++)
        lines[i] = line + (uint64_t)((int64_t)contest->offset * (i + 1));
    return count;
}

static int observe(PrefetcherState *state, const Observation *access, uint64_t *lines) {
    Contest *contest = state->tables;
    uint64_t line = access->address >> state->line_shift;
    if (!contest->offsets[0])
        list_offsets(contest, state->values);
    remember(contest, state->values, line, access->cycle);
    try_offset(contest, state->values, line);
    return habit(state, line, lines);
}

static uint64_t storage_bits(const int32_t *values, int ways) {
    int score_bits = 32 - __builtin_clz((unsigned)values[WINNING_SCORE]);
    int tables = values[RECENT] * values[TAG_BITS] + values[OFFSETS] * score_bits +
                 values[DELAY_QUEUE] * STORED_ADDRESS_BITS;
    return prefetch_queue_bits(values, ways) + (uint64_t)tables;
}

const Plugin prefetcher_bop_plugin = {
    .name = "bop",
    .gem5_class = "BOPPrefetcher",
    .summary = "learns the one offset that would most often have been timely",
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .gem5_fixed = PREFETCH_GEM5_FIXED,
    .functions =
        &(const Prefetcher){.observe = observe, .habit = habit, .table_bytes = table_bytes},
    .objection = objection,
    .storage_bits = storage_bits,
};
