/* The caches, their prefetchers and the predictor with no clock. */
#include "uarch/core/cycle/clock.h"
#include "uarch/core/cycle/cycle_core.h"
#include "uarch/core/cycle/stages.h"

/* Wrong paths fetch code and so evict other code. One that was never timed goes this far. */
enum { USUAL_WRONG_PATH = 24, USUAL_LENGTH = 4 };

static LineSource fetch_line(CycleCore *core, uint64_t line, bool wrong_path) {
    MemoryRequest request = {.address = line * LINE_BYTES,
                             .pc = line * LINE_BYTES,
                             .size = 1,
                             .kind = REQUEST_FETCH,
                             .wrong_path = wrong_path};
    hierarchy_tlb_misses(core->memory, PORT_FETCH, request.address);
    return hierarchy_warm(core->memory, PORT_FETCH, &request);
}

static void warm_fetches(CycleCore *core, const uint64_t *line, const uint64_t *end) {
    for (; line < end; line++)
        count_fetch(&core->counters, level_of_source(fetch_line(core, *line, false)));
}

/* Straight on from where fetch went, as far as the first jump that it is sure to take. */
static void warm_wrong_path(CycleCore *core, const Site *branch, uint64_t pc) {
    unsigned length = core->code.by_id[branch->id]->wrong_path;
    int64_t left = USUAL_LENGTH * (int64_t)MIN(length ? length : USUAL_WRONG_PATH, 64);
    for (uint64_t line = branch->pc / LINE_BYTES; left > 0;) {
        if (pc / LINE_BYTES != line)
            fetch_line(core, line = pc / LINE_BYTES, true);
        unsigned bytes;
        const Code *next = code_map_next_branch(&core->code, pc, &bytes);
        left -= bytes + USUAL_LENGTH;
        pc = next ? site_fall_through(next->site) : pc + bytes;
        unsigned insn_class = next ? next->site->decoded.insn_class : CLASS_UNKNOWN;
        if (insn_class == CLASS_JUMP || insn_class == CLASS_CALL)
            pc = next->site->pc + (uint64_t)(int64_t)next->site->decoded.branch_offset;
        else if (next && insn_class != CLASS_BRANCH_CONDITIONAL)
            return;
    }
}

static void warm_access(CycleCore *core, const WarmAccess *access) {
    hierarchy_tlb_misses(core->memory, PORT_DATA, access->line * LINE_BYTES);
    if (!(access->traits | access->to_last_line) &&
        hierarchy_warm_hit(core->memory, PORT_DATA, access->line * LINE_BYTES,
                           access->stores ? REQUEST_STORE : REQUEST_LOAD))
        return;
    Code *code = core->code.by_id[access->site_id];
    RequestKind kind = access->stores ? store_request_kind(access->traits & INSN_CLEANS_LINE,
                                                           access->traits & INSN_INVALIDATES_LINE)
                                      : REQUEST_LOAD;
    MemoryRequest request = {.pc = code->site->pc, .size = 1, .kind = (uint8_t)kind};
    for (uint64_t line = access->line; line <= access->line + access->to_last_line; line++) {
        request.address = line * LINE_BYTES;
        LineSource source = hierarchy_warm(core->memory, PORT_DATA, &request);
        if (RARELY(source > SOURCE_L1))
            count_data_miss(&core->counters, code, source);
    }
}

bool cycle_core_warm_listed(CycleCore *core, const WarmList *list, Error *error) {
    if (!core->memory && !cycle_core_build(core, list->new_sites[0]->isa, error))
        return false;
    clock_stop(core);
    if (core->advisor)
        core->advisor->skip(core->advisor, list);
    for (size_t i = 0; i < list->new_site_count; i++)
        if (!code_map_get(&core->code, list->new_sites[i], error))
            return false;
    const uint64_t *fetched = list->fetches;
    const WarmBranch *end = list->branches + list->branch_count;
    Forecast mistake;
    for (const WarmBranch *branch = list->branches;
         (branch = speculation_warm_until_wrong(core->branches, branch, end, &mistake)) < end;
         branch++) {
        core->counters.mispredicts++;
        warm_fetches(core, fetched, list->fetches + branch->fetches_before);
        fetched = list->fetches + branch->fetches_before;
        warm_wrong_path(core, branch->site, mistake.next.pc);
    }
    warm_fetches(core, fetched, list->fetches + list->fetch_count);
    uint64_t stores = 0;
    for (size_t i = 0; i < list->access_count; i++) {
        warm_access(core, &list->accesses[i]);
        stores += list->accesses[i].stores;
    }
    /* Store sets cannot be learnt with no clock, so they are not cleared either. */
    Accesses *accesses = &core->accesses;
    accesses->stores_since_clearing =
        (accesses->stores_since_clearing + (int64_t)stores) % core->shape.store_set_period;
    core->counters.microops += list->microops;
    core->counters.taken_branches += list->taken_branches;
    return true;
}

bool cycle_core_touch(CycleCore *core, Isa isa, const Touches *touches, Error *error) {
    if (!cycle_core_build(core, isa, error))
        return false;
    clock_stop(core);
    if (core->advisor)
        core->advisor->touch(core->advisor, touches);
    hierarchy_touch(core->memory, touches);
    return true;
}

uint64_t cycle_core_warm_branches(CycleCore *core, bool spare, const WarmBranch *branch,
                                  const WarmBranch *end) {
    if (core->advisor && !spare)
        core->advisor->skip(core->advisor, &(WarmList){.branches = (WarmBranch *)branch,
                                                       .branch_count = (size_t)(end - branch)});
    Speculation *unit = spare ? core->spare_branches : core->branches;
    Forecast mistake;
    uint64_t mistakes = 0;
    for (; (branch = speculation_warm_until_wrong(unit, branch, end, &mistake)) < end; branch++)
        mistakes++;
    return mistakes;
}

bool cycle_core_copy_predictor(CycleCore *core, Error *error) {
    speculation_free(core->spare_branches);
    core->spare_branches = speculation_clone(core->branches, error);
    return core->spare_branches != NULL;
}

void cycle_core_forgive_violations(CycleCore *core, bool forgiving) {
    core->accesses.amnesty.on = forgiving;
}

void cycle_core_clear_store_sets(CycleCore *core) {
    ordering_clear(core);
}
