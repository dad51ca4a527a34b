/* Issue queues and their pools of functional units. */
#include "base/util.h"
#include "uarch/design/gem5/reading.h"
#include "uarch/design/unit_pool.h"

#include <string.h>

typedef struct Pool {
    int count;
    IssueQueueSpec queues[MAX_ISSUE_QUEUES];
    uint64_t classes, unpipelined, pipelined;
} Pool;

/* OPCLASS_NONE for one that no trace holds. */
static OpClass class_named(const char *name) {
#define X(id, key, gem5_name) gem5_name,
    static const char *const names[] = {OP_CLASSES(X)};
#undef X
    for (OpClass op = 0; name && op < OPCLASS_COUNT; op++)
        if (!strcmp(name, names[op]))
            return op;
    return OPCLASS_NONE;
}

static void read_group(Reading *reading, const char *unit, IssueQueueSpec *queue,
                       uint64_t *unpipelined) {
    int32_t count = (int32_t)reading_number(reading, unit, "count", 0);
    uint64_t classes = 0;
    const char *operations = reading_text(reading, unit, "opList");
    for (const char *operation; count && (operation = reading_next_object(reading, &operations));) {
        OpClass op = class_named(reading_text(reading, operation, "opClass"));
        if (op == OPCLASS_NONE)
            continue;
        int32_t cycles = (int32_t)reading_number(reading, operation, "opLat", 1);
        classes |= (uint64_t)1 << op;
        queue->latency[op] = MAX(queue->latency[op], MAX(cycles, 1));
        *unpipelined |= (uint64_t)!reading_number(reading, operation, "pipelined", 1) << op;
        reading_audit(reading, operation, NULL);
    }
    reading_audit(reading, unit, NULL);
    int at = 0;
    while (at < queue->group_count && queue->groups[at].classes != classes)
        at++;
    if (at == MAX_UNIT_GROUPS)
        reading_report(reading, reading->system.cpu, "the first of them", "over %d kinds of unit",
                       MAX_UNIT_GROUPS);
    if (!classes || at == MAX_UNIT_GROUPS)
        return;
    queue->group_count += at == queue->group_count;
    queue->groups[at].count = (int32_t)MIN((int64_t)queue->groups[at].count + count, INT32_MAX);
    queue->groups[at].classes = classes;
}

static void read_queue(Reading *reading, const char *owner, const char *entries, Pool *pool) {
    IssueQueueSpec *queue = &pool->queues[pool->count];
    queue->entries = (int32_t)reading_number(reading, owner, entries,
                                             (uint64_t)reading->design.core.issue_queue);
    const char *section = reading_object(reading, owner, "fuPool");
    const char *units = reading_text(reading, section, "FUList");
    uint64_t unpipelined = 0;
    for (const char *unit; (unit = reading_next_object(reading, &units));)
        read_group(reading, unit, queue, &unpipelined);
    reading_audit(reading, section, NULL);
    uint64_t classes = 0;
    for (int i = 0; i < queue->group_count; i++)
        classes |= queue->groups[i].classes;
    pool->classes |= classes;
    pool->unpipelined |= unpipelined;
    pool->pipelined |= classes & ~unpipelined;
    pool->count += classes != 0;
}

/* Whether the units are gem5's usual ones, in numbers that the core table can say. */
static bool count_usual_units(Reading *reading, const Pool *pool) {
    static const size_t keys[] = {BASIC_KEY(core.int_alus),
                                  BASIC_KEY(core.int_multipliers),
                                  BASIC_KEY(core.fp_adders),
                                  BASIC_KEY(core.fp_multipliers),
                                  BASIC_KEY(core.simd_units),
                                  0,
                                  0,
                                  BASIC_KEY(core.memory_ports)};
    const UnitGroup *usual = reading_machine(reading)->queues[0].groups;
    const IssueQueueSpec *queue = &pool->queues[0];
    int32_t counts[COUNT_OF(keys)] = {0};
    for (const UnitGroup *group = queue->groups; group < queue->groups + queue->group_count;
         group++) {
        size_t at = 0;
        while (at < COUNT_OF(keys) && (usual[at].classes & pool->classes) != group->classes)
            at++;
        if (at == COUNT_OF(keys) || group->count > (keys[at] ? key_at(keys[at])->most : 1))
            return false;
        counts[at] = group->count;
    }
    for (size_t at = 0; at < COUNT_OF(keys); at++)
        if (keys[at] && counts[at])
            reading_put(reading, keys[at], counts[at]);
    return true;
}

/* Of the classes that share a key of the core table, the first sets it. */
static void set_usual_latencies(Reading *reading, const IssueQueueSpec *queue) {
    bool taken[BASIC_KEYS] = {true};
    for (OpClass op = OPCLASS_NONE + 1; op < OPCLASS_COUNT; op++) {
        size_t key = pool_latency_key(op);
        if (!queue->latency[op])
            continue;
        if (!taken[key] && queue->latency[op] <= key_at(key)->most)
            reading_put(reading, key, queue->latency[op]);
        taken[key] = true;
        reading_set(reading, reading->system.cpu, key_table()->latency_by_class + op,
                    queue->latency[op]);
    }
}

static bool alike(const IssueQueueSpec *a, const IssueQueueSpec *b) {
    bool same = a->entries == b->entries && a->group_count == b->group_count &&
                !memcmp(a->latency, b->latency, sizeof a->latency);
    for (int i = 0; same && i < a->group_count; i++)
        same = a->groups[i].count == b->groups[i].count &&
               a->groups[i].classes == b->groups[i].classes;
    return same;
}

static void give(Reading *reading, size_t key, int32_t value) {
    reading_set(reading, reading->system.cpu, key, value);
    if (design_get(&reading->design, key) == KEY_UNSET)
        reading_put(reading, key, value);
}

static void list_units(Reading *reading, const Pool *pool) {
    const QueueKeys *keys = key_table()->queues;
    const UnitKeys *unit = key_table()->units;
    for (int first = 0, end = 0; first < pool->count; first = end, keys++) {
        const IssueQueueSpec *queue = &pool->queues[first];
        while (end < pool->count && alike(queue, &pool->queues[end]))
            end++;
        if (unit + queue->group_count > key_table()->units + MAX_UNIT_GROUPS) {
            reading_report(reading, reading->system.cpu, "the first of them",
                           "over %d kinds of unit", MAX_UNIT_GROUPS);
            return;
        }
        if (pool->count > 1)
            give(reading, keys->entries, queue->entries);
        if (end - first > 1)
            give(reading, keys->copies, end - first);
        for (int i = 0; i < queue->group_count; i++, unit++) {
            if (pool->count > 1)
                give(reading, unit->queue, (int32_t)(keys - key_table()->queues) + 1);
            give(reading, unit->count, queue->groups[i].count);
            for (OpClass op = OPCLASS_NONE + 1; op < OPCLASS_COUNT; op++)
                if (queue->groups[i].classes >> op & 1)
                    give(reading, unit->by_class + op, queue->latency[op]);
        }
    }
}

/* In an x86 system, IntDiv is a step of a divide. */
static void read_divide_step(Reading *reading, const Pool *pool) {
    int32_t cycles = 1;
    for (int i = 0; i < pool->count; i++)
        cycles = MAX(cycles, pool->queues[i].latency[OPCLASS_INT_DIV]);
    const char *cpu = reading->system.cpu;
    reading_set(reading, cpu, key_table()->latency_by_class + OPCLASS_INT_DIV_STEP, cycles);
    reading_set(reading, cpu, key_table()->pipelined_by_class + OPCLASS_INT_DIV_STEP,
                (int32_t)(pool->pipelined >> OPCLASS_INT_DIV & 1));
}

void read_units(Reading *reading) {
    const char *cpu = reading->system.cpu;
    Pool pool = {0};
    const char *queues = reading_text(reading, cpu, "instQueues");
    if (!queues)
        read_queue(reading, cpu, "numIQEntries", &pool);
    for (const char *section; (section = reading_next_object(reading, &queues));) {
        if (pool.count == MAX_ISSUE_QUEUES) {
            reading_report(reading, cpu, "the first of them", "over %d issue queues",
                           MAX_ISSUE_QUEUES);
            break;
        }
        read_queue(reading, section, "numEntries", &pool);
        reading_audit(reading, section, "smtIQPolicy; smtIQThreshold");
    }
    if (!pool.count && queues)
        reading_fail(reading, "[%.100s] has no issue queue with units", cpu);
    if (pool.count <= 1)
        reading_set(reading, cpu, BASIC_KEY(core.issue_queue), pool.queues[0].entries);
    if (pool.count <= 1 && count_usual_units(reading, &pool))
        set_usual_latencies(reading, &pool.queues[0]);
    else
        list_units(reading, &pool);
    if (reading->isa == ISA_X86_64)
        read_divide_step(reading, &pool);
    for (OpClass op = OPCLASS_NONE + 1; op < OPCLASS_COUNT; op++) {
        size_t key = key_table()->pipelined_by_class + op;
        if (pool.classes >> op & 1)
            reading_set(reading, cpu, key, !(pool.unpipelined >> op & 1));
        if ((pool.pipelined & pool.unpipelined) >> op & 1)
            reading_report(reading, cpu, "pipelined in none", "%s in some queues", design_key(key));
    }
}
