#include "uarch/core/timestamp/units.h"

static uint64_t one(Pool pool) {
    return (uint64_t)1 << pool * POOL_BITS;
}

static void add_pool(Units *units, Pool pool, int count) {
    uint64_t full = pool == POOL_ISSUE ? 2 * POOL_FULL : POOL_FULL;
    units->free_day += one(pool) * (full - 1 - (uint64_t)count);
    units->overbooked += one(pool) * full;
}

static void add_operation(Units *units, Operation operation, Pool pool, int latency) {
    units->demand[operation] = one(POOL_ISSUE) + one(pool);
    units->latency[operation] = latency;
}

void units_init(Units *units, const CoreTable *table) {
    add_pool(units, POOL_ISSUE, table->issue_width);
    add_pool(units, POOL_INT_ALU, table->int_alus);
    add_pool(units, POOL_INT_MULTIPLY, table->int_multipliers);
    add_pool(units, POOL_FP_ADD, table->fp_adders);
    add_pool(units, POOL_FP_MULTIPLY, table->fp_multipliers);
    add_pool(units, POOL_SIMD, table->simd_units);
    add_pool(units, POOL_MEMORY, table->memory_ports);

    units->latency[OP_NONE] = 1;
    add_operation(units, OP_INT_ALU, POOL_INT_ALU, table->int_alu_latency);
    add_operation(units, OP_INT_MULTIPLY, POOL_INT_MULTIPLY, table->int_multiply_latency);
    add_operation(units, OP_INT_DIVIDE, POOL_INT_MULTIPLY, table->int_divide_latency);
    add_operation(units, OP_FP_ADD, POOL_FP_ADD, table->fp_add_latency);
    add_operation(units, OP_FP_MULTIPLY, POOL_FP_MULTIPLY, table->fp_multiply_latency);
    add_operation(units, OP_FP_FUSED, POOL_FP_MULTIPLY, table->fp_fused_latency);
    add_operation(units, OP_FP_MISC, POOL_FP_MULTIPLY, table->fp_misc_latency);
    add_operation(units, OP_FP_DIVIDE, POOL_FP_MULTIPLY, table->fp_divide_latency);
    add_operation(units, OP_FP_SQRT, POOL_FP_MULTIPLY, table->fp_sqrt_latency);
    add_operation(units, OP_SIMD, POOL_SIMD, table->simd_latency);
    add_operation(units, OP_LOAD, POOL_MEMORY, 1 + table->l1d_latency);
    add_operation(units, OP_PREFETCH, POOL_MEMORY, 1 + table->l1d_latency);
    add_operation(units, OP_STORE, POOL_MEMORY, 1);
    units->demand[OP_LOAD] += one(POOL_LOADS);
    units->demand[OP_PREFETCH] += one(POOL_LOADS);
}

Cycle units_issue_later(Units *units, unsigned operation, Cycle full) {
    for (Cycle cycle = full + 1;; cycle++) {
        uint64_t day = units_day(units, cycle) + units->demand[operation];
        if (!(day & units->overbooked)) {
            units->days[(uint64_t)cycle % CALENDAR_CYCLES] = day;
            return cycle;
        }
    }
}

static int cycles_held(const Units *units, unsigned operation) {
    return operation_is_unpipelined(operation) ? units->latency[operation] : 1;
}

/* What an operation takes in the cycles after it issues. */
static uint64_t unit_of(const Units *units, unsigned operation) {
    return units->demand[operation] - one(POOL_ISSUE);
}

Cycle units_first_free(const Units *units, unsigned operation, Cycle cycle) {
    while ((units_day(units, cycle) + units->demand[operation]) & units->overbooked)
        cycle++;
    return cycle;
}

Cycle units_first_gap(const Units *units, unsigned operation, Cycle start) {
    int held = cycles_held(units, operation);
    for (Cycle cycle = start; cycle < start + held; cycle++) {
        uint64_t demand = cycle == start ? units->demand[operation] : unit_of(units, operation);
        if ((units_day(units, cycle) + demand) & units->overbooked)
            start = cycle + 1;
    }
    return start;
}

Cycle units_book(Units *units, unsigned operation, Cycle ready) {
    Cycle start = units_first_gap(units, operation, ready);
    for (Cycle cycle = start + 1; cycle < start + cycles_held(units, operation); cycle++)
        units->days[(uint64_t)cycle % CALENDAR_CYCLES] =
            units_day(units, cycle) + unit_of(units, operation);
    return units_issue(units, operation, start);
}

/* A day that the calendar has since reused may hold none of the booking. */
static void give_back(Units *units, Cycle cycle, uint64_t one_of_pool, uint64_t field) {
    uint64_t day = units_day(units, cycle);
    if ((day ^ units->free_day) & one_of_pool * field)
        units->days[(uint64_t)cycle % CALENDAR_CYCLES] = day - one_of_pool;
}

void units_cancel(Units *units, unsigned operation, Cycle issue) {
    give_back(units, issue, one(POOL_ISSUE), 4 * POOL_FULL - 1);
    for (Cycle cycle = issue; cycle < issue + cycles_held(units, operation); cycle++)
        give_back(units, cycle, unit_of(units, operation), 2 * POOL_FULL - 1);
}
