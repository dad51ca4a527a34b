/* The classic caches, with their prefetchers and the crossbars between them. */
#include "base/util.h"
#include "uarch/design/gem5/reading.h"

#include <string.h>

static const char fixed[] =
    "type=Cache|NoncoherentCache; tags.indexing_policy.type=SetAssociative|TaggedSetAssociative; "
    "addr_ranges; max_miss_count; warmup_percentage; move_contractions; replace_expansions; "
    "prefetch_on_access; prefetch_on_pf_hit; tags.type=BaseSetAssoc; tags.assoc; tags.size; "
    "tags.block_size; tags.entry_size; tags.replacement_policy; tags.sequential_access; "
    "tags.tag_latency; tags.data_latency; tags.warmup_percentage; tags.indexing_policy.assoc; "
    "tags.indexing_policy.size; tags.indexing_policy.entry_size";

/* Older caches choose when their prefetchers hear of hits, and strides were once between bytes. */
static void read_older_forms(Reading *reading, const char *cache, const char *section, size_t first,
                             const Plugin *plugin) {
    const Ini *ini = &reading->ini;
    for (size_t i = 0; i < plugin->parameter_count; i++) {
        const char *name = plugin->parameters[i].gem5_name ? plugin->parameters[i].gem5_name : "";
        bool absent = !ini_value(ini, section, name);
        if (absent && !strcmp(name, "use_cache_line_address"))
            reading_set(reading, section, first + i, false);
        if (!strncmp(name, "prefetch_on_", strlen("prefetch_on_")) &&
            ini_value(ini, cache, "prefetch_on_access"))
            reading_set(reading, cache, first + i,
                        reading_number(reading, cache, name, 0) ||
                            reading_number(reading, section, name, 0));
    }
}

static void read_prefetchers(Reading *reading, const char *cache, const PluginKeys *keys) {
    const char *own = reading_object(reading, cache, "prefetcher");
    const char *type = ini_value(&reading->ini, own, "type");
    bool several = type && !strcmp(type, "MultiPrefetcher");
    const char *list = several ? ini_value(&reading->ini, own, "prefetchers") : own;
    int32_t packed = 0;
    int count = 0;
    uint64_t seen = 0;
    for (const char *section; (section = reading_next_object(reading, &list));) {
        size_t index = 0;
        if (!reading_find_plugin(reading, section, PLUGIN_PREFETCHER, &index) ||
            count == MAX_PREFETCHERS || seen >> index & 1) {
            reading_report_object(reading, section, "no prefetcher");
            continue;
        }
        seen |= (uint64_t)1 << index;
        packed |= (int32_t)(index + 1) << PREFETCHER_BITS * count++;
        reading_put(reading, keys->choice, packed);
        reading_plugin(reading, section, keys, index);
        read_older_forms(reading, cache, section, keys->first[index],
                         plugin_at(PLUGIN_PREFETCHER, index));
    }
}

/* The core table is preferred, so that gem5 24.0's usual system needs no further key. */
static void read_into_core_table(Reading *reading, const char *section, CacheId id) {
    static const struct {
        CacheId id;
        const char *name;
        size_t key;
    } basics[] = {
        {CACHE_L1I, "data_latency", BASIC_KEY(core.l1i_latency)},
        {CACHE_L1I, "mshrs", BASIC_KEY(core.l1i_mshrs)},
        {CACHE_L1D, "data_latency", BASIC_KEY(core.l1d_latency)},
        {CACHE_L1D, "mshrs", BASIC_KEY(core.l1d_mshrs)},
        {CACHE_L1D, "tgts_per_mshr", BASIC_KEY(core.mshr_targets)},
        {CACHE_L2, "data_latency", BASIC_KEY(core.l2_latency)},
        {CACHE_L2, "mshrs", BASIC_KEY(core.l2_mshrs)},
    };
    for (size_t i = 0; i < COUNT_OF(basics); i++) {
        int32_t value = (int32_t)reading_number(reading, section, basics[i].name, 0);
        KeyRange range = design_key_range(basics[i].key);
        if (basics[i].id == id && value >= range.least && value <= range.most)
            reading_put(reading, basics[i].key, value);
    }
}

static void read_cache(Reading *reading, const Hop *hop, CacheId id) {
    const CacheKeys *keys = &key_table()->caches[id];
    const char *section = hop->section;
    uint64_t size = reading_number(reading, section, "size", 0);
    if (!size || !reading_map(reading, section, "assoc", keys->assoc)) {
        reading_fail(reading, "[%.100s] has no %s", section, size ? "assoc" : "size");
        return;
    }
    reading_set(reading, section, keys->size, (int64_t)size * hop->peers);
    if (hop->peers > 1)
        reading_report(reading, section, "one cache as large as all", "one of %d banks",
                       hop->peers);
    if (reading_machine(reading)->gem5 == 24)
        read_into_core_table(reading, section, id);
    if (reading_number(reading, section, "data_latency", 0))
        reading_map(reading, section, "data_latency", keys->latency);
    reading_map_span(reading, section, keys->fields);
    reading_map_clock(reading, section, CACHE_KEY(id, clock));
    reading_policy(reading, reading_object(reading, section, "replacement_policy"), &keys->policy);
    read_prefetchers(reading, section, &keys->prefetcher);
    reading_audit(reading, section, fixed);
}

static size_t bus_key(BusId id, size_t field) {
    return key_of_field(offsetof(Machine, buses) + id * sizeof(BusSpec) + field);
}

/* With no crossbar, two ports are joined at no cost. */
static void read_bus(Reading *reading, const char *section, BusId id) {
    KeySpan span = key_table()->buses[id];
    if (!ini_section(&reading->ini, ini_value(&reading->ini, section, "snoop_filter")))
        reading_set(reading, section, bus_key(id, offsetof(BusSpec, snoop_filter_latency)), 0);
    for (size_t key = span.first; !section && key < span.end; key++)
        if (key_at(key)->gem5_name)
            reading_set(reading, NULL, key,
                        key_at(key)->type == VALUE_BYTES ? key_at(key)->most : 0);
    reading_map_span(reading, section, span);
    reading_map_clock(reading, section, bus_key(id, offsetof(BusSpec, clock)));
    reading_audit(reading, section,
                  "type=CoherentXBar|NoncoherentXBar; "
                  "default; use_default_range; max_outstanding_snoops; max_routing_table_size; "
                  "point_of_coherency; point_of_unification; snoop_filter.max_capacity");
}

static bool on_route(const Route *route, const char *section) {
    for (int i = 0; i < route->count; i++)
        if (route->hops[i].section == section)
            return true;
    return false;
}

static void pass_by(Reading *reading, const char *section) {
    const char *type = ini_value(&reading->ini, section, "type");
    if (!type || !strstr(type, "Monitor"))
        reading_report_object(reading, section, "absent");
}

/* A first cache that the other port does not reach is an L1. Returns the hop after it. */
static int read_first_level(Reading *reading, const Route *route, const Route *other, CacheId id) {
    int at = 0;
    while (at < route->count && route->hops[at].kind != HOP_CACHE)
        at++;
    if (at == route->count || on_route(other, route->hops[at].section)) {
        reading_put(reading, key_table()->caches[id].size, 0);
        return 0;
    }
    for (int i = 0; i < at; i++)
        pass_by(reading, route->hops[i].section);
    read_cache(reading, &route->hops[at], id);
    return at + 1;
}

void read_caches(Reading *reading) {
    const Route *code = &reading->system.code;
    const Route *data = &reading->system.data;
    int in_code = read_first_level(reading, code, data, CACHE_L1I);
    bool any_shared = false;
    for (int i = in_code; i < code->count; i++)
        if (!on_route(data, code->hops[i].section))
            pass_by(reading, code->hops[i].section);
        else
            any_shared |= code->hops[i].kind == HOP_CACHE;
    reading_put(reading, BASIC_KEY(l2.size), 0);
    CacheId next = CACHE_L2;
    const char *bus = NULL;
    for (int i = read_first_level(reading, data, code, CACHE_L1D); i < data->count; i++) {
        const Hop *hop = &data->hops[i];
        bool shared = on_route(code, hop->section);
        if (hop->kind == HOP_CACHE && next < CACHE_IDS && (shared || !any_shared)) {
            if (!shared)
                reading_report(reading, hop->section, "holding code too", "a cache of data alone");
            read_cache(reading, hop, next);
            read_bus(reading, bus, next++ == CACHE_L2 ? BUS_L2 : BUS_L3);
            bus = NULL;
        } else if (hop->kind == HOP_CROSSBAR) {
            if (bus)
                pass_by(reading, bus);
            bus = hop->section;
        } else if (hop->kind != HOP_MEMORY) {
            pass_by(reading, hop->section);
        }
    }
    read_bus(reading, bus, BUS_MEMORY);
}
