#include "simulate/sampling/hazards.h"

#include "base/util.h"

enum {
    LONGEST_LOOP = 32, /* rows; in a longer one, few turns overlap anyway */
    NEAR_BYTES = 1024,
    RECENT_LOADS = 4
};

static bool is_recent(const uint64_t loads[RECENT_LOADS], uint64_t addr) {
    bool found = false;
    for (int i = 0; i < RECENT_LOADS; i++)
        found |= loads[i] == addr;
    return found;
}

bool rows_are_hazardous(const Row *rows, size_t count) {
    /* By its site, so that two updates in one loop are not taken for one that jumps about. */
    uint64_t loads[RECENT_LOADS] = {0}, last_update[256] = {0};
    size_t load_count = 0, updates[COUNT_OF(last_update)] = {0};
    for (const Row *row = rows; row < rows + count; row++) {
        if (!row->size)
            continue;
        unsigned traits = row->site->decoded.traits;
        if (traits & INSN_READS)
            loads[load_count++ % RECENT_LOADS] = row->addr;
        if (!(traits & INSN_WRITES) || !is_recent(loads, row->addr))
            continue;
        size_t slot = (row->site->pc ^ row->site->pc >> 8) % COUNT_OF(last_update);
        updates[slot] += row->addr - last_update[slot] + NEAR_BYTES > 2 * NEAR_BYTES;
        last_update[slot] = row->addr;
        if (updates[slot] * LONGEST_LOOP > count)
            return true;
    }
    return false;
}
