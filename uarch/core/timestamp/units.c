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

Cycle units_issue_unpipelined(Units *units, unsigned operation, Cycle ready) {
    uint64_t unit = units->demand[operation] - one(POOL_ISSUE);
    int latency = units->latency[operation];
    Cycle start = ready;
    for (Cycle cycle = start; cycle < start + latency; cycle++) {
        uint64_t demand = cycle == start ? units->demand[operation] : unit;
        if ((units_day(units, cycle) + demand) & units->overbooked)
            start = cycle + 1;
    }
    for (Cycle cycle = start + 1; cycle < start + latency; cycle++)
        units->days[(uint64_t)cycle % CALENDAR_CYCLES] = units_day(units, cycle) + unit;
    return units_issue(units, operation, start);
}
