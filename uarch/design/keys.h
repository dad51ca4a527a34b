/* The table of every key, for this folder alone. */
#pragma once
#include "uarch/design/machine.h"

typedef enum ValueType {
    VALUE_COUNT,  /* of something of which more is faster */
    VALUE_BITS,   /* any other number */
    VALUE_CYCLES, /* of which more is slower */
    VALUE_BYTES,
    VALUE_TIME,
    VALUE_CLOCK,
    VALUE_SWITCH,
    VALUE_SQUASH_WIDTH, /* a count, or "unlimited" for 0 */
    VALUE_UNIT_CYCLES,  /* cycles, or "yes" for USUAL_LATENCY */
    VALUE_PREDICTOR,
    VALUE_POLICY,
    VALUE_PREFETCHERS, /* each one's number plus 1, in PREFETCHER_BITS from the lowest */
    VALUE_DRAM_KIND,
    VALUE_GEM5,
    VALUE_CORE_MODEL,
    VALUE_CLUSIVITY,
    VALUE_MAPPING,
    VALUE_PAGE_POLICY,
    VALUE_SCHEDULER,
    VALUE_TYPES
} ValueType;

enum { PREFETCHER_BITS = 7, USUAL_LATENCY = -1, NO_FIELD = -1, LONGEST_KEY = 63 };
typedef enum CoreModel { MODEL_AUTO, MODEL_CYCLE } CoreModel;

typedef struct Key {
    const char *name, *gem5_name, *meaning;
    ValueType type;
    int32_t least, most;
    int32_t usual;
    int32_t offset; /* of a basic key in Design, and of a further one in Machine, or NO_FIELD */
} Key;

/* A run of keys. */
typedef struct KeySpan {
    size_t first, end;
} KeySpan;

/* A key that chooses plugins, and where the keys of each one's parameters begin. */
typedef struct PluginKeys {
    PluginKind kind;
    size_t choice, first[MAX_PLUGINS];
} PluginKeys;

typedef struct CacheKeys {
    size_t size, assoc, latency;
    KeySpan fields;
    PluginKeys policy, prefetcher;
} CacheKeys;

/* Those by class are for OPCLASS_NONE + 1 onwards: add the class. */
typedef struct UnitKeys {
    size_t queue, count, by_class;
} UnitKeys;

typedef struct QueueKeys {
    size_t entries, copies;
} QueueKeys;

typedef struct KeyTable {
    size_t count;
    Key keys[MAX_DESIGN_KEYS];
    size_t gem5, model, dram_kind, latency_by_class, pipelined_by_class;
    KeySpan pipeline, branch, btb, indirect, buses[BUS_IDS], dram, controller, pool;
    PluginKeys predictor, btb_policy;
    CacheKeys caches[CACHE_IDS];
    QueueKeys queues[MAX_ISSUE_QUEUES];
    UnitKeys units[MAX_UNIT_GROUPS];
} KeyTable;

const KeyTable *key_table(void);
const Key *key_at(size_t index);

/* A basic key's number. */
#define BASIC_KEY(field)                                                                           \
    ((offsetof(Design, field) - offsetof(Design, fetch_width)) / sizeof(int32_t))

/* The further key of a field of Machine. */
size_t key_of_field(size_t offset);
#define MACHINE_KEY(field) key_of_field(offsetof(Machine, field))
#define CACHE_KEY(id, field)                                                                       \
    key_of_field(offsetof(Machine, caches) + (id) * sizeof(CacheSpec) + offsetof(CacheSpec, field))

static inline int32_t *machine_field(Machine *machine, const Key *key) {
    return (int32_t *)((char *)machine + key->offset);
}

/* As design_resolve_for, for a design whose values are in range and may yet be refused. */
bool machine_build(const Design *design, Isa isa, Machine *machine, Error *error);
bool designs_resolve_alike(const Design *a, const Design *b, Isa isa);

/* The values that either core takes. */
KeyRange key_whole_range(size_t index);
bool key_check_range(size_t index, int32_t value, Error *error);

static inline int32_t design_get_or(const Design *design, size_t key, int32_t otherwise) {
    int32_t value = design_get(design, key);
    return value == KEY_UNSET ? otherwise : value;
}
