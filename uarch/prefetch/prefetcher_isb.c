/* The irregular stream buffer (Jain and Lin, MICRO 2013). Lines that one instruction visits in turn
 * get consecutive structural addresses, and the next structural addresses are fetched. */
#include "uarch/prefetch/keyed_table.h"
#include "uarch/prefetch/prefetcher.h"

enum { DEGREE = PREFETCH_OWN, ENTRIES };
enum { INSTRUCTIONS = 128, GROUP = 16, CHUNK = 256, SUREST = 3 };

static const PluginParameter parameters[] = {
    PREFETCH_PARAMETERS,
    {"degree", "degree", 4, 1, GROUP, "lines fetched at once"},
    {"entries", "address_map_cache_entries", 128, 16, 1 << 15, "groups of 16 in each of its maps"},
};

typedef struct Visitor {
    TableKey key;
    uint64_t last;
} Visitor;

typedef struct Mapping {
    uint64_t to : 62, confidence : 2;
} Mapping;

typedef struct Group {
    TableKey key;
    Mapping mappings[GROUP];
} Group;

typedef struct Tables {
    uint64_t clock, next_chunk;
    Visitor visitors[INSTRUCTIONS];
    Group groups[]; /* from lines to structural addresses, and then back */
} Tables;

static size_t table_bytes(const int32_t *values) {
    return sizeof(Tables) + 2 * (size_t)values[ENTRIES] * sizeof(Group);
}

static KeyedTable map(const PrefetcherState *state, bool back) {
    Tables *tables = state->tables;
    Group *groups = tables->groups + (back ? state->values[ENTRIES] : 0);
    return KEYED_TABLE(groups, state->values[ENTRIES], &tables->clock);
}

static Mapping *mapping_of(KeyedTable table, uint64_t from) {
    return &((Group *)table_take(table, from / GROUP, NULL))->mappings[from % GROUP];
}

static void place(const PrefetcherState *state, Mapping *mapping, uint64_t line, uint64_t at) {
    *mapping = (Mapping){at, 1};
    *mapping_of(map(state, true), at) = (Mapping){line, 1};
}

static void link_lines(const PrefetcherState *state, uint64_t before, uint64_t line) {
    Tables *tables = state->tables;
    Mapping *first = mapping_of(map(state, false), before);
    Mapping *second = mapping_of(map(state, false), line);
    bool both_known = first->confidence && second->confidence;
    if (!first->confidence)
        place(state, first, before, tables->next_chunk++ * CHUNK);
    uint64_t next = (uint64_t)first->to + 1;
    if (both_known && second->to == next)
        second->confidence += second->confidence < SUREST;
    else if (both_known && second->confidence > 1)
        second->confidence--;
    else
        place(state, second, line, next);
}

static int observe(PrefetcherState *state, const Observation *access, uint64_t *lines) {
    Tables *tables = state->tables;
    if (!access->pc)
        return 0;
    uint64_t line = access->address >> state->line_shift;
    bool is_new;
    Visitor *visitor = table_take(KEYED_TABLE(tables->visitors, INSTRUCTIONS, &tables->clock),
                                  access->pc, &is_new);
    if (!is_new)
        link_lines(state, visitor->last, line);
    visitor->last = line;

    const Group *known = table_find(map(state, false), line / GROUP);
    Mapping here = known ? known->mappings[line % GROUP] : (Mapping){0};
    const Group *stream = here.confidence ? table_find(map(state, true), here.to / GROUP) : NULL;
    int count = 0, first = (int)(here.to % GROUP) + 1;
    for (int at = first; stream && at < MIN(first + state->values[DEGREE], GROUP); at++)
        if (stream->mappings[at].confidence)
            lines[count++] = stream->mappings[at].to;
    return count;
}

static uint64_t storage_bits(const int32_t *values, int ways) {
    uint64_t addresses = 2 * (INSTRUCTIONS + (uint64_t)values[ENTRIES] * (GROUP + 1));
    return prefetch_queue_bits(values, ways) + addresses * STORED_ADDRESS_BITS;
}

const Plugin prefetcher_isb_plugin = {
    .name = "isb",
    .gem5_class = "IrregularStreamBufferPrefetcher",
    .summary = "fetches the lines that an instruction visited next the last time",
    .approximate = true,
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .functions = &(const Prefetcher){.observe = observe, .table_bytes = table_bytes},
    .storage_bits = storage_bits,
};
