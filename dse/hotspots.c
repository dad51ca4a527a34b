#include "dse/hotspots.h"

#include "base/random.h"
#include "base/util.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_GAP_IN_FUNCTION = 2048 };

static bool extend(Hotspots *hotspots, size_t count, Error *error) {
    if (count > hotspots->capacity) {
        HotInstruction *grown = allocate(2 * count, sizeof *grown, error);
        if (!grown)
            return false;
        if (hotspots->instructions)
            memcpy(grown, hotspots->instructions, hotspots->instruction_count * sizeof *grown);
        free(hotspots->instructions);
        hotspots->instructions = grown;
        hotspots->capacity = 2 * count;
    }
    hotspots->instruction_count = count;
    return true;
}

static HotInstruction instruction_at(const Site *site) {
    uint64_t target = site->pc + (uint64_t)(int64_t)site->decoded.branch_offset;
    return (HotInstruction){.pc = site->pc,
                            .callee = site->decoded.insn_class == CLASS_CALL ? target : 0,
                            .encoding = site->encoding,
                            .isa = site->isa};
}

static bool is_at(const HotInstruction *instruction, const Site *site) {
    return instruction->pc == site->pc &&
           !memcmp(&instruction->encoding, &site->encoding, sizeof(Encoding));
}

static HotInstruction *find_instruction(Hotspots *hotspots, const Site *site, Error *error) {
    uint32_t hash = (uint32_t)hash_mix(site->pc ^ (uint64_t)site->insn << 32);
    for (uint32_t id, step = 0; hash_index_next(&hotspots->index, hash, &step, &id);)
        if (is_at(&hotspots->instructions[id], site))
            return &hotspots->instructions[id];
    size_t id = hotspots->instruction_count;
    if (!extend(hotspots, id + 1, error) || !hash_index_add(&hotspots->index, hash, error))
        return NULL;
    hotspots->instructions[id] = instruction_at(site);
    return &hotspots->instructions[id];
}

/* Rounds to a multiple of 2^-16. Sums of those are exact up to 2^37, so the order in which threads
 * bring them does not matter. */
static double exactly_summable(double cost) {
    const double shift = 0x1.8p36;
    return cost + shift - shift;
}

bool hotspots_observe(Hotspots *hotspots, const Observed *observed, Error *error) {
    double weight = observed->weight;
    for (size_t i = 0; i < observed->count; i++) {
        HotInstruction *instruction = find_instruction(hotspots, observed->rows[i].site, error);
        if (!instruction)
            return false;
        instruction->costs[COST_EXECUTIONS] += exactly_summable(weight);
        for (Metric cost = 0; cost < MAIN_METRICS; cost++)
            instruction->costs[cost] +=
                exactly_summable(weight * observed->predictions.column[metric_column(cost)][i]);
        if (observed->outcomes && observed->outcomes[i].l3_miss)
            instruction->costs[METRIC_L3] +=
                exactly_summable(weight * outcome_count(&observed->outcomes[i], METRIC_L3));
    }
    return true;
}

bool hotspots_merge(Hotspots *hotspots, const HotInstruction *instructions, size_t count,
                    Error *error) {
    size_t before = hotspots->instruction_count;
    if (!extend(hotspots, before + count, error))
        return false;
    if (count)
        memcpy(hotspots->instructions + before, instructions, count * sizeof *instructions);
    return true;
}

static void add_costs(double sum[COST_COUNT], const double part[COST_COUNT]) {
    for (int cost = 0; cost < COST_COUNT; cost++)
        sum[cost] += part[cost];
}

static int by_pc(const void *a, const void *b) {
    uint64_t first = ((const HotInstruction *)a)->pc;
    uint64_t second = ((const HotInstruction *)b)->pc;
    return (first > second) - (first < second);
}

static int by_pc_and_encoding(const void *a, const void *b) {
    int order = by_pc(a, b);
    return order ? order
                 : memcmp(&((const HotInstruction *)a)->encoding,
                          &((const HotInstruction *)b)->encoding, sizeof(Encoding));
}

static int by_cycles(const void *a, const void *b) {
    const HotFunction *first = a;
    const HotFunction *second = b;
    if (first->costs[METRIC_CYCLES] != second->costs[METRIC_CYCLES])
        return first->costs[METRIC_CYCLES] > second->costs[METRIC_CYCLES] ? -1 : 1;
    return (first->first > second->first) - (first->first < second->first);
}

/* Leaves one entry for each instruction that ran, in order of pc. */
static void consolidate(Hotspots *hotspots) {
    HotInstruction *all = hotspots->instructions;
    qsort(all, hotspots->instruction_count, sizeof *all, by_pc_and_encoding);
    size_t kept = 0;
    for (size_t i = 0; i < hotspots->instruction_count; i++) {
        add_costs(hotspots->totals, all[i].costs);
        if (kept && all[kept - 1].pc == all[i].pc &&
            memcmp(&all[kept - 1].encoding, &all[i].encoding, sizeof(Encoding)) == 0)
            add_costs(all[kept - 1].costs, all[i].costs);
        else if (all[i].costs[COST_EXECUTIONS] > 0)
            all[kept++] = all[i];
    }
    hotspots->instruction_count = kept;
}

static const Symbol *symbol_at(const TraceInfo *info, uint64_t pc) {
    size_t low = 0;
    for (size_t high = info->symbol_count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (info->symbols[middle].address <= pc)
            low = middle + 1;
        else
            high = middle;
    }
    const Symbol *symbol = low ? &info->symbols[low - 1] : NULL;
    return symbol && pc - symbol->address < symbol->size ? symbol : NULL;
}

/* The recorder calls the code between a stripped file's symbols "FILE+0xOFFSET". */
static const char *offset_in_name(const Symbol *symbol) {
    const char *plus = strrchr(symbol->name, '+');
    return plus && strncmp(plus, "+0x", 3) == 0 ? plus : NULL;
}

/* Sets `function` to 1 where a function starts, and returns how many do. */
static size_t mark_starts(Hotspots *hotspots, const TraceInfo *info) {
    HotInstruction *all = hotspots->instructions;
    for (size_t i = 0; i < hotspots->instruction_count; i++) {
        HotInstruction key = {.pc = all[i].callee};
        HotInstruction *callee = NULL;
        if (key.pc)
            callee = bsearch(&key, all, hotspots->instruction_count, sizeof *all, by_pc);
        if (callee)
            callee->function = 1;
    }
    size_t count = 0;
    const Symbol *previous = NULL;
    for (size_t i = 0; i < hotspots->instruction_count; i++) {
        const Symbol *symbol = symbol_at(info, all[i].pc);
        if (i == 0 || symbol != previous)
            all[i].function = 1;
        else if (symbol && !offset_in_name(symbol))
            all[i].function = 0;
        else
            all[i].function |= all[i].pc - all[i - 1].pc > LONGEST_GAP_IN_FUNCTION;
        count += all[i].function;
        previous = symbol;
    }
    return count;
}

static bool start_function(Hotspots *hotspots, const TraceInfo *info, size_t first, Error *error) {
    uint64_t pc = hotspots->instructions[first].pc;
    const Symbol *symbol = symbol_at(info, pc);
    const char *offset = symbol ? offset_in_name(symbol) : NULL;
    HotFunction function = {.address = symbol && !offset ? symbol->address : pc, .first = first};
    int length = 0;
    if (offset)
        length =
            asprintf(&function.name, "%.*s+0x%" PRIx64, (int)(offset - symbol->name), symbol->name,
                     (uint64_t)strtoull(offset + 1, NULL, 16) + pc - symbol->address);
    else if (symbol)
        length = asprintf(&function.name, "%s", symbol->name);
    else
        length = asprintf(&function.name, "0x%" PRIx64, pc);
    if (length < 0)
        return FAIL(error, "out of memory");
    hotspots->functions[hotspots->function_count++] = function;
    return true;
}

bool hotspots_finish(Hotspots *hotspots, const TraceInfo *info, Error *error) {
    if (!hotspots->instructions)
        return true;
    consolidate(hotspots);
    hotspots->functions = allocate(mark_starts(hotspots, info) + 1, sizeof(HotFunction), error);
    if (!hotspots->functions)
        return false;
    for (size_t i = 0; i < hotspots->instruction_count; i++) {
        if (hotspots->instructions[i].function && !start_function(hotspots, info, i, error))
            return false;
        HotFunction *function = &hotspots->functions[hotspots->function_count - 1];
        add_costs(function->costs, hotspots->instructions[i].costs);
        function->count++;
    }
    qsort(hotspots->functions, hotspots->function_count, sizeof(HotFunction), by_cycles);
    for (size_t f = 0; f < hotspots->function_count; f++)
        for (size_t i = 0; i < hotspots->functions[f].count; i++)
            hotspots->instructions[hotspots->functions[f].first + i].function = (uint32_t)f;
    return true;
}

void hotspots_free(Hotspots *hotspots) {
    for (size_t i = 0; i < hotspots->function_count; i++)
        free(hotspots->functions[i].name);
    free(hotspots->functions);
    hash_index_clear(&hotspots->index);
    free(hotspots->instructions);
    *hotspots = (Hotspots){0};
}

Phrase hotspots_place(const Hotspots *hotspots, const HotInstruction *instruction) {
    const HotFunction *function = &hotspots->functions[instruction->function];
    const char *name = function->name, *offset = offset_in_name(&(Symbol){.name = name});
    uint64_t within = instruction->pc - function->address;
    Phrase place = {0};
    if (offset)
        phrase_add(&place, "%.*s+0x%" PRIx64, (int)(offset - name), name,
                   (uint64_t)strtoull(offset + 1, NULL, 16) + within);
    else if (strncmp(name, "0x", 2) == 0)
        phrase_add(&place, "0x%" PRIx64, instruction->pc);
    else
        phrase_add(&place, "%s+0x%" PRIx64, name, within);
    return place;
}

double hotspots_share(const Hotspots *hotspots, const double costs[COST_COUNT], Metric cost) {
    return hotspots->totals[cost] > 0 ? MAX(0, costs[cost]) / hotspots->totals[cost] : 0;
}

size_t hotspots_top(const Hotspots *hotspots, Metric cost, const HotInstruction **top,
                    size_t most) {
    size_t count = 0;
    for (size_t i = 0; i < hotspots->instruction_count; i++) {
        const HotInstruction *candidate = &hotspots->instructions[i];
        if (candidate->costs[cost] < 0.5)
            continue;
        size_t place = count;
        count += count < most;
        for (; place > 0 && top[place - 1]->costs[cost] < candidate->costs[cost]; place--)
            if (place < most)
                top[place] = top[place - 1];
        if (place < most)
            top[place] = candidate;
    }
    return count;
}
