#include "uarch/warm_list.h"

#include "base/prefetch.h"
#include "uarch/design/design.h"
#include "uarch/position.h"

#include <stdlib.h>

/* A brief is 0 for a site that has not been seen. */
enum { BRIEF_BRANCH = 1, BRIEF_STORES = 2, BRIEF_MICROOPS_SHIFT = 2 };
_Static_assert(MAX_MICROOPS << BRIEF_MICROOPS_SHIFT <= UINT8_MAX, "a brief is a byte");

bool warm_room_create(size_t rows, WarmList *room, Error *error) {
    size_t row_bytes =
        sizeof(uint64_t) + 2 * sizeof(WarmAccess) + sizeof(WarmBranch) + sizeof(Site *);
    *room = (WarmList){.fetches = allocate(rows, row_bytes, error)};
    if (!room->fetches)
        return false;
    room->accesses = (WarmAccess *)(room->fetches + rows);
    room->branches = (WarmBranch *)(room->accesses + 2 * rows);
    room->new_sites = (const Site **)(room->branches + rows);
    return true;
}

WarmList warm_room_after(const WarmList *list) {
    return (WarmList){.fetches = list->fetches + list->fetch_count,
                      .accesses = list->accesses + list->access_count,
                      .branches = list->branches + list->branch_count,
                      .new_sites = list->new_sites + list->new_site_count};
}

void warm_lister_release(WarmLister *lister) {
    free(lister->briefs.data);
}

NEVER_INLINE bool meet_site(WarmLister *lister, const Site *site, WarmList *list, Error *error) {
    Buffer *briefs = &lister->briefs;
    if (site->id >= briefs->size &&
        !buffer_append(briefs, NULL, site->id + 1 - briefs->size, error))
        return false;
    Microop microops[MAX_MICROOPS];
    int count = site_microops(site, GEM5_24, microops);
    int brief = count << BRIEF_MICROOPS_SHIFT | class_is_branch(site->decoded.insn_class);
    for (int i = 0; i < count; i++)
        brief |= microops[i].operation == OP_STORE ? BRIEF_STORES : 0;
    ((uint8_t *)briefs->data)[site->id] = (uint8_t)brief;
    list->new_sites[list->new_site_count++] = site;
    return true;
}

/* The rows that the later passes look at. */
typedef struct Picks {
    size_t access_count;
    uint16_t accesses[WARM_LIST_ROWS];
    uint32_t branches[WARM_LIST_ROWS]; /* the fetches before it, above 16 bits of row */
} Picks;

/* Each entry is written and then kept or not, since the host would mispredict a test. */
static bool pick_rows(WarmLister *lister, const Slice *slice, WarmList *list, Picks *picks,
                      Error *error) {
    const uint8_t *briefs = lister->briefs.data;
    size_t known = lister->briefs.size, fetches = 0, accesses = 0, branches = 0, microops = 0;
    uint64_t last_line = UINT64_MAX;
    uint64_t *lines = list->fetches;
    const Row *row = slice->rows;
#pragma GCC unroll 4
    for (size_t i = 0, count = slice->count; i < count; i++, row++) {
        uint32_t id = row->site->id;
        if (RARELY(id >= known || !briefs[id])) {
            if (!meet_site(lister, row->site, list, error))
                return false;
            briefs = lister->briefs.data;
            known = lister->briefs.size;
        }
        size_t brief = briefs[id];
        uint64_t line = row->site->pc / LINE_BYTES;
        lines[fetches] = line;
        fetches += line != last_line;
        last_line = line;
        picks->accesses[accesses] = (uint16_t)i;
        accesses += row->size != 0;
        picks->branches[branches] = (uint32_t)(fetches << 16 | i);
        branches += brief & BRIEF_BRANCH;
        microops += brief >> BRIEF_MICROOPS_SHIFT;
    }
    list->fetch_count = fetches;
    picks->access_count = accesses;
    list->branch_count = branches;
    list->microops = microops;
    return true;
}

static WarmAccess whole_access(const Site *site, uint64_t addr, uint32_t size, bool stores) {
    return (WarmAccess){addr / LINE_BYTES, site->id, stores, site->decoded.traits & WARM_TRAITS,
                        (uint16_t)((addr % LINE_BYTES + size - 1) / LINE_BYTES)};
}

/* For a row that spans lines, has two accesses, or does more to its line than use it. */
NEVER_INLINE WarmAccess *list_unusual(WarmAccess *next, const Row *row, bool stores) {
    *next++ = whole_access(row->site, row->addr, row->size,
                           row->size2 ? row_first_access_writes(row) : stores);
    if (row->size2)
        *next++ = whole_access(row->site, row->addr2, row->size2, stores);
    return next;
}

static void list_accesses(const uint8_t *briefs, const Row *rows, const Picks *picks,
                          WarmList *list) {
    WarmAccess *next = list->accesses;
    uint64_t last_key = UINT64_MAX;
    for (size_t i = 0, count = picks->access_count; i < count; i++) {
        const Row *row = &rows[picks->accesses[i]];
        uint32_t id = row->site->id;
        unsigned stores = briefs[id] & BRIEF_STORES;
        uint64_t further_lines = (row->addr % LINE_BYTES + row->size - 1) / LINE_BYTES;
        if (RARELY(further_lines | row->size2 | (row->site->decoded.traits & WARM_TRAITS))) {
            next = list_unusual(next, row, stores);
            last_key = UINT64_MAX;
            continue;
        }
        uint64_t line = row->addr / LINE_BYTES, key = line * 4 + stores;
        write_ahead(next);
        *next = (WarmAccess){line, id, stores, 0, 0};
        next += key != last_key;
        last_key = key;
    }
    list->access_count = (size_t)(next - list->accesses);
}

static void list_branches(const Slice *slice, const Picks *picks, WarmList *list) {
    const Row *rows = slice->rows, *last = rows + slice->count + slice->ahead - 1;
    WarmBranch *branches = list->branches;
    size_t taken = 0;
    for (size_t i = 0, count = list->branch_count; i < count; i++) {
        // NOLINTNEXTLINE(clang-analyzer-core.uninitialized.ArraySubscript): as many were picked
        const Row *row = &rows[(uint16_t)picks->branches[i]];
        write_ahead(branches + i);
        branches[i] = (WarmBranch){row->site, position_next_pc((Position){row, last}),
                                   picks->branches[i] >> 16, row->taken};
        taken += row->taken;
    }
    list->taken_branches = taken;
}

bool warm_list(WarmLister *lister, const Slice *slice, WarmList *list, Error *error) {
    Picks picks;
    list->rows = slice->count;
    list->new_site_count = 0;
    if (!pick_rows(lister, slice, list, &picks, error))
        return false;
    list_accesses(lister->briefs.data, slice->rows, &picks, list);
    list_branches(slice, &picks, list);
    return true;
}
