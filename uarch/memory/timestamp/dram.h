/* One channel of DRAM: banks with an open row, a shared bus, batched writes and refresh. */
#pragma once
#include "uarch/cycle.h"
#include "uarch/design/core_table.h"

#include <stdbool.h>

enum { DRAM_RECENT_BURSTS = 8, DRAM_MOST_WRITES = 65 };

typedef struct DramBank {
    uint64_t row;        /* plus 1; 0 if closed */
    uint64_t row_before; /* the last request */
    int accesses;        /* since it opened */
    Cycle arrival;       /* of the last request */
    Cycle ready;         /* when its row is open, or when it has closed */
    Cycle may_close;
} DramBank;

typedef struct Dram {
    const CoreTable *table;
    DramBank banks[MAX_DRAM_BANKS];
    Cycle bursts[DRAM_RECENT_BURSTS];
    unsigned burst_count;
    uint64_t writes[DRAM_MOST_WRITES];
    int write_count;
    uint64_t writes_done; /* those of warming too */
    Cycle drain_start, drain_end;
} Dram;

/* Both take a physical line and the cycle in which it leaves the L2. Requests come in program
 * order, so cycles may fall. A read returns the cycle in which the line reaches the L2. */
Cycle dram_read(Dram *dram, uint64_t line, Cycle cycle);
void dram_write(Dram *dram, uint64_t line, Cycle cycle);
