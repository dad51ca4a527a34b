/* What warming needs of a stretch of rows: the lines that they touch, and their branches. It is the
 * same for every design and needs no core, so another thread can list it. */
#pragma once
#include "base/buffer.h"
#include "functrace/record.h"

enum { WARM_LIST_ROWS = 2048 };

enum {
    WARM_TRAITS = INSN_NON_TEMPORAL | INSN_CLEANS_LINE | INSN_INVALIDATES_LINE | INSN_ZEROES_BLOCK
};

typedef struct WarmAccess {
    uint64_t line;
    uint32_t site_id;
    bool stores;
    uint8_t traits;        /* its instruction's, among WARM_TRAITS */
    uint16_t to_last_line; /* 0 unless it spans lines */
} WarmAccess;

typedef struct WarmList {
    /* What only repeats the entry before it changes no cache, and is left out. */
    uint64_t *fetches; /* lines */
    WarmAccess *accesses;
    WarmBranch *branches;
    const Site **new_sites; /* that no earlier list of its lister had */
    size_t fetch_count, access_count, branch_count, new_site_count;
    size_t rows, microops, taken_branches;
} WarmList;

/* An empty list with room for lists of so many rows in all. Freeing `fetches` ends it. */
bool warm_room_create(size_t rows, WarmList *room, Error *error);

/* An empty list in the room that `list` has left. */
WarmList warm_room_after(const WarmList *list);

static inline uint64_t warm_list_last_line(const WarmList *list) {
    return list->fetches[list->fetch_count - 1];
}

/* Zero is a lister that has seen nothing. All its rows come from one site table. */
typedef struct WarmLister {
    Buffer briefs; /* a byte for each site's id */
} WarmLister;

void warm_lister_release(WarmLister *lister);

/* Fills `list`, in its room. The slice has from 1 to WARM_LIST_ROWS rows. */
bool warm_list(WarmLister *lister, const Slice *slice, WarmList *list, Error *error);
