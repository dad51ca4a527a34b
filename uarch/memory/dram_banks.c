#include "uarch/memory/dram_banks.h"

#include "base/util.h"

#include <stdlib.h>

/* gem5 asks for each refresh a precharge early, and counts the next interval from there. */
static Tick refresh_interval(const DramSpec *spec) {
    return spec->trefi > spec->trp + spec->trfc ? spec->trefi - spec->trp : TICK_NEVER / 2;
}

bool banks_init(Banks *banks, const DramSpec *spec, Error *error) {
    size_t count = (size_t)spec->ranks * (size_t)spec->banks;
    *banks = (Banks){.spec = spec, .refresh_due = refresh_interval(spec)};
    banks->next_burst = (Tick)spec->trp + MAX(spec->trcd, spec->trcd_wr);
    if (!(banks->banks = allocate(count, sizeof *banks->banks, error)) ||
        !(banks->groups = allocate(count, sizeof *banks->groups, error)) ||
        !(banks->ranks = allocate((size_t)spec->ranks, sizeof *banks->ranks, error)))
        return false;
    for (int i = 0; i < (int)count; i++) {
        int in_rank = i % spec->banks;
        banks->banks[i].group = &banks->groups[i - in_rank + in_rank % MAX(spec->bank_groups, 1)];
        banks->banks[i].rank = &banks->ranks[i / spec->banks];
        banks->banks[i].rank->refresh_due = banks->refresh_due;
    }
    return true;
}

void banks_release(Banks *banks) {
    free(banks->banks);
    free(banks->groups);
    free(banks->ranks);
}

Burst banks_locate(const Banks *banks, uint64_t burst_number) {
    const DramSpec *spec = banks->spec;
    uint64_t count = (uint64_t)spec->ranks * (uint64_t)spec->banks;
    int in_row = MAX(spec->row_size / spec->burst_size, 1);
    int together = in_row; /* bursts that lie in one bank before the next bank's turn */
    if (spec->mapping == MAP_RO_CO_RA_BA_CH)
        together = spec->channels > 1 ? CLAMP(spec->interleave / spec->burst_size, 1, in_row) : 1;
    return (Burst){.bank = &banks->banks[burst_number / (uint64_t)together % count],
                   .row = burst_number / (count * (uint64_t)in_row) + 1,
                   .number = burst_number};
}

static void delay_until(Tick *allowed, Tick when) {
    *allowed = later(*allowed, when);
}

static Tick activate_allowed(const Bank *bank) {
    return later(bank->allowed.activate,
                 later(bank->group->activate, bank->rank->allowed.activate));
}

static Tick column_allowed(const Bank *bank, int direction) {
    return later(bank->allowed.column[direction],
                 later(bank->group->column[direction], bank->rank->allowed.column[direction]));
}

static Tick row_to_column(const DramSpec *spec, int direction) {
    return direction == DRAM_READ ? spec->trcd : spec->trcd_wr;
}

static void precharge(const DramSpec *spec, Bank *bank, Tick now) {
    bank->row = 0;
    delay_until(&bank->precharge, now);
    delay_until(&bank->allowed.activate, bank->precharge + spec->trp);
}

static void refresh_rank(const DramSpec *spec, Rank *rank, Bank *first) {
    Tick start = rank->refresh_due;
    for (Bank *bank = first; bank < first + spec->banks; bank++) {
        if (bank->row)
            precharge(spec, bank, rank->refresh_due);
        start = later(start, bank->allowed.activate);
    }
    rank->allowed.activate = rank->refresh_end = start + spec->trfc;
    rank->refresh_due += refresh_interval(spec);
}

void banks_refresh(Banks *banks, Tick now) {
    const DramSpec *spec = banks->spec;
    for (; banks->refresh_due <= now; banks->refresh_due = banks->ranks->refresh_due)
        for (ptrdiff_t i = 0; i < spec->ranks; i++)
            refresh_rank(spec, &banks->ranks[i], &banks->banks[i * spec->banks]);
}

/* When the bank could open another row. */
static Tick reopen_at(const DramSpec *spec, const Bank *bank, Tick now) {
    return bank->row ? later(bank->precharge, now) + spec->trp : later(activate_allowed(bank), now);
}

/* FR-FCFS takes the oldest of the first kind that there is: a row hit that keeps the bus busy; a
 * miss in one of the soonest banks, if opening it is hidden behind earlier bursts; any row hit; a
 * miss in one of the soonest banks. Banks that would keep the bus busy are all equally soon. */
int banks_choose(const Banks *banks, const Burst *queue, int count, int direction, Tick gap,
                 Tick now) {
    const DramSpec *spec = banks->spec;
    Tick seamless = later(banks->next_burst + gap, now);
    Tick opening = row_to_column(spec, direction);
    int hit = -1;
    int miss = -1;
    Tick soonest = TICK_NEVER;
    for (int i = 0; i < count; i++) {
        const Bank *bank = queue[i].bank;
        if (bank->rank->refresh_end > now)
            continue;
        bool is_hit = bank->row == queue[i].row;
        Tick column = column_allowed(bank, direction);
        if (spec->scheduler == SCHEDULE_FCFS || (is_hit && column <= seamless))
            return i;
        hit = hit < 0 && is_hit ? i : hit;
        Tick opens = reopen_at(spec, bank, now);
        opens = later(column, opens + opening) <= seamless ? 0 : opens;
        if (opens < soonest)
            miss = -1;
        soonest = earlier(soonest, opens);
        miss = miss < 0 && !is_hit && opens == soonest ? i : miss;
    }
    bool hidden = soonest <= later(seamless - opening, now);
    return miss >= 0 && (hidden || hit < 0) ? miss : hit;
}

static void activate(const DramSpec *spec, Bank *bank, uint64_t row, Tick now) {
    Rank *rank = bank->rank;
    Tick at = later(activate_allowed(bank), now);
    bank->row = row;
    bank->accesses = 0;
    bank->precharge = at + spec->tras;
    delay_until(&bank->allowed.column[DRAM_READ], at + spec->trcd);
    delay_until(&bank->allowed.column[DRAM_WRITE], at + spec->trcd_wr);
    delay_until(&rank->allowed.activate, at + spec->trrd);
    if (spec->bank_groups)
        delay_until(&bank->group->activate, at + spec->trrd_l);
    if (spec->activation_limit) {
        rank->activations[rank->oldest_activation] = at + spec->txaw;
        rank->oldest_activation = (rank->oldest_activation + 1) % spec->activation_limit;
        delay_until(&rank->allowed.activate, rank->activations[rank->oldest_activation]);
    }
}

static void delay_columns(Allowed *allowed, Tick reads, Tick writes) {
    delay_until(&allowed->column[DRAM_READ], reads);
    delay_until(&allowed->column[DRAM_WRITE], writes);
}

static void space_columns(Banks *banks, Bank *bank, int direction, Tick at) {
    const DramSpec *spec = banks->spec;
    Tick end = banks->next_burst = at + spec->tburst;
    for (Rank *rank = banks->ranks; rank < banks->ranks + spec->ranks; rank++)
        if (rank != bank->rank)
            delay_columns(&rank->allowed, end + spec->tcs, end + spec->tcs);
    if (direction == DRAM_READ)
        delay_columns(&bank->rank->allowed, end, end + spec->trtw);
    else
        delay_columns(&bank->rank->allowed, end + spec->tcwl + spec->twtr, end);
    if (spec->bank_groups && direction == DRAM_READ)
        delay_columns(bank->group, at + spec->tccd_l, at + spec->tccd_l);
    else if (spec->bank_groups)
        delay_columns(bank->group, end + spec->tcwl + spec->twtr_l, at + spec->tccd_l_wr);
}

static bool closes_row(const DramSpec *spec, const Burst *queue, int count, int chosen) {
    const Bank *bank = queue[chosen].bank;
    if (spec->page_policy == PAGE_CLOSE || bank->accesses == spec->row_accesses)
        return true;
    if (spec->page_policy == PAGE_OPEN)
        return false;
    bool conflict = false;
    for (int i = 0; i < count; i++) {
        if (i == chosen || queue[i].bank != bank)
            continue;
        if (queue[i].row == bank->row)
            return false;
        conflict = true;
    }
    return conflict || spec->page_policy == PAGE_CLOSE_ADAPTIVE;
}

Tick banks_issue(Banks *banks, const Burst *queue, int count, int chosen, int direction, Tick now) {
    const DramSpec *spec = banks->spec;
    Bank *bank = queue[chosen].bank;
    if (bank->row != queue[chosen].row) {
        if (bank->row)
            precharge(spec, bank, now);
        activate(spec, bank, queue[chosen].row, now);
    }
    Tick at = later(column_allowed(bank, direction), later(banks->next_burst, now));
    Tick done = at + (direction == DRAM_READ ? spec->tcl : spec->tcwl) + spec->tburst;
    space_columns(banks, bank, direction, at);
    delay_until(&bank->precharge, direction == DRAM_READ ? at + spec->trtp : done + spec->twr);
    bank->accesses++;
    if (closes_row(spec, queue, count, chosen))
        precharge(spec, bank, now);
    return done;
}
