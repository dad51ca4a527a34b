/* A prefetcher is a file prefetcher_NAME.c that defines `const Plugin prefetcher_NAME_plugin`,
 * whose functions are a Prefetcher. It only names addresses: prefetch_unit.h decides what it hears
 * of, and queues what it asks for. */
#pragma once
#include "base/util.h"
#include "uarch/cycle.h"
#include "uarch/design/plugin.h"

/* The parameters of a prefetcher that observes start with these, and those of any other with the
 * first four. Its own are numbered from PREFETCH_OWN. */
enum {
    PREFETCH_QUEUE,
    PREFETCH_LATENCY,
    PREFETCH_SNOOP,
    PREFETCH_SQUASH,
    PREFETCH_FILTER,
    PREFETCH_PASS_PC,
    PREFETCH_THROTTLE,
    PREFETCH_VIRTUAL,
    PREFETCH_PAGE,
    PREFETCH_ON_FETCH,
    PREFETCH_ON_DATA,
    PREFETCH_ON_READ,
    PREFETCH_ON_WRITE,
    PREFETCH_ONLY_MISSES,
    PREFETCH_ON_HIT,
    PREFETCH_ON_USE,
    PREFETCH_OWN
};

// clang-format off
/* The arguments are the defaults that differ from one prefetcher to another. */
#define PREFETCH_PARAMETERS_WITH(snoop, on_fetch, only_misses, on_hit) \
    {"queue", "queue_size", 32, 1, 1024, "prefetches waiting to be sent"}, \
    {"latency", "latency", 1, 0, 1000, "cycles before a prefetch may be sent"}, \
    {"snoop", "cache_snoop", snoop, 0, 1, "a line in the cache or on its way is not queued"}, \
    {"squash", "queue_squash", 1, 0, 1, "an access cancels a waiting prefetch of its line"}, \
    {"filter", "queue_filter", 1, 0, 1, "a line is not queued twice"}, \
    {"pass_pc", "tag_prefetch", 1, 0, 1, "a prefetch tells the next cache the access's instruction"}, \
    {"throttle", "throttle_control_percentage", 0, 0, 100, "percent of each batch that depends on accuracy"}, \
    {"virtual", "use_virtual_addresses", 0, 0, 1, "it sees virtual addresses, and crosses pages"}, \
    {"page", "page_bytes", 4096, 64, 1 << 30, "bytes of the page that it stays in"}, \
    {"on_fetch", "on_inst", on_fetch, 0, 1, "it hears of fetches"}, \
    {"on_data", "on_data", 1, 0, 1, "it hears of data accesses"}, \
    {"on_read", "on_read", 1, 0, 1, "it hears of reads"}, \
    {"on_write", "on_write", 1, 0, 1, "it hears of writes"}, \
    {"only_misses", "on_miss", only_misses, 0, 1, "overrides on_hit"}, \
    {"on_hit", "prefetch_on_access", on_hit, 0, 1, "it hears of every hit, unless on_use is set"}, \
    {"on_use", "prefetch_on_pf_hit", 1, 0, 1, "of hits it hears only the first on each line that it fetched"}
// clang-format on
#define PREFETCH_PARAMETERS PREFETCH_PARAMETERS_WITH(0, 1, 0, 0)

/* The start of a prefetcher's `gem5_fixed`. */
#define PREFETCH_GEM5_FIXED "block_size; sys; max_prefetch_requests_with_pending_translation"

/* The two ports of the CPU, then each cache's prefetchers. */
enum { REQUESTORS = 18, MOST_PREFETCHES = 256 };

typedef struct PrefetcherState {
    const int32_t *values; /* of the plugin's parameters */
    int line_shift;
    void *tables;   /* zeroed */
    float accuracy; /* the share of its prefetches so far that were used */
} PrefetcherState;

typedef struct Observation {
    uint64_t address;
    uint64_t pc; /* 0 for a writeback, which has none */
    Cycle cycle; /* of the cache's clock */
    int requestor;
    bool miss;
} Observation;

/* Every member is optional. Those that take `lines` write up to MOST_PREFETCHES numbers of lines
 * there, the most urgent first, and return their count. */
typedef struct Prefetcher {
    int (*observe)(PrefetcherState *state, const Observation *access, uint64_t *lines);
    /* What it would now ask for after a miss on any line, with no learning. Such lines may wait
     * long for their use, so a cache that is rebuilt after a jump needs them too. */
    int (*habit)(const PrefetcherState *state, uint64_t line, uint64_t *lines);
    size_t (*table_bytes)(const int32_t *values);
    void (*evicted)(PrefetcherState *state, uint64_t physical_line);
    /* A decoupled front end is going to fetch the instructions from `first` to `last`. */
    int (*follow)(PrefetcherState *state, uint64_t first, uint64_t last, uint64_t *lines);
} Prefetcher;

/* For `storage_bits`: what hardware would keep of an address, and a queue of them. */
enum { STORED_ADDRESS_BITS = 42 };

static inline uint64_t prefetch_queue_bits(const int32_t *values, int ways) {
    (void)ways;
    return (uint64_t)values[PREFETCH_QUEUE] * STORED_ADDRESS_BITS;
}
