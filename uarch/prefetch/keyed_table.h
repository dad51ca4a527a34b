/* A prefetcher's table: sets of entries that are found by a key and replaced by age. Each entry is
 * a struct that begins with a TableKey. Zeroed memory is an empty table. */
#pragma once
#include "base/util.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum { TABLE_WAYS = 8 };

typedef struct TableKey {
    uint64_t key, used; /* `used` is 0 if the entry is free */
} TableKey;

typedef struct KeyedTable {
    void *entries;
    size_t count, entry_bytes;
    uint64_t *clock;
} KeyedTable;

#define KEYED_TABLE(entries, count, clock)                                                         \
    ((KeyedTable){entries, (size_t)(count), sizeof *(entries), clock})

/* The key's entry, or else the one that it would replace. */
static inline TableKey *table_place(KeyedTable table, uint64_t key) {
    size_t ways = MIN(table.count, (size_t)TABLE_WAYS);
    size_t set = (key * 0x9e3779b97f4a7c15U >> 32) * (table.count / ways) >> 32;
    char *first = (char *)table.entries + set * ways * table.entry_bytes;
    TableKey *oldest = (TableKey *)first;
    for (size_t way = 0; way < ways; way++) {
        TableKey *entry = (TableKey *)(first + way * table.entry_bytes);
        if (entry->key == key && entry->used)
            return entry;
        oldest = entry->used < oldest->used ? entry : oldest;
    }
    return oldest;
}

/* NULL if it is absent. Its age does not change. */
static inline void *table_find(KeyedTable table, uint64_t key) {
    TableKey *entry = table_place(table, key);
    return entry->key == key && entry->used ? entry : NULL;
}

/* A new entry is zeroed. `is_new` may be NULL. */
static inline void *table_take(KeyedTable table, uint64_t key, bool *is_new) {
    TableKey *entry = table_place(table, key);
    bool absent = entry->key != key || !entry->used;
    if (absent)
        memset(entry, 0, table.entry_bytes);
    if (is_new)
        *is_new = absent;
    *entry = (TableKey){key, ++*table.clock};
    return entry;
}
