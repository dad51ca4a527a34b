/* The caches and the predictor with no clock. */
#include "base/prefetch.h"
#include "base/util.h"
#include "uarch/core/timestamp/core_state.h"

enum { USUAL_WRONG_PATH = 24 };

/* Wrong paths evict code, which adds up to a fifth to the L1I's misses. Following them takes time,
 * so it is done only while there are this many misses a row to add to. */
static const float NOTABLE_FETCH_MISS_RATE = 3e-4F;
static const float FETCH_MISS_MEMORY = 65536; /* rows */

/* A line that a wrong path brought counts as a miss when the right path first uses it. */
ALWAYS_INLINE unsigned demand(Memory *memory, const Cache *l1, uint64_t line, unsigned flags) {
    line = frames_translate(&memory->frames, line);
    uint64_t *set = cache_set(l1, line);
    if (!way_holds(set[0], line)) {
        Level level = memory_warm_slowly(memory, l1, line, flags);
        if (level != LEVEL_L1)
            return level;
    }
    unsigned guessed_from = (set[0] & WAY_GUESSED) >> WAY_GUESS_SHIFT;
    set[0] = (set[0] & ~(uint64_t)(WAY_GUESSED | WAY_PREFETCHED)) | flags;
    return guessed_from;
}

static void warm_fetches(TimestampCore *core, const uint64_t *line, const uint64_t *end) {
    Memory *memory = &core->memory;
    for (; line < end; line++) {
        read_ahead(line);
        tlb_misses(&memory->itlb, *line);
        unsigned level = demand(memory, &memory->l1i, *line, 0);
        if (RARELY(level > LEVEL_L1))
            count_fetch(&core->counters, level);
    }
}

/* The lines after the first, which came from `level`. Counts the access's misses. */
NEVER_INLINE void warm_later_lines(TimestampCore *core, const WarmAccess *access, unsigned flags,
                                   unsigned level) {
    Memory *memory = &core->memory;
    unsigned last = access->to_last_line;
    bool counts_each = core->design.core.line_operations && last > 1;
    unsigned lines_from[LEVEL_COUNT] = {0};
    lines_from[level]++;
    for (unsigned i = counts_each ? 1 : last; i <= last; i++) {
        unsigned next = demand(memory, &memory->l1d, access->line + i, flags);
        lines_from[next]++;
        level = MAX(level, next);
    }
    if (level > LEVEL_L1)
        count_miss(&core->counters, core->code.by_id[access->site_id], level,
                   counts_each ? MIN(lines_from[level], MOST_MORE_LINES + 1) : 1);
}

static void warm_accesses(TimestampCore *core, const WarmAccess *access, const WarmAccess *end) {
    Memory *memory = &core->memory;
    for (; access < end; access++) {
        read_ahead(access);
        unsigned flags = access->stores ? WAY_DIRTY : 0;
        tlb_misses(&memory->dtlb, access->line);
        if (RARELY(access->traits & (INSN_CLEANS_LINE | INSN_INVALIDATES_LINE)) &&
            core->design.core.line_operations) {
            Maintenance maintenance = {.invalidates = access->traits & INSN_INVALIDATES_LINE};
            memory_maintain(memory, access->line, UNTIMED, maintenance);
            continue;
        }
        unsigned level = demand(memory, &memory->l1d, access->line, flags);
        if (RARELY(access->to_last_line))
            warm_later_lines(core, access, flags, level);
        else if (RARELY(level > LEVEL_L1))
            count_miss(&core->counters, core->code.by_id[access->site_id], level, 1);
    }
}

static void fetch_by_mistake(Memory *memory, uint64_t line) {
    line = frames_translate(&memory->frames, line);
    Level level = memory_warm_slowly(memory, &memory->l1i, line, 0);
    if (level != LEVEL_L1)
        *cache_set(&memory->l1i, line) |= (unsigned)level << WAY_GUESS_SHIFT;
}

/* Fetch runs on for about two cycles until decode finds a jump that the BTB lacked. */
static void overshoot(TimestampCore *core, uint64_t pc) {
    uint64_t reached = pc + USUAL_INSN_BYTES * (2 * (uint64_t)core->design.fetch_width);
    if (reached >> LINE_SHIFT != pc >> LINE_SHIFT)
        fetch_by_mistake(&core->memory, (pc >> LINE_SHIFT) + 1);
}

/* Goes as far as timestamp_run last did after this branch, or else after any. */
static void follow_wrong_path(TimestampCore *core, const Site *branch, uint64_t pc) {
    unsigned length = core->code.by_id[branch->id]->wrong_path;
    length = length ? length : core->wrong_path;
    uint64_t line = branch->pc >> LINE_SHIFT;
    for (length = length ? length : USUAL_WRONG_PATH;;) {
        if (pc >> LINE_SHIFT != line) {
            line = pc >> LINE_SHIFT;
            fetch_by_mistake(&core->memory, line);
        }
        /* On to the next branch, or else to the next line. */
        unsigned bytes;
        const Code *next = code_map_next_branch(&core->code, pc, &bytes);
        unsigned passed = (bytes + USUAL_INSN_BYTES - 1) / USUAL_INSN_BYTES + (next != NULL);
        if (passed >= length)
            return;
        length -= passed;
        pc += bytes;
        if (!next)
            continue;
        BranchPrediction guess = branch_guess(core->branches, next->site);
        if (guess.redirected)
            overshoot(core, pc);
        pc = guess.next_pc;
    }
}

NEVER_INLINE void warm_wrong_path(TimestampCore *core, const Site *site) {
    BranchPrediction prediction = branch_last_mistake(core->branches);
    if (prediction.redirected)
        overshoot(core, site->pc);
    if (prediction.mispredicted)
        follow_wrong_path(core, site, prediction.next_pc);
}

static void note_fetch_misses(TimestampCore *core, uint64_t misses, size_t rows) {
    const float least = 1e-9F; /* keeps it from dwindling into slow, subnormal numbers */
    float change = ((float)misses - (float)rows * core->fetch_miss_rate) / FETCH_MISS_MEMORY;
    core->fetch_miss_rate = MAX(core->fetch_miss_rate + change, least);
}

/* Fetch and the predictor meet only on a wrong path, so each runs on by itself until one. The L2
 * sees a list's data after its code, which is too short a time to matter. */
bool timestamp_warm_listed(TimestampCore *core, const WarmList *list, Error *error) {
    for (size_t i = 0; i < list->new_site_count; i++)
        if (!code_map_get(&core->code, list->new_sites[i], error))
            return false;
    WarmCounters *counters = &core->counters;
    bool wrong_paths = core->fetch_miss_rate > NOTABLE_FETCH_MISS_RATE;
    uint64_t fetch_misses = counters->l1i_misses;
    const uint64_t *fetched = list->fetches;
    const WarmBranch *end = list->branches + list->branch_count;
    for (const WarmBranch *branch = list->branches;
         (branch = branch_warm_until_wrong(core->branches, branch, end)) < end; branch++) {
        counters->mispredicts++;
        if (wrong_paths) {
            warm_fetches(core, fetched, list->fetches + branch->fetches_before);
            fetched = list->fetches + branch->fetches_before;
            warm_wrong_path(core, branch->site);
        }
    }
    warm_fetches(core, fetched, list->fetches + list->fetch_count);
    warm_accesses(core, list->accesses, list->accesses + list->access_count);
    counters->microops += list->microops;
    counters->taken_branches += list->taken_branches;
    core->started = true;
    core->front.line = warm_list_last_line(list);
    note_fetch_misses(core, counters->l1i_misses - fetch_misses, list->rows);
    return true;
}

void timestamp_touch(TimestampCore *core, const Touches *touches) {
    Memory *memory = &core->memory;
    for (size_t i = 0; i < touches->new_page_count; i++)
        frames_translate(&memory->frames, touches->new_pages[i] >> LINE_SHIFT);
    const size_t reach[] = {
        touches_to_fill(touches, false, (size_t)core->design.l1d.size / LINE_BYTES),
        touches_to_fill(touches, true, (size_t)core->design.l1i.size / LINE_BYTES)};
    enum { AHEAD = 12 }; /* the L2's sets miss in the host's caches */
    for (size_t i = 0; i < touches->count; i++) {
        uint64_t coming = touches->lines[MIN(i + AHEAD, touches->count - 1)] >> LINE_SHIFT;
        prefetch_to_write(cache_set(&memory->l2.tags, frames_translate(&memory->frames, coming)));
        uint64_t touch = touches->lines[i], line = touch >> LINE_SHIFT;
        bool fetch = touch & TOUCH_FETCH, in_l1 = touches->count - i <= reach[fetch];
        unsigned flags = touch & TOUCH_STORE ? WAY_DIRTY : 0;
        cache_refresh(&memory->l2.tags, frames_translate(&memory->frames, line), in_l1 ? 0 : flags);
        tlb_misses(fetch ? &memory->itlb : &memory->dtlb, line);
        if (in_l1)
            memory_warm(memory, fetch ? &memory->l1i : &memory->l1d, line, flags);
    }
}

uint64_t timestamp_warm_branches(TimestampCore *core, bool spare, const WarmBranch *branch,
                                 const WarmBranch *end) {
    BranchUnit *unit = spare ? core->spare_branches : core->branches;
    uint64_t mistakes = 0;
    for (; (branch = branch_warm_until_wrong(unit, branch, end)) < end; branch++)
        mistakes++;
    return mistakes;
}

bool timestamp_copy_predictor(TimestampCore *core, Error *error) {
    if (!core->spare_branches)
        core->spare_branches =
            branch_unit_create((PredictorKind)core->design.branch_predictor, error);
    if (core->spare_branches)
        branch_unit_copy(core->spare_branches, core->branches);
    return core->spare_branches != NULL;
}

void timestamp_forgive_violations(TimestampCore *core, bool forgiving) {
    core->store_sets.amnesty.on = forgiving;
}

void timestamp_clear_store_sets(TimestampCore *core) {
    store_sets_clear(&core->store_sets);
}
