/* The banks of one channel of DRAM: which rows are open, and when each command is next allowed. */
#pragma once
#include "base/error.h"
#include "uarch/design/machine.h"
#include "uarch/memory/events.h"

enum { DRAM_READ, DRAM_WRITE, DRAM_DIRECTIONS, MOST_ACTIVATIONS = 64 };

/* A bank, its group and its rank each have these, and a command waits for all three. */
typedef struct Allowed {
    Tick activate, column[DRAM_DIRECTIONS];
} Allowed;

typedef struct Rank {
    Allowed allowed;
    Tick refresh_due, refresh_end;
    Tick activations[MOST_ACTIVATIONS]; /* a ring of the latest */
    int oldest_activation;
} Rank;

typedef struct Bank {
    Allowed allowed;
    Tick precharge;
    uint64_t row; /* plus 1; 0 if closed */
    int accesses;
    Allowed *group;
    Rank *rank;
} Bank;

typedef struct Banks {
    const DramSpec *spec;
    Bank *banks;
    Rank *ranks;
    Allowed *groups;
    Tick next_burst;  /* the earliest column command that the data bus allows */
    Tick refresh_due; /* of any rank */
} Banks;

typedef struct Burst {
    Bank *bank;
    uint64_t row;     /* plus 1 */
    uint64_t number;  /* of its address within the channel */
    uint32_t request; /* a read's */
} Burst;

bool banks_init(Banks *banks, const DramSpec *spec, Error *error);
void banks_release(Banks *banks);

Burst banks_locate(const Banks *banks, uint64_t burst_number);

/* Does the refreshes that have fallen due. No burst was issued since, so it is as if on time. */
void banks_refresh(Banks *banks, Tick now);

/* The burst to issue next, or -1 if the ranks of all are refreshing. A `gap` turns the bus. */
int banks_choose(const Banks *banks, const Burst *queue, int count, int direction, Tick gap,
                 Tick now);

/* Issues one of the queue's bursts. Returns when its data has passed. */
Tick banks_issue(Banks *banks, const Burst *queue, int count, int chosen, int direction, Tick now);
