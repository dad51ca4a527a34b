/* The inside of the cycle-level core, for the files that make it up.
 *
 * Micro-ops pass the stages in order, so each stage is a cursor into one ring:
 *     committed <= in_rob, dispatched <= renamed <= decoded <= sent <= fetched
 * What has reached a stage and not passed it is that stage's skid buffer. */
#pragma once
#include "base/util.h"
#include "uarch/branch/speculation.h"
#include "uarch/core/cycle/state/shape.h"
#include "uarch/core/cycle/state/uop.h"
#include "uarch/core/cycle/state/wheel.h"
#include "uarch/core/cycle/state/wrong_path.h"
#include "uarch/core/shared/advisor.h"
#include "uarch/core/shared/amnesty.h"
#include "uarch/core/shared/counters.h"
#include "uarch/memory/hierarchy.h"
#include "uarch/outcome.h"

typedef struct CycleCore CycleCore;

#define NO_BLOCK UINT64_MAX

/* A place from which fetch can go on. */
typedef struct FetchPoint {
    uint64_t pc;
    uint64_t row;  /* the one at `pc`, on the right path */
    uint8_t index; /* of the micro-op within the instruction */
    bool right_path;
    bool new_turn; /* of a rep: a row starts here, in the middle of the microcode */
    uint8_t loops; /* micro-branches that the instruction has taken */
} FetchPoint;

typedef struct Fetch {
    FetchPoint at;
    Code *code;         /* of the instruction that has been begun */
    bool begun;         /* it needs the fetch buffer no more */
    uint64_t wanted;    /* the byte that it needs next */
    uint64_t block;     /* in the buffer, or on its way there */
    Cycle block_ready;  /* CYCLE_NEVER until that is known */
    Cycle resume;       /* after a squash or a page walk */
    bool refused;       /* the request for `block` must be sent again */
    uint32_t request;   /* counts them, so that the answer to one that was dropped is ignored */
    Answer answer;      /* for the first instruction from the block */
    bool answer_is_new; /* no instruction has taken it */
    uint8_t late_cause; /* for the next micro-op */
    uint16_t generation;
} Fetch;

/* A run of instructions that a decoupled front end expects fetch to take. */
typedef struct FetchTarget {
    uint64_t first, last;
    Forecast forecast;
    bool predicted; /* `last` is a branch in the BTB, whose forecast fetch has not yet taken */
} FetchTarget;

typedef struct FetchTargets {
    FetchTarget queue[MAX_FETCH_TARGETS];
    uint64_t head, tail;
    uint64_t pc;
    Cycle resume;
    bool locked; /* those after the head are wrong, and are dropped once fetch has left it */
} FetchTargets;

/* What later stages tell earlier ones, which hear it after a delay. */
typedef struct Feedback {
    UopId dispatched, committed;
    uint64_t registers_freed;
    uint32_t loads_dispatched, stores_dispatched, loads_committed, stores_committed;
    int32_t free_rob, free_queue, free_loads, free_stores;
    bool decode_stalled, rename_stalled, dispatch_stalled;
    bool rob_squashing;
    bool drained; /* the ROB is empty and every store is written */
} Feedback;

typedef struct Rename {
    uint64_t registers_taken, registers_freed;
    uint32_t loads, stores;
    bool after_serializing; /* the next micro-op waits for an empty pipeline */
    bool draining;          /* it is waiting */
    UopId drained_for;      /* the last that has waited */
} Rename;

typedef struct HeldUnit {
    Cycle until;
    uint64_t unit;
    uint8_t queue;
} HeldUnit;

typedef struct Scheduler {
    uint32_t writer[UOP_REGS]; /* the place plus 1 of the micro-op that a register awaits */
    uint64_t *ready, *blocked, *replayed; /* a bit for each place in the ring */
    bool any_ready;
    int32_t free_total, free[MAX_QUEUES];
    uint64_t held[MAX_QUEUES];                      /* units that are not pipelined, and busy */
    uint64_t after_last[MAX_QUEUES][OPCLASS_COUNT]; /* units take turns: those after the last */
    HeldUnit holds[MAX_QUEUES * 64];
    int hold_count;
    UopId released; /* a held micro-op that commit has found to be the oldest, or 0 */
    Cycle release_cycle;
    UopId commits_heard;
    Cycle writeback_cycle;
    int writebacks; /* in that cycle */
    bool reports;   /* it has a reason to tell rename its free entries in this cycle */
} Scheduler;

typedef struct QueuedLoad {
    uint64_t first, last;
    UopId uop; /* 0 until it has executed */
} QueuedLoad;

typedef struct QueuedStore {
    uint64_t address, pc, row;
    UopId uop;
    Cycle due;
    uint32_t size; /* 0 until it has executed, or if its address is unknown */
    uint16_t lines_sent, lines_awaited;
    const Microop *microop;
    Code *code;
    uint8_t cause;
    bool complete;
} QueuedStore;

enum { ORDER_BUCKETS = 512 };

typedef struct StoreSetEntry {
    uint64_t pc;
    uint32_t set; /* plus 1; 0 is none */
} StoreSetEntry;

/* Loads and stores are numbered as they are renamed, and each queue is a ring by that number. */
typedef struct Accesses {
    QueuedLoad *loads;
    QueuedStore *stores;
    uint32_t load_mask, store_mask;
    uint32_t loads_freed;
    uint32_t stores_freed, stores_sent, stores_writable;
    /* By address: one more than the number of the youngest that has executed. They spare most
     * accesses the search, and a squash only makes them err on the side of searching. */
    uint32_t youngest_load[ORDER_BUCKETS], youngest_store[ORDER_BUCKETS];
    int load_ports_used, store_ports_used;
    bool cache_blocked, store_refused;
    bool replay_waits;
    uint32_t replay_store; /* a load that overlaps part of this store waits until it is sent */
    UopId replay_load;
    uint8_t store_cause, miss_cause; /* of the last store to leave, and of the last miss */
    UopId load_barrier, store_barrier;
    StoreSetEntry *store_sets;
    UopId *last_store; /* by set */
    int64_t stores_since_clearing;
    Amnesty amnesty;
} Accesses;

/* A squash on its way from execution to commit, and from there to the other stages. */
typedef struct Squash {
    UopId first;
    FetchPoint resume;
    Cycle reaches_commit, reaches_stages;
    bool corrects_branch; /* the micro-op before `first` */
    bool taken;
    uint8_t cause;
} Squash;

enum { MAX_SQUASHES = 2 * MAX_STAGE_DELAY + 2 };

typedef struct Commit {
    Cycle squashing_until;
    Cycle squash_heard; /* when the other stages last heard of one */
    bool awaits_squash; /* that the last micro-op to commit has asked for */
    int32_t squashed_entries, squashed_at_head;
    Squash squashes[MAX_SQUASHES];
    int squash_count, squashes_seen; /* those before `squashes_seen` have reached commit */
    uint64_t rows;
    Cycle last_cycle, last_row_cycle, last_row_fetch;
    Slot base_owed;
    Cycle longest_step; /* of this row's micro-ops, whose cause is the row's */
} Commit;

/* A row between its fetch and its outcome. */
typedef struct RowInFlight {
    Outcome outcome;
    Cycle fetch;
    uint32_t awaited; /* its stores that have missed and not been answered */
} RowInFlight;

enum { ROWS_IN_FLIGHT = 2048, FEEDBACK_HISTORY = 64 };

struct CycleCore {
    Cycle now;
    Cycle awake_until; /* no cycle up to this one may be skipped */
    uint64_t activity; /* grows with whatever the cursors do not show */
    uint64_t progress;
    UopId committed, in_rob, dispatched, renamed, decoded, sent, fetched;
    Uop *ring;
    uint64_t ring_mask;
    Feedback feedback;
    Speculation *branches, *spare_branches;
    Hierarchy *memory;
    Advisor *advisor; /* usually NULL */

    /* The slice being run. Rows are numbered from the core's first. */
    const Row *rows;
    uint64_t first_row, end_row, finished_rows, mapped_rows;
    uint64_t row_reach; /* fetch stays within so many rows of the first unfinished one */
    bool running;       /* the next slice follows on from the last */
    bool started;       /* a row has been fetched since it began to run */
    bool brief, failed;
    Error *error;

    Shape shape;
    Fetch fetch;
    Rename rename;
    Commit commit;
    CodeMap code;
    WarmCounters counters;
    uint64_t stack[CAUSE_COUNT];
    uint64_t ticks; /* cycles that were not skipped */
    Feedback history[FEEDBACK_HISTORY];
    Scheduler scheduler;
    Accesses accesses;
    Wheel executions, answers;
    FetchTargets targets;
    WrongPath wrong_path;
    RowInFlight in_flight[ROWS_IN_FLIGHT];

    Design design;
};

static inline Uop *uop_at(const CycleCore *core, UopId id) {
    return &core->ring[id & core->ring_mask];
}

static inline uint32_t uop_place(const CycleCore *core, const Uop *uop) {
    return (uint32_t)(uop - core->ring);
}

static inline UopId uop_id(const CycleCore *core, const Uop *uop) {
    return core->committed + ((uop_place(core, uop) - core->committed) & core->ring_mask);
}

static inline const Row *row_at(const CycleCore *core, uint64_t row) {
    return core->rows + (row - core->first_row);
}

static inline Position row_position(const CycleCore *core, uint64_t row) {
    return (Position){row_at(core, row), row_at(core, core->end_row - 1)};
}

static inline RowInFlight *row_in_flight(CycleCore *core, uint64_t row) {
    return &core->in_flight[row % ROWS_IN_FLIGHT];
}

/* The stages run from fetch to commit, so what a stage finds in `feedback` is a cycle old. */
static inline const Feedback *feedback_after(const CycleCore *core, int delay) {
    return RARELY(delay > 1) ? &core->history[(core->ticks - (uint64_t)delay) % FEEDBACK_HISTORY]
                             : &core->feedback;
}

static inline void stay_awake(CycleCore *core, Cycle until) {
    core->awake_until = later(core->awake_until, until);
}

/* An event, or a request's token, names a micro-op or a queued store. */
enum {
    EVENT_PLACE_BITS = 14,
    EVENT_PLACES = (1 << EVENT_PLACE_BITS) - 1,
    EVENT_STORE = 1 << 14,
    EVENT_FIRST_LINE = 1 << 15,
    EVENT_GENERATION_SHIFT = 16
};

static inline uint32_t uop_event(const CycleCore *core, const Uop *uop) {
    return (uint32_t)uop->generation << EVENT_GENERATION_SHIFT | uop_place(core, uop);
}

/* NULL if it has been squashed. */
static inline Uop *event_uop(const CycleCore *core, uint32_t event) {
    Uop *uop = &core->ring[event & EVENT_PLACES];
    bool current = uop->generation == event >> EVENT_GENERATION_SHIFT;
    return current && uop_id(core, uop) < core->dispatched ? uop : NULL;
}

static inline void mark_place(uint64_t *bits, uint32_t place) {
    bits[place / 64] |= (uint64_t)1 << place % 64;
}

static inline void make_ready(CycleCore *core, Uop *uop) {
    mark_place(core->scheduler.ready, uop_place(core, uop));
    core->scheduler.any_ready = true;
    uop->ready_cycle = (uint32_t)core->now;
}

/* A micro-op that the store queue holds up is late because of what its stores wait for. */
static inline void blame_stores(const CycleCore *core, Uop *uop) {
    if (core->accesses.store_cause != CAUSE_DEPENDENCES)
        uop->late_cause = core->accesses.store_cause;
}

static inline RequestKind store_request_kind(bool cleans, bool invalidates) {
    if (cleans)
        return invalidates ? REQUEST_CLEAN_INVALIDATE : REQUEST_CLEAN;
    return invalidates ? REQUEST_INVALIDATE : REQUEST_STORE;
}

static inline Cause cause_of_source(unsigned source) {
    static const uint8_t causes[] = {CAUSE_DEPENDENCES, CAUSE_DEPENDENCES, CAUSE_L2, CAUSE_L3,
                                     CAUSE_MEMORY};
    return causes[source];
}

/* The Level that the counters and the labels give to a line from there. */
static inline Level level_of_source(unsigned source) {
    return source >= SOURCE_L3 ? LEVEL_MEMORY : source == SOURCE_L2 ? LEVEL_L2 : LEVEL_L1;
}

/* For the right path's first use of a line. */
static inline void count_data_miss(WarmCounters *counters, Code *code, unsigned source) {
    *(code->stores ? &counters->store_misses : &counters->load_misses) += 1;
    counters->l2_misses += source >= SOURCE_L3;
    counters->l3_misses += source == SOURCE_MEMORY;
    code->miss_heat = MISS_HEAT;
}
