#include "uarch/memory/timestamp/dram.h"

#include <stdlib.h>

/* A row stays open for 2.5 times as long as it takes to open (tRAS against tRCD). */
static Cycle least_open_time(const CoreTable *table) {
    return table->dram_activate_latency * 5 / 2;
}

static uint64_t row_of(const Dram *dram, uint64_t line) {
    return line / (uint64_t)dram->table->dram_row_lines + 1;
}

static DramBank *bank_of(Dram *dram, uint64_t row) {
    return &dram->banks[row % (uint64_t)dram->table->dram_banks];
}

/* A refresh stops every bank and closes its row. */
static Cycle wait_for_refresh(const Dram *dram, DramBank *bank, Cycle cycle) {
    const CoreTable *table = dram->table;
    Cycle refresh = cycle - cycle % table->dram_refresh_interval;
    if (!refresh || !table->dram_refresh_cycles)
        return cycle;
    cycle = later(cycle, refresh + table->dram_refresh_cycles);
    if (bank->arrival < refresh)
        bank->row = 0;
    return cycle;
}

/* Returns when the row can be read or written. */
static Cycle open_row(const Dram *dram, DramBank *bank, uint64_t row, Cycle cycle) {
    const CoreTable *table = dram->table;
    Cycle reopening = table->dram_precharge_latency + table->dram_activate_latency;
    if (cycle < bank->arrival) { /* it overtook the bank's last request */
        if (bank->row_before == row)
            return cycle;
        return cycle + (bank->row_before ? reopening : table->dram_activate_latency);
    }
    bank->arrival = cycle;
    bank->row_before = bank->row;
    if (bank->row != row) {
        Cycle closed = bank->row ? later(cycle, bank->may_close) + table->dram_precharge_latency
                                 : later(cycle, bank->ready);
        bank->row = row;
        bank->accesses = 0;
        bank->ready = closed + table->dram_activate_latency;
        bank->may_close = closed + least_open_time(table);
    }
    return later(cycle, bank->ready);
}

static Cycle take_bus(Dram *dram, Cycle cycle) {
    Cycle burst = dram->table->dram_burst_latency;
    for (bool moved = true; moved;) {
        moved = false;
        for (int i = 0; i < DRAM_RECENT_BURSTS; i++)
            if (llabs(dram->bursts[i] - cycle) < burst) {
                cycle = dram->bursts[i] + burst;
                moved = true;
            }
    }
    dram->bursts[dram->burst_count++ % DRAM_RECENT_BURSTS] = cycle;
    return cycle;
}

/* Returns when the burst starts. The row must then stay open for `recovery` cycles. */
static Cycle transfer(Dram *dram, uint64_t row, Cycle cycle, Cycle recovery) {
    DramBank *bank = bank_of(dram, row);
    cycle = wait_for_refresh(dram, bank, cycle);
    Cycle start = take_bus(dram, open_row(dram, bank, row, cycle));
    if (bank->row != row)
        return start;
    bank->may_close = later(bank->may_close, start + recovery);
    if (++bank->accesses == dram->table->dram_row_accesses) {
        bank->row = 0;
        bank->ready = bank->may_close + dram->table->dram_precharge_latency;
    }
    return start;
}

Cycle dram_read(Dram *dram, uint64_t line, Cycle cycle) {
    const CoreTable *table = dram->table;
    /* A read waits for the writes before it, but may open its row while the bus turns round. */
    Cycle bus_free = cycle >= dram->drain_start ? dram->drain_end : 0;
    cycle = later(cycle, bus_free - table->dram_activate_latency);
    Cycle start = transfer(dram, row_of(dram, line), cycle, table->dram_burst_latency * 3 / 2);
    return later(start, bus_free) + table->dram_latency;
}

/* The oldest write to an open row, or else the oldest. */
static int choose_write(Dram *dram) {
    for (int i = 0; i < dram->write_count; i++)
        if (bank_of(dram, dram->writes[i])->row == dram->writes[i])
            return i;
    return 0;
}

static void drain_writes(Dram *dram, Cycle cycle) {
    const CoreTable *table = dram->table;
    Cycle recovery = least_open_time(table);
    Cycle last = later(cycle, dram->drain_end);
    dram->drain_start = cycle;
    while (dram->write_count > table->dram_write_queue / 2) {
        int chosen = choose_write(dram);
        /* The controller looks ahead, so other banks open their rows behind the bursts. */
        Cycle ahead = table->dram_precharge_latency + table->dram_activate_latency;
        last =
            later(last, transfer(dram, dram->writes[chosen], later(cycle, last - ahead), recovery));
        dram->write_count--;
        dram->writes_done++;
        for (int i = chosen; i < dram->write_count; i++)
            dram->writes[i] = dram->writes[i + 1];
    }
    Cycle turnaround = table->dram_activate_latency + table->dram_burst_latency * 5 / 2;
    dram->drain_end = last + turnaround;
}

void dram_write(Dram *dram, uint64_t line, Cycle cycle) {
    dram->writes[dram->write_count++] = row_of(dram, line);
    if (dram->write_count > dram->table->dram_write_queue)
        drain_writes(dram, cycle);
}
