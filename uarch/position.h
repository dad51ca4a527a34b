/* A row, and the last one that may be looked at. */
#pragma once
#include "functrace/record.h"
#include "uarch/cycle.h"

typedef struct Position {
    const Row *row, *last;
} Position;

static inline uint64_t position_next_pc(Position at) {
    const Site *site = at.row->site;
    if (!RARELY(at.row == at.last))
        return at.row[1].site->pc;
    return at.row->taken ? site->pc + (uint64_t)(int64_t)site->decoded.branch_offset
                         : site_fall_through(site);
}
