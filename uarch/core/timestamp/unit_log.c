#include "uarch/core/timestamp/unit_log.h"

#include "base/util.h"

#include <string.h>

/* Logging goes on for so many micro-ops after a divide last met an older booking. */
enum { LOG_STRETCH = 2048 };

/* A logged micro-op that has not issued by the time that the divide does. */
typedef struct Waiting {
    Logged *logged;
    int16_t producers[WAITED_SOURCES + 1]; /* among the waiting; the last store of its set is one */
    int16_t producer_count;
    bool needs_unit; /* it has lost its booking */
    bool timed;
    Cycle first_try; /* no unit is free for it before; 0 until its operands are known */
} Waiting;

typedef struct WaitingList {
    int count;
    int16_t writers[UOP_REGS]; /* the waiting micro-op that writes each register last, or -1 */
    int16_t last_stores[STORE_SETS + 1]; /* the same for each store set */
    Waiting microops[LOGGED_MICROOPS];
} WaitingList;

static void list_waiting(UnitLog *log, const Rob *rob, Cycle start, WaitingList *list) {
    list->count = 0;
    memset(list->writers, -1, sizeof list->writers);
    memset(list->last_stores, -1, sizeof list->last_stores);
    uint64_t most = MIN(MIN(rob->size, rob->entered), (uint64_t)LOGGED_MICROOPS);
    for (uint64_t entry = rob->entered - most; entry < rob->entered; entry++) {
        Logged *logged = &log->microops[entry % LOGGED_MICROOPS];
        if (logged->entry != entry || !logged->microop)
            continue;
        int16_t place = -1;
        if (logged->issue > start) {
            place = (int16_t)list->count++;
            Waiting *waiting = &list->microops[place];
            *waiting = (Waiting){.logged = logged};
            for (int i = 0; i < WAITED_SOURCES; i++) {
                int16_t producer = list->writers[logged->microop->sources[i]];
                if (producer >= 0)
                    waiting->producers[waiting->producer_count++] = producer;
            }
            if (list->last_stores[logged->store_set] >= 0)
                waiting->producers[waiting->producer_count++] =
                    list->last_stores[logged->store_set];
        }
        if (logged->store_set && logged->microop->operation == OP_STORE)
            list->last_stores[logged->store_set] = place;
        for (int i = 0; i < UOP_DESTINATIONS; i++)
            list->writers[logged->microop->destinations[i]] = place;
    }
}

static void move_issue(Waiting *waiting, Cycle issue) {
    Logged *logged = waiting->logged;
    logged->done += issue - logged->issue;
    logged->issue = issue;
    waiting->timed = true;
}

/* False if a producer has no time yet. What needs no unit of the pool just follows its operands. */
static bool follow_operands(const WaitingList *list, Waiting *waiting, Cycle start) {
    Logged *logged = waiting->logged;
    Cycle operands = logged->operands;
    for (int i = 0; i < waiting->producer_count; i++) {
        const Waiting *producer = &list->microops[waiting->producers[i]];
        if (!producer->timed)
            return false;
        operands = later(operands, producer->logged->done);
    }
    logged->operands = operands;
    waiting->first_try = later(operands, start + 1);
    if (!waiting->needs_unit)
        move_issue(waiting, later(logged->issue, operands));
    return true;
}

/* Gives out the units in order of time, and to the oldest among equals. */
static void time_again(WaitingList *list, Units *units, Cycle start) {
    for (int oldest = 0;;) {
        Waiting *next = NULL;
        while (oldest < list->count && list->microops[oldest].timed)
            oldest++;
        for (Waiting *each = list->microops + oldest; each < list->microops + list->count; each++) {
            if (each->timed || (!each->first_try && !follow_operands(list, each, start)) ||
                !each->needs_unit)
                continue;
            if (!next || later(each->first_try, start) < later(next->first_try, start))
                next = each;
        }
        if (!next)
            return;
        unsigned operation = next->logged->microop->operation;
        Cycle free = units_first_free(units, operation, later(next->first_try, start));
        /* If it must wait, an older one may be ready by then. */
        if (free == later(next->first_try, start))
            move_issue(next, units_book(units, operation, free));
        start = free;
    }
}

/* The rows of these micro-ops are past, so a delay falls on what commits next. */
static void publish(const WaitingList *list, Rob *rob, Cycle *ready, StoreSets *store_sets) {
    for (int reg = 0; reg < UOP_REGS; reg++)
        if (list->writers[reg] >= 0)
            ready[reg] = list->microops[list->writers[reg]].logged->done;
    const Waiting *waiting = list->microops;
    const Waiting *end = waiting + list->count;
    Slot slot = 0;
    for (uint64_t number = waiting->logged->entry; number < rob->entered; number++) {
        RobEntry *entry = rob_entry(rob, number);
        if (waiting < end && waiting->logged->entry == number) {
            const Logged *logged = waiting->logged;
            if (list->last_stores[logged->store_set] == waiting++ - list->microops)
                store_sets->store_done[logged->store_set] = logged->done;
            entry->leaves_queue =
                logged->microop->operation < OP_LOAD ? logged->issue : logged->done;
            slot = later(slot, first_slot(logged->done + COMMIT_DELAY));
        }
        entry->commit = later(entry->commit, slot_cycle(slot));
        rob->last_commit = later(rob->last_commit, entry->commit);
        slot += rob->commit_size;
    }
    rob->commit = later(rob->commit, slot);
    issue_queue_recount(rob);
}

Cycle unit_log_issue(UnitLog *log, Units *units, Rob *rob, Cycle ready[UOP_REGS],
                     StoreSets *store_sets, unsigned operation, Cycle operands) {
    Cycle start = units_first_free(units, operation, operands);
    if (units_first_gap(units, operation, start) == start)
        return units_book(units, operation, start);
    bool was_on = unit_log_is_on(log, rob);
    log->until = rob->entered + LOG_STRETCH;
    if (!was_on)
        log->since = rob->entered;
    if (rob->entered - log->since < MIN(rob->size, (uint64_t)LOGGED_MICROOPS))
        return units_book(units, operation, start);

    WaitingList list;
    list_waiting(log, rob, start, &list);
    for (Waiting *each = list.microops; each < list.microops + list.count; each++) {
        unsigned other = each->logged->microop->operation;
        each->needs_unit = units->demand[other] == units->demand[operation];
        if (each->needs_unit)
            units_cancel(units, other, each->logged->issue);
    }
    start = units_book(units, operation, start);
    if (list.count) {
        time_again(&list, units, start);
        publish(&list, rob, ready, store_sets);
    }
    return start;
}
