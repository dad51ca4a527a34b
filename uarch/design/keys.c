#include "uarch/design/keys.h"

#include "base/util.h"

#include <pthread.h>
#include <stdio.h>

enum {
    KIB = 1 << 10,
    MIB = 1 << 20,
    MAX_WAYS = 512,
    MAX_TLB_ENTRIES = 1 << 16,
    MAX_OP_CYCLES = 250
};

// clang-format off
#define BASIC(field, type, least, most, meaning) \
    {#field, NULL, meaning, type, least, most, 0, offsetof(Design, field)}
/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names of fields */
#define BASIC_CACHE(cache, most) \
    BASIC(cache.size, VALUE_BYTES, 1, most, "bytes; 0 is no cache"), \
    BASIC(cache.assoc, VALUE_COUNT, 1, MAX_WAYS, "ways")
#define BASIC_TLB(tlb) \
    BASIC(tlb.entries, VALUE_COUNT, 0, MAX_TLB_ENTRIES, "entries; with 0, translation is free"), \
    BASIC(tlb.assoc, VALUE_COUNT, 1, MAX_WAYS, "ways")
/* NOLINTEND(bugprone-macro-parentheses) */
#define CORE_TYPE(name, kind) \
    (BASIC_KEY(core.name) == BASIC_KEY(core.squash_width) ? VALUE_SQUASH_WIDTH \
     : (kind) == CORE_SWITCH ? VALUE_SWITCH \
     : (kind) == CORE_LATENCY ? VALUE_CYCLES \
     : (kind) == CORE_SIZE ? VALUE_COUNT : VALUE_BITS)
#define CORE_KEY(name, kind, usual, least, most, meaning) \
    BASIC(core.name, CORE_TYPE(name, kind), least, most, meaning),

static const Key basic_keys[] = {
    BASIC(fetch_width, VALUE_COUNT, 1, MAX_STAGE_WIDTH, "micro-ops fetched in a cycle"),
    BASIC(rob_size, VALUE_COUNT, 1, 4096, "micro-ops in flight"),
    BASIC(branch_predictor, VALUE_PREDICTOR, 0, PREDICTOR_KINDS - 1, "predicts directions"),
    BASIC_CACHE(l1d, 16 * MIB), BASIC_CACHE(l1i, 16 * MIB), BASIC_CACHE(l2, 512 * MIB),
    BASIC_TLB(dtlb), BASIC_TLB(itlb),
    CORE_PARAMETERS(CORE_KEY)
};

#define FIELD(name, type, usual, least, most, gem5_name, meaning) \
    {#name, gem5_name, meaning, VALUE_##type, least, most, usual, offsetof(PART, name)},
#define PART Machine
static const Key machine_fields[] = {
    FIELD(gem5, GEM5, 24, 24, 25, NULL, "whose behaviour, where they differ: 24.0 or 25.1")
    FIELD(clock, CLOCK, 500, 10, 1000000, NULL, "the core's clock")
    FIELD(line_size, BYTES, LINE_BYTES, 16, 256, NULL, "bytes in a cache line")
};
#undef PART
#define PART PipelineSpec
static const Key pipeline_fields[] = {PIPELINE_PARAMETERS(FIELD)};
#undef PART
#define PART BranchSpec
static const Key branch_fields[] = {BRANCH_PARAMETERS(FIELD)};
#undef PART
#define PART BtbSpec
static const Key btb_fields[] = {BTB_PARAMETERS(FIELD)};
#undef PART
#define PART IndirectSpec
static const Key indirect_fields[] = {INDIRECT_PARAMETERS(FIELD)};
#undef PART
#define PART CacheSpec
static const Key cache_fields[] = {CACHE_PARAMETERS(FIELD)};
static const Key l3_shape_fields[] = {
    FIELD(size, BYTES, 0, 0, 1024 * MIB, NULL, "bytes; 0 is no cache")
    FIELD(assoc, COUNT, 16, 1, MAX_WAYS, NULL, "ways")
};
#undef PART
#define PART BusSpec
static const Key bus_fields[] = {BUS_PARAMETERS(FIELD)};
#undef PART
#define PART DramSpec
static const Key dram_fields[] = {DRAM_PARAMETERS(FIELD)};
static const Key controller_fields[] = {CONTROLLER_PARAMETERS(FIELD)};
#undef PART
// clang-format on

_Static_assert(COUNT_OF(basic_keys) == BASIC_KEYS, "BASIC_KEYS counts them");
_Static_assert(OPCLASS_COUNT <= 64, "a UnitGroup has a bit for each class");

static KeyTable table;
static char names[MAX_DESIGN_KEYS * (LONGEST_KEY + 1)];
static size_t names_used;
static pthread_once_t once = PTHREAD_ONCE_INIT;

/* Keys past the table's size all become its last, which a test notices. */
static size_t add(const char *section, Key key) {
    table.count -= table.count == MAX_DESIGN_KEYS;
    if (*section && names_used + LONGEST_KEY < sizeof names) {
        char *name = names + names_used;
        int length = snprintf(name, LONGEST_KEY + 1, "%s.%s", section, key.name);
        names_used += (size_t)MIN(length, LONGEST_KEY) + 1;
        key.name = name;
    }
    table.keys[table.count] = key;
    return table.count++;
}

static size_t add_loose(const char *section, const char *name, ValueType type, int32_t least,
                        int32_t most, const char *meaning) {
    return add(section, (Key){name, NULL, meaning, type, least, most, FOLLOWS, NO_FIELD});
}

static KeySpan add_fields(const char *section, const Key *fields, size_t count, size_t offset) {
    size_t first = table.count;
    for (size_t i = 0; i < count; i++)
        table.keys[add(section, fields[i])].offset += (int32_t)offset;
    return (KeySpan){first, table.count};
}

#define ADD_FIELDS(section, fields, offset) add_fields(section, fields, COUNT_OF(fields), offset)

static PluginKeys add_plugins(const char *owner, PluginKind kind, size_t choice) {
    PluginKeys keys = {.kind = kind, .choice = choice};
    for (size_t i = 0; i < plugin_count(kind); i++) {
        const Plugin *plugin = plugin_at(kind, i);
        char section[LONGEST_KEY];
        snprintf(section, sizeof section, "%s%s%s", owner, *owner ? "." : "", plugin->name);
        keys.first[i] = table.count;
        for (size_t p = 0; p < plugin->parameter_count; p++) {
            const PluginParameter *one = &plugin->parameters[p];
            ValueType type = one->least == 0 && one->most == 1 ? VALUE_SWITCH : VALUE_BITS;
            add(section, (Key){one->name, one->gem5_name, one->meaning, type, one->least, one->most,
                               one->usual, NO_FIELD});
        }
    }
    return keys;
}

static size_t add_policy_choice(const char *section) {
    return add_loose(section, "policy", VALUE_POLICY, 0, (int32_t)plugin_count(PLUGIN_POLICY) - 1,
                     "chooses what to replace");
}

static void add_cache(CacheId id) {
    static const size_t basic_sizes[] = {[CACHE_L1I] = BASIC_KEY(l1i.size),
                                         [CACHE_L1D] = BASIC_KEY(l1d.size),
                                         [CACHE_L2] = BASIC_KEY(l2.size)};
    CacheKeys *keys = &table.caches[id];
    const char *name = cache_name(id);
    size_t offset = offsetof(Machine, caches) + id * sizeof(CacheSpec);
    keys->size = id == CACHE_L3 ? ADD_FIELDS(name, l3_shape_fields, offset).first : basic_sizes[id];
    keys->assoc = keys->size + 1;
    keys->fields = ADD_FIELDS(name, cache_fields, offset);
    keys->latency = keys->fields.first;
    size_t policy = add_policy_choice(name);
    size_t prefetcher = add_loose(name, "prefetcher", VALUE_PREFETCHERS, 0, INT32_MAX,
                                  "one, or several joined by +");
    keys->policy = add_plugins(name, PLUGIN_POLICY, policy);
    keys->prefetcher = add_plugins(name, PLUGIN_PREFETCHER, prefetcher);
}

static size_t add_by_class(const char *section, ValueType type, int32_t least, int32_t most,
                           const char *meaning) {
#define X(id, key, gem5_name) key,
    static const char *const classes[] = {OP_CLASSES(X)};
#undef X
    size_t before = table.count - 1;
    for (int op = OPCLASS_NONE + 1; op < OPCLASS_COUNT; op++)
        add_loose(section, classes[op], type, least, most, meaning);
    return before;
}

static void add_execution(void) {
    table.latency_by_class = add_by_class("latency", VALUE_CYCLES, 1, MAX_OP_CYCLES,
                                          "cycles of this class of operation");
    table.pipelined_by_class =
        add_by_class("pipelined", VALUE_SWITCH, 0, 1, "a unit can start one in every cycle");
    table.pool.first = table.count;
    char section[16];
    for (int i = 0; i < MAX_ISSUE_QUEUES; i++) {
        snprintf(section, sizeof section, "queue%d", i + 1);
        table.queues[i].entries =
            add_loose(section, "entries", VALUE_COUNT, 1, 4096, "micro-ops waiting to issue");
        table.queues[i].copies = add_loose(section, "copies", VALUE_COUNT, 1, MAX_ISSUE_QUEUES,
                                           "queues like this one, each with its own units");
    }
    for (int i = 0; i < MAX_UNIT_GROUPS; i++) {
        snprintf(section, sizeof section, "unit%d", i + 1);
        UnitKeys *unit = &table.units[i];
        unit->queue = add_loose(section, "queue", VALUE_BITS, 1, MAX_ISSUE_QUEUES,
                                "the queue that feeds these units");
        unit->count = add_loose(section, "count", VALUE_COUNT, 0, 256, "how many there are");
        unit->by_class = add_by_class(section, VALUE_UNIT_CYCLES, USUAL_LATENCY, MAX_OP_CYCLES,
                                      "they run this class: yes, no, or its cycles");
    }
    table.pool.end = table.count;
}

static void add_branch(void) {
    table.predictor = add_plugins("", PLUGIN_PREDICTOR, BASIC_KEY(branch_predictor));
    table.branch = ADD_FIELDS("branch", branch_fields, offsetof(Machine, branch));
    table.btb = ADD_FIELDS("btb", btb_fields, offsetof(Machine, branch.btb));
    table.btb_policy = add_plugins("btb", PLUGIN_POLICY, add_policy_choice("btb"));
    table.indirect = ADD_FIELDS("indirect", indirect_fields, offsetof(Machine, branch.indirect));
}

static void add_memory(void) {
    static const char *const buses[BUS_IDS] = {"l2bus", "l3bus", "membus"};
    for (CacheId id = 0; id < CACHE_IDS; id++)
        add_cache(id);
    for (BusId id = 0; id < BUS_IDS; id++)
        table.buses[id] =
            ADD_FIELDS(buses[id], bus_fields, offsetof(Machine, buses) + id * sizeof(BusSpec));
    table.dram_kind =
        add_loose("dram", "kind", VALUE_DRAM_KIND, 0, INT32_MAX, "sets the device's keys together");
    table.controller = ADD_FIELDS("dram", controller_fields, offsetof(Machine, dram));
    table.dram = ADD_FIELDS("dram", dram_fields, offsetof(Machine, dram));
}

static void build(void) {
    ADD_FIELDS("", basic_keys, 0);
    table.gem5 = ADD_FIELDS("", machine_fields, 0).first;
    table.model = add_loose("core", "model", VALUE_CORE_MODEL, MODEL_AUTO, MODEL_CYCLE,
                            "which core runs the design");
    table.pipeline = ADD_FIELDS("core", pipeline_fields, offsetof(Machine, core));
    add_execution();
    add_branch();
    add_memory();
}

const KeyTable *key_table(void) {
    pthread_once(&once, build);
    return &table;
}

const Key *key_at(size_t index) {
    return index < BASIC_KEYS ? &basic_keys[index] : &key_table()->keys[index];
}

size_t key_of_field(size_t offset) {
    const KeyTable *all = key_table();
    size_t index = BASIC_KEYS;
    while (index + 1 < all->count && (size_t)all->keys[index].offset != offset)
        index++;
    return index;
}

KeyRange key_whole_range(size_t index) {
    const Key *key = key_at(index);
    switch (index) {
    case BASIC_KEY(branch_predictor):
        return (KeyRange){0, (int32_t)plugin_count(PLUGIN_PREDICTOR) - 1};
    case BASIC_KEY(l1d.size):
    case BASIC_KEY(l1i.size):
    case BASIC_KEY(l2.size):
    case BASIC_KEY(core.squash_width):
        return (KeyRange){0, key->most};
    case BASIC_KEY(core.fetch_queue):
    case BASIC_KEY(core.issue_queue):
    case BASIC_KEY(core.load_queue):
    case BASIC_KEY(core.store_queue):
        return (KeyRange){1, 4096};
    case BASIC_KEY(core.store_set_period):
        return (KeyRange){1, INT32_MAX};
    default:
        return (KeyRange){key->least, key->most};
    }
}

size_t design_key_count(void) {
    return key_table()->count;
}

const char *design_key(size_t index) {
    return key_at(index)->name;
}

const char *design_key_meaning(size_t index) {
    return key_at(index)->meaning;
}

KeyRange design_key_range(size_t index) {
    return (KeyRange){key_at(index)->least, key_at(index)->most};
}

const char *cache_name(CacheId cache) {
    static const char *const caches[CACHE_IDS] = {"l1i", "l1d", "l2", "l3"};
    return caches[cache];
}
