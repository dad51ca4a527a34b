#include "uarch/design/unit_pool.h"

#include "base/util.h"

#define CLASS(name) ((uint64_t)1 << OPCLASS_##name)

bool pool_is_listed(const Design *design) {
    return design->given_count &&
           design_gives_any(design, key_table()->units[0].queue, key_table()->pool.end);
}

static bool is_vector(OpClass op) {
    return (op >= OPCLASS_SIMD_ADD && op < OPCLASS_MEM_READ && op != OPCLASS_SIMD_PRED_ALU) ||
           op == OPCLASS_SIMD_CONFIG;
}

size_t pool_latency_key(OpClass op) {
    static const size_t keys[OPCLASS_COUNT] = {
        [OPCLASS_INT_ALU] = BASIC_KEY(core.int_alu_latency),
        [OPCLASS_INT_MULT] = BASIC_KEY(core.int_multiply_latency),
        [OPCLASS_INT_DIV] = BASIC_KEY(core.int_divide_latency),
        [OPCLASS_FLOAT_ADD] = BASIC_KEY(core.fp_add_latency),
        [OPCLASS_FLOAT_CMP] = BASIC_KEY(core.fp_add_latency),
        [OPCLASS_FLOAT_CVT] = BASIC_KEY(core.fp_add_latency),
        [OPCLASS_FLOAT_MULT] = BASIC_KEY(core.fp_multiply_latency),
        [OPCLASS_FLOAT_MULT_ACC] = BASIC_KEY(core.fp_fused_latency),
        [OPCLASS_FLOAT_DIV] = BASIC_KEY(core.fp_divide_latency),
        [OPCLASS_FLOAT_MISC] = BASIC_KEY(core.fp_misc_latency),
        [OPCLASS_FLOAT_SQRT] = BASIC_KEY(core.fp_sqrt_latency),
    };
    return is_vector(op) ? BASIC_KEY(core.simd_latency) : keys[op];
}

int32_t pool_usual_latency(const Design *design, OpClass op) {
    size_t basic = pool_latency_key(op);
    return design_get_or(design, key_table()->latency_by_class + op,
                         basic ? design_get(design, basic) : 1);
}

bool pool_is_pipelined(const Design *design, OpClass op) {
    bool usually = op != OPCLASS_INT_DIV && op != OPCLASS_INT_DIV_STEP && op != OPCLASS_FLOAT_DIV &&
                   op != OPCLASS_FLOAT_SQRT;
    return design_get_or(design, key_table()->pipelined_by_class + op, usually);
}

/* gem5's default pool, in its order. */
static void add_usual_units(const Design *design, IssueQueueSpec *queue) {
    const CoreTable *core = &design->core;
    uint64_t vector = 0;
    for (OpClass op = OPCLASS_NONE + 1; op < OPCLASS_COUNT; op++) {
        vector |= (uint64_t)is_vector(op) << op;
        queue->latency[op] = pool_usual_latency(design, op);
    }
    const UnitGroup groups[] = {
        {core->int_alus, CLASS(INT_ALU)},
        {core->int_multipliers, CLASS(INT_MULT) | CLASS(INT_DIV) | CLASS(INT_DIV_STEP)},
        {core->fp_adders, CLASS(FLOAT_ADD) | CLASS(FLOAT_CMP) | CLASS(FLOAT_CVT)},
        {core->fp_multipliers, CLASS(FLOAT_MULT) | CLASS(FLOAT_MULT_ACC) | CLASS(FLOAT_MISC) |
                                   CLASS(FLOAT_DIV) | CLASS(FLOAT_SQRT)},
        {core->simd_units, vector},
        {1, CLASS(SYSTEM)},
        {1, CLASS(SIMD_PRED_ALU)},
        {core->memory_ports,
         CLASS(MEM_READ) | CLASS(MEM_WRITE) | CLASS(FLOAT_MEM_READ) | CLASS(FLOAT_MEM_WRITE)},
    };
    for (size_t i = 0; i < COUNT_OF(groups); i++) {
        queue->groups[i].count = groups[i].count;
        queue->groups[i].classes = groups[i].classes;
    }
    queue->group_count = COUNT_OF(groups);
}

static void add_listed_units(const Design *design, int number, IssueQueueSpec *queue) {
    for (const UnitKeys *unit = key_table()->units; unit < key_table()->units + MAX_UNIT_GROUPS;
         unit++) {
        int32_t count = design_get_or(design, unit->count, 1);
        if (design_get_or(design, unit->queue, 1) != number || !count ||
            !design_gives_any(design, unit->queue, unit->by_class + OPCLASS_COUNT))
            continue;
        uint64_t classes = 0;
        for (OpClass op = OPCLASS_NONE + 1; op < OPCLASS_COUNT; op++) {
            int32_t cycles = design_get_or(design, unit->by_class + op, 0);
            cycles = cycles == USUAL_LATENCY ? pool_usual_latency(design, op) : cycles;
            classes |= (uint64_t)(cycles > 0) << op;
            queue->latency[op] = MAX(queue->latency[op], cycles);
        }
        if (classes) {
            queue->groups[queue->group_count].count = count;
            queue->groups[queue->group_count++].classes = classes;
        }
    }
}

static bool is_run(const Machine *machine, OpClass op) {
    for (int32_t i = 0; i < machine->queue_count; i++)
        if (machine->queues[i].latency[op])
            return true;
    return false;
}

static OpClass nearest_class(OpClass op) {
    if (op == OPCLASS_FLOAT_MEM_READ || op == OPCLASS_FLOAT_MEM_WRITE)
        return op == OPCLASS_FLOAT_MEM_READ ? OPCLASS_MEM_READ : OPCLASS_MEM_WRITE;
    if (op == OPCLASS_INT_DIV || op == OPCLASS_INT_DIV_STEP)
        return op == OPCLASS_INT_DIV ? OPCLASS_INT_MULT : OPCLASS_INT_DIV;
    if (op == OPCLASS_SIMD_ADD || (op > OPCLASS_FLOAT_ADD && op <= OPCLASS_FLOAT_SQRT))
        return OPCLASS_FLOAT_ADD;
    return is_vector(op) ? OPCLASS_SIMD_ADD : OPCLASS_INT_ALU;
}

/* gem5 hangs on a class that no unit runs. Here the units of the nearest class run it. */
static void lend_units(const Design *design, Machine *machine, OpClass op) {
    OpClass nearest = nearest_class(op);
    for (IssueQueueSpec *queue = machine->queues; queue < machine->queues + machine->queue_count;
         queue++) {
        for (UnitGroup *group = queue->groups; group < queue->groups + queue->group_count; group++)
            group->classes |= (group->classes >> nearest & 1) << op;
        int32_t least = op == OPCLASS_INT_DIV_STEP ? 1 : queue->latency[nearest];
        if (queue->latency[nearest])
            queue->latency[op] = MAX(least, pool_usual_latency(design, op));
    }
}

static bool complete(const Design *design, Machine *machine, Error *error) {
    for (OpClass op = OPCLASS_NONE + 1; op < OPCLASS_COUNT; op++) {
        bool needed = op == OPCLASS_INT_ALU || op == OPCLASS_MEM_READ || op == OPCLASS_MEM_WRITE;
        if (!is_run(machine, op) && needed)
            return FAIL(error, "no unit runs %s; unit sections replace all the usual units",
                        design_key(key_table()->latency_by_class + op) + sizeof "latency");
        if (!is_run(machine, op))
            lend_units(design, machine, op);
        for (int32_t i = 0; i < machine->queue_count; i++)
            machine->queues[i].pipelined[op] = pool_is_pipelined(design, op);
    }
    return true;
}

bool pool_resolve(const Design *design, Machine *machine, Error *error) {
    bool listed = pool_is_listed(design);
    for (int i = 0; i < MAX_ISSUE_QUEUES; i++) {
        const QueueKeys *keys = &key_table()->queues[i];
        IssueQueueSpec queue = {.entries =
                                    design_get_or(design, keys->entries, design->core.issue_queue)};
        if (listed)
            add_listed_units(design, i + 1, &queue);
        else if (i == 0)
            add_usual_units(design, &queue);
        if (!queue.group_count && design_gives_any(design, keys->entries, keys->copies + 1))
            return FAIL(error, "queue%d feeds no unit; give a unit section 'queue: %d'", i + 1,
                        i + 1);
        int32_t copies = queue.group_count ? design_get_or(design, keys->copies, 1) : 0;
        if (machine->queue_count + copies > MAX_ISSUE_QUEUES)
            return FAIL(error, "too many issue queues (at most %d)", MAX_ISSUE_QUEUES);
        while (copies--)
            machine->queues[machine->queue_count++] = queue;
    }
    return complete(design, machine, error);
}
