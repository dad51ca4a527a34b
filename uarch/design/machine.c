#include "base/util.h"
#include "uarch/design/dram_kinds.h"
#include "uarch/design/unit_pool.h"

#include <string.h>

/* Low bits that are 0 in the address of every instruction. */
static const int32_t aligned_bits[ISA_COUNT] = {[ISA_AARCH64] = 2, [ISA_RISCV64] = 1};

static void follow(int32_t *field, int32_t value) {
    if (*field == FOLLOWS)
        *field = value;
}

static void fill_fields(const Design *design, Machine *machine) {
    const KeyTable *table = key_table();
    for (const Key *key = table->keys + BASIC_KEYS; key < table->keys + table->count; key++)
        if (key->offset != NO_FIELD)
            *machine_field(machine, key) = key->usual;
    for (const KeyValue *given = design->given; given < design->given + design->given_count;
         given++)
        if (table->keys[given->key].offset != NO_FIELD)
            *machine_field(machine, &table->keys[given->key]) = given->value;
}

static void choose(const Design *design, const PluginKeys *keys, size_t index,
                   PluginChoice *choice) {
    choice->plugin = plugin_at(keys->kind, index);
    for (size_t i = 0; i < choice->plugin->parameter_count; i++)
        choice->values[i] =
            design_get_or(design, keys->first[index] + i, choice->plugin->parameters[i].usual);
}

static void choose_one(const Design *design, const PluginKeys *keys, PluginChoice *choice) {
    choose(design, keys, (size_t)design_get_or(design, keys->choice, 0), choice);
}

static void resolve_pipeline(const Design *design, Isa isa, PipelineSpec *core) {
    enum { USUAL_WIDTH = 8, FLAGS_PER_REGISTER = 5 };
    const CoreTable *table = &design->core;
    core->fetch_width = design->fetch_width;
    core->rob_size = design->rob_size;
    core->decode_width = table->decode_width;
    core->issue_width = table->issue_width;
    core->commit_width = table->commit_width;
    core->squash_width = table->squash_width;
    core->fetch_queue = table->fetch_queue;
    core->load_queue = table->load_queue;
    core->store_queue = table->store_queue;
    core->rename_to_execute = table->dispatch_latency;
    core->trap_latency = table->trap_latency;
    core->forward_latency = table->forward_latency;
    core->store_set_period = table->store_set_period;
    core->wrong_path_loads = table->wrong_path_loads;
    follow(&core->rename_width, table->decode_width);
    follow(&core->dispatch_width, MAX(core->rename_width, USUAL_WIDTH));
    follow(&core->writeback_width, MAX(table->issue_width, USUAL_WIDTH));
    follow(&core->commit_to_fetch, MAX(table->redirect_latency - 1, 1));
    /* A longer step would pass over branches. */
    core->search_step = MIN(core->search_step, 1 << aligned_bits[isa]);
    follow(&core->tso, isa == ISA_X86_64);
    follow(&core->flag_registers,
           isa == ISA_RISCV64 ? 0 : FLAGS_PER_REGISTER * core->int_registers);
}

static void resolve_branch(const Design *design, Isa isa, BranchSpec *branch) {
    follow(&branch->shift, aligned_bits[isa]);
    follow(&branch->btb.shift, branch->shift);
    follow(&branch->indirect.shift, branch->shift);
    choose_one(design, &key_table()->predictor, &branch->predictor);
    choose_one(design, &key_table()->btb_policy, &branch->btb.policy);
}

/* The core table's prefetchers are gem5's stride and tagged ones, of some degree. */
static void add_basic_prefetcher(const Design *design, CacheId id, const char *name, int32_t degree,
                                 CacheSpec *cache) {
    size_t index;
    if (!degree || !plugin_find(PLUGIN_PREFETCHER, name, &index))
        return;
    const PluginKeys *keys = &key_table()->caches[id].prefetcher;
    PluginChoice *choice = &cache->prefetchers[cache->prefetcher_count++];
    choose(design, keys, index, choice);
    for (size_t i = 0; i < choice->plugin->parameter_count; i++)
        if (!strcmp(choice->plugin->parameters[i].name, "degree"))
            choice->values[i] = design_get_or(design, keys->first[index] + i, degree);
}

static void resolve_cache(const Design *design, CacheId id, int32_t clock, CacheSpec *cache) {
    const CoreTable *table = &design->core;
    const struct {
        CacheShape shape;
        int32_t latency, mshrs, targets, strides, lines;
    } basics[CACHE_IDS] = {
        [CACHE_L1I] = {design->l1i, table->l1i_latency, table->l1i_mshrs, 20, 0, 0},
        [CACHE_L1D] = {design->l1d, table->l1d_latency, table->l1d_mshrs, table->mshr_targets,
                       table->l1d_prefetch_strides, table->l1d_prefetch_lines},
        [CACHE_L2] = {design->l2, table->l2_latency, table->l2_mshrs, 12,
                      table->l2_prefetch_strides, table->l2_prefetch_lines},
        [CACHE_L3] = {{cache->size, cache->assoc}, 36, 32, 12, 0, 0},
    };
    if (!basics[id].shape.size) {
        memset(cache, 0, sizeof *cache);
        return;
    }
    cache->size = basics[id].shape.size;
    cache->assoc = basics[id].shape.assoc;
    follow(&cache->latency, basics[id].latency);
    follow(&cache->tag_latency, cache->latency);
    follow(&cache->data_latency, cache->latency);
    follow(&cache->response_latency, cache->latency);
    cache->latency = cache->data_latency;
    follow(&cache->mshrs, basics[id].mshrs);
    follow(&cache->targets, basics[id].targets);
    follow(&cache->writeback_clean, id == CACHE_L1I);
    follow(&cache->read_only, id == CACHE_L1I);
    follow(&cache->clock, clock);
    const CacheKeys *keys = &key_table()->caches[id];
    choose_one(design, &keys->policy, &cache->policy);
    int32_t packed = design_get(design, keys->prefetcher.choice);
    if (packed == KEY_UNSET) {
        add_basic_prefetcher(design, id, "stride", basics[id].strides, cache);
        add_basic_prefetcher(design, id, "tagged", basics[id].lines, cache);
    }
    for (; packed > 0; packed >>= PREFETCHER_BITS)
        choose(design, &keys->prefetcher, (size_t)(packed & ((1 << PREFETCHER_BITS) - 1)) - 1,
               &cache->prefetchers[cache->prefetcher_count++]);
}

/* gem5's L2XBar before a cache, and its SystemXBar before memory. */
static void resolve_bus(BusId id, Machine *machine) {
    BusSpec *bus = &machine->buses[id];
    bool to_memory = id == BUS_MEMORY;
    follow(&bus->frontend_latency, to_memory ? 3 : 1);
    follow(&bus->forward_latency, to_memory ? 4 : 0);
    follow(&bus->response_latency, to_memory ? 2 : 1);
    follow(&bus->snoop_response_latency, to_memory ? 4 : 1);
    follow(&bus->snoop_filter_latency, to_memory ? 1 : 0);
    follow(&bus->width, to_memory ? 16 : 32);
    follow(&bus->clock, machine->clock);
    if (!to_memory && !machine->caches[id == BUS_L2 ? CACHE_L2 : CACHE_L3].size)
        *bus = (BusSpec){0};
}

static void lengthen(int32_t *time, int64_t cycles, int32_t clock) {
    *time = (int32_t)CLAMP(*time + cycles * clock, 0, MAX_TIME);
}

static void scale(int32_t *count, int32_t wanted, int32_t usual) {
    *count = (int32_t)CLAMP((int64_t)*count * wanted / usual, 1, MAX_TIME);
}

/* The core table's DRAM keys move any device as far as they are from their own defaults. */
static void apply_core_table(const CoreTable *table, int32_t clock, DramSpec *dram) {
#define X(name, kind, value, ...) .name = (value),
    static const CoreTable usual = {CORE_PARAMETERS(X)};
#undef X
    int32_t cycles = table->dram_latency - usual.dram_latency;
    lengthen(&dram->simple_latency, cycles, clock);
    if (dram->simple)
        return;
    int32_t burst = table->dram_burst_latency - usual.dram_burst_latency;
    int64_t rest = (int64_t)(cycles - burst) * clock;
    int32_t *const times[] = {&dram->backend_latency, &dram->frontend_latency, &dram->tcl};
    for (size_t i = 0; i < COUNT_OF(times); i++) {
        int32_t before = *times[i];
        lengthen(times[i], rest, 1);
        rest -= *times[i] - before;
    }
    lengthen(&dram->tburst, burst, clock);
    lengthen(&dram->trcd, table->dram_activate_latency - usual.dram_activate_latency, clock);
    lengthen(&dram->trcd_wr, table->dram_activate_latency - usual.dram_activate_latency, clock);
    lengthen(&dram->trp, table->dram_precharge_latency - usual.dram_precharge_latency, clock);
    lengthen(&dram->trfc, table->dram_refresh_cycles - usual.dram_refresh_cycles, clock);
    scale(&dram->trefi, table->dram_refresh_interval, usual.dram_refresh_interval);
    scale(&dram->banks, table->dram_banks, usual.dram_banks);
    scale(&dram->row_size, table->dram_row_lines, usual.dram_row_lines);
    scale(&dram->row_accesses, table->dram_row_accesses, usual.dram_row_accesses);
    scale(&dram->write_queue, table->dram_write_queue, usual.dram_write_queue);
}

static void resolve_dram(const Design *design, Machine *machine) {
    DramSpec *dram = &machine->dram;
    const DramSpec *kind =
        &dram_kind_at((size_t)design_get_or(design, key_table()->dram_kind, 0))->device;
    dram->simple = kind->simple;
#define X(name, ...) follow(&dram->name, kind->name);
    DRAM_PARAMETERS(X)
#undef X
    apply_core_table(&design->core, machine->clock, dram);
}

bool machine_build(const Design *design, Isa isa, Machine *machine, Error *error) {
    memset(machine, 0, sizeof *machine);
    fill_fields(design, machine);
    machine->frame_run = design->core.frame_run;
    machine->dtlb = design->dtlb;
    machine->itlb = design->itlb;
    machine->tlb_miss_latency = design->core.tlb_miss_latency;
    follow(&machine->core.fetch_buffer, MIN(machine->line_size, LINE_BYTES));
    resolve_pipeline(design, isa, &machine->core);
    resolve_branch(design, isa, &machine->branch);
    for (CacheId id = 0; id < CACHE_IDS; id++)
        resolve_cache(design, id, machine->clock, &machine->caches[id]);
    for (BusId id = 0; id < BUS_IDS; id++)
        resolve_bus(id, machine);
    resolve_dram(design, machine);
    return pool_resolve(design, machine, error);
}

void design_resolve_for(const Design *design, Isa isa, Machine *machine) {
    Error checked_before;
    machine_build(design, isa, machine, &checked_before);
}

void design_resolve(const Design *design, Machine *machine) {
    design_resolve_for(design, ISA_AARCH64, machine);
}

/* A Machine is zeroed before it is filled, so its padding compares too. */
bool designs_resolve_alike(const Design *a, const Design *b, Isa isa) {
    Machine machines[2];
    design_resolve_for(a, isa, &machines[0]);
    design_resolve_for(b, isa, &machines[1]);
    return !memcmp((const char *)&machines[0], (const char *)&machines[1], sizeof *machines);
}

bool design_needs_cycle_core(const Design *design) {
    for (size_t key = 0; key < BASIC_KEYS; key++) {
        int32_t value = design_get(design, key);
        if (value < key_at(key)->least || value > key_at(key)->most)
            return true;
    }
    if (!design->given_count)
        return false;
    if (design_get(design, key_table()->model) == MODEL_CYCLE)
        return true;
    Design basic = *design;
    basic.given_count = 0;
    return !designs_resolve_alike(design, &basic, ISA_AARCH64) ||
           !designs_resolve_alike(design, &basic, ISA_X86_64);
}

void design_choose_cycle_core(Design *design) {
    design_put(design, key_table()->model, MODEL_CYCLE);
}
