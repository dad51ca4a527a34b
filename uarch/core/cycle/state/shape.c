#include "uarch/core/cycle/state/shape.h"

#include "base/util.h"

/* A queue issues at most 16 micro-ops a cycle, so units beyond a word's bits would rarely work. */
static void add_queue(Shape *shape, const IssueQueueSpec *spec, int queue) {
    shape->queue_entries[queue] = spec->entries;
    shape->all_queue_entries += spec->entries;
    int first = 0;
    for (int g = 0; g < spec->group_count; g++) {
        int count = MIN(spec->groups[g].count, 64 - first - (spec->group_count - 1 - g));
        uint64_t units = count > 0 ? UINT64_MAX >> (64 - count) << first : 0;
        first += count;
        for (int c = OPCLASS_NONE + 1; c < OPCLASS_COUNT; c++)
            shape->choices[queue][c].units |= spec->groups[g].classes >> c & 1 ? units : 0;
    }
    for (int c = 0; c < OPCLASS_COUNT; c++) {
        UnitChoice *choice = &shape->choices[queue][c];
        choice->latency = choice->units ? MAX(spec->latency[c], 1) : 1;
        choice->holds_unit = choice->latency > 1 && !spec->pipelined[c];
        if (choice->units || c == OPCLASS_NONE)
            shape->queues_of[c] |= (uint16_t)(1U << queue);
    }
}

static uint64_t register_bias(const PipelineSpec *core, Isa isa) {
    enum { MOST = 0x7fff };
    const int32_t physical[REGFILE_COUNT] = {[REGFILE_INT] = core->int_registers,
                                             [REGFILE_FLOAT] = core->float_registers,
                                             [REGFILE_VECTOR] = core->vector_registers,
                                             [REGFILE_FLAGS] = core->flag_registers};
    uint64_t bias = 0;
    for (int file = 0; file < REGFILE_COUNT; file++) {
        int spare = physical[file] - isa_table(isa)->architectural_registers[file];
        /* A design that was made for another ISA may lack a kind of register altogether. */
        bias |= (uint64_t)(spare > 0 ? MOST - MIN(spare, MOST) : 0) << 16 * file;
    }
    return bias;
}

static void set_delays(Shape *shape, const PipelineSpec *core) {
    shape->fetch_to_decode = core->fetch_to_decode;
    shape->decode_to_rename = core->decode_to_rename;
    shape->rename_to_dispatch = core->rename_to_execute;
    shape->rename_to_rob = core->rename_to_rob;
    shape->issue_to_execute = core->issue_to_execute;
    shape->writeback_to_commit = core->execute_to_commit;
    shape->decode_to_fetch = core->decode_to_fetch;
    shape->rename_to_decode = core->rename_to_decode;
    shape->dispatch_to_rename = core->execute_to_rename;
    shape->commit_to_fetch = MAX(core->commit_to_fetch, core->commit_to_execute);
    shape->commit_to_rename = core->commit_to_rename;
    shape->commit_to_dispatch = core->commit_to_execute;
    shape->fetch_to_targets = core->fetch_to_predict;
    int backward = MAX(MAX(core->decode_to_fetch, core->rename_to_decode),
                       MAX(core->execute_to_rename, core->commit_to_rename));
    backward = MAX(backward, core->commit_to_execute);
    int forward = MAX(MAX(core->fetch_to_decode, core->decode_to_rename),
                      MAX(core->rename_to_execute, core->rename_to_rob));
    shape->has_slow_feedback = backward > 1;
    shape->settling_cycles = MAX(MAX(forward, core->execute_to_commit + 1), 2 * backward + 1);
}

static void set_accesses(Shape *shape, const Machine *machine) {
    const PipelineSpec *core = &machine->core;
    const CacheSpec *l1d = &machine->caches[CACHE_L1D];
    shape->load_queue = (uint32_t)core->load_queue;
    shape->store_queue = (uint32_t)core->store_queue;
    shape->load_ports = core->load_ports;
    shape->store_ports = core->store_ports;
    shape->order_shift = core->dependence_shift;
    shape->line_shift = __builtin_ctz((unsigned)MIN(machine->line_size, LINE_BYTES));
    shape->hit_latency = MAX(1, l1d->sequential ? l1d->tag_latency + l1d->data_latency
                                                : MAX(l1d->tag_latency, l1d->data_latency));
    shape->forward_latency = core->forward_latency;
    shape->walk_latency = machine->tlb_miss_latency;
    shape->has_l3 = machine->caches[CACHE_L3].size != 0;
    shape->total_store_order = core->tso;
    shape->wrong_path_loads = core->wrong_path_loads;
    shape->store_sets_tagged = machine->gem5 >= 25;
    shape->store_set_entries = power_of_two_from((uint64_t)core->store_set_ids);
    shape->store_set_count = (uint64_t)core->store_sets;
    shape->store_set_period = core->store_set_period;
}

void shape_init(Shape *shape, const Machine *machine, Isa isa) {
    const PipelineSpec *core = &machine->core;
    int buffer = MIN(core->fetch_buffer, MIN(machine->line_size, LINE_BYTES));
    int narrowest = MIN(MIN(core->fetch_width, core->decode_width),
                        MIN(core->rename_width, core->commit_width));
    *shape = (Shape){.fetch_width = (uint64_t)core->fetch_width,
                     .fetch_queue = (uint64_t)core->fetch_queue,
                     .decode_width = (uint64_t)core->decode_width,
                     .rename_width = (uint64_t)core->rename_width,
                     .dispatch_width = (uint64_t)core->dispatch_width,
                     .commit_width = (uint64_t)core->commit_width,
                     .issue_width = core->issue_width,
                     .writeback_width = core->writeback_width,
                     .squash_width = core->squash_width ? core->squash_width : 2 * core->rob_size,
                     .rob_size = core->rob_size,
                     .block_mask = -power_of_two_from((uint64_t)buffer),
                     .bytes_per_microop = isa_table(isa)->bytes_per_microop,
                     .decoupled = core->decoupled,
                     .fetch_targets = (uint64_t)core->target_queue,
                     .target_bytes = (uint64_t)core->target_bytes,
                     .target_step = (unsigned)core->search_step,
                     .targets_per_cycle = core->targets_per_cycle,
                     .taken_per_cycle = core->taken_per_cycle,
                     .trap_latency = core->trap_latency,
                     .register_bias = register_bias(core, isa),
                     .microop_slot = slot_size(narrowest),
                     .taken_branch_slots = SLOT_CYCLE,
                     .most_owed = core->rob_size * slot_size(narrowest)};
    set_delays(shape, core);
    set_accesses(shape, machine);
    for (int queue = 0; queue < machine->queue_count; queue++)
        add_queue(shape, &machine->queues[queue], queue);
}

/* Each stage holds what is on its way to it, and what comes until the one before hears it stall. */
uint64_t shape_capacity(const Shape *shape) {
    int decoding = shape->fetch_to_decode + shape->decode_to_fetch + shape->decode_to_rename +
                   shape->rename_to_decode;
    int dispatching = shape->rename_to_dispatch + shape->dispatch_to_rename;
    return (uint64_t)shape->rob_size + shape->fetch_queue +
           shape->decode_width * (uint64_t)decoding + shape->rename_width * (uint64_t)dispatching;
}
