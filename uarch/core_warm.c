/* The caches and the predictor with no clock. */
#include "base/util.h"
#include "uarch/core_state.h"

enum { BATCH_ROWS = 4096, USUAL_WRONG_PATH = 24 };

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

ALWAYS_INLINE void warm_fetch(Core *core, uint64_t line, WarmCounters *counters) {
    Memory *memory = &core->memory;
    core->front.line = line;
    tlb_misses(&memory->itlb, line);
    count_fetch(counters, demand(memory, &memory->l1i, line, 0));
}

ALWAYS_INLINE void warm_data(Core *core, const Row *row, bool stores, WarmCounters *counters) {
    Memory *memory = &core->memory;
    uint64_t first = row->addr >> LINE_SHIFT;
    uint64_t last = (row->addr + row->size - 1) >> LINE_SHIFT;
    unsigned flags = stores ? WAY_DIRTY : 0;
    tlb_misses(&memory->dtlb, first);
    unsigned level = demand(memory, &memory->l1d, first, flags);
    if (RARELY(last != first)) {
        unsigned second = demand(memory, &memory->l1d, last, flags);
        level = MAX(level, second);
    }
    if (RARELY(level > LEVEL_L1))
        count_miss(counters, core->code.by_id[row->site->id], level);
}

static void fetch_by_mistake(Memory *memory, uint64_t line) {
    line = frames_translate(&memory->frames, line);
    Level level = memory_warm_slowly(memory, &memory->l1i, line, 0);
    if (level != LEVEL_L1)
        *cache_set(&memory->l1i, line) |= (unsigned)level << WAY_GUESS_SHIFT;
}

/* Fetch runs on for about two cycles until decode finds a jump that the BTB lacked. */
static void overshoot(Core *core, uint64_t pc) {
    uint64_t reached = pc + 4 * (2 * (uint64_t)core->design.fetch_width);
    if (reached >> LINE_SHIFT != pc >> LINE_SHIFT)
        fetch_by_mistake(&core->memory, (pc >> LINE_SHIFT) + 1);
}

/* Goes as far as core_run last did after this branch, or else after any. */
static void follow_wrong_path(Core *core, const Site *branch, uint64_t pc) {
    unsigned length = core->code.by_id[branch->id]->wrong_path;
    length = length ? length : core->wrong_path;
    uint64_t line = branch->pc >> LINE_SHIFT;
    for (length = length ? length : USUAL_WRONG_PATH;;) {
        if (pc >> LINE_SHIFT != line) {
            line = pc >> LINE_SHIFT;
            fetch_by_mistake(&core->memory, line);
        }
        const CodeLine *codes = code_map_line(&core->code, pc);
        unsigned place = pc / 4 % LINE_CODES;
        /* On to the next branch, or else to the next line. */
        unsigned plain = (unsigned)__builtin_ctz((codes->branches | 1U << LINE_CODES) >> place);
        bool leaves_line = place + plain == LINE_CODES;
        if (plain + !leaves_line >= length)
            return;
        length -= plain + !leaves_line;
        pc += 4 * (uint64_t)plain;
        if (leaves_line)
            continue;
        BranchPrediction guess = branch_guess(core->branches, codes->codes[place + plain]->site);
        if (guess.redirected)
            overshoot(core, pc);
        pc = guess.next_pc;
    }
}

NEVER_INLINE void warm_wrong_path(Core *core, const Site *site) {
    BranchPrediction prediction = branch_last_mistake(core->branches);
    if (prediction.redirected)
        overshoot(core, site->pc);
    if (prediction.mispredicted)
        follow_wrong_path(core, site, prediction.next_pc);
}

static void note_fetch_misses(Core *core, uint64_t misses, size_t rows) {
    const float least = 1e-9F; /* keeps it from dwindling into slow, subnormal numbers */
    float change = ((float)misses - (float)rows * core->fetch_miss_rate) / FETCH_MISS_MEMORY;
    core->fetch_miss_rate = MAX(core->fetch_miss_rate + change, least);
}

static void add_counters(WarmCounters *sum, const WarmCounters *part) {
    sum->microops += part->microops;
    sum->taken_branches += part->taken_branches;
    sum->mispredicts += part->mispredicts;
    sum->load_misses += part->load_misses;
    sum->store_misses += part->store_misses;
    sum->l2_misses += part->l2_misses;
    sum->l1i_misses += part->l1i_misses;
    sum->l1i_l2_misses += part->l1i_l2_misses;
}

/* Either `counters` or `branches` may be NULL. */
static bool warm_batch(Core *core, const Slice *slice, WarmCounters *counters, Row **branches,
                       Error *error) {
    bool wrong_paths = core->fetch_miss_rate > NOTABLE_FETCH_MISS_RATE;
    WarmCounters sum = {0};
    core->started |= slice->count > 0;
    const Row *end = slice->rows + slice->count;
    const Row *last = end + slice->ahead - 1;
    uint64_t line = core->front.line, microops = 0;
    for (const Row *row = slice->rows; row < end; row++) {
        const Site *site = row->site;
        unsigned brief = code_map_brief(&core->code, site, error);
        if (RARELY(!brief))
            return false;
        microops += brief >> BRIEF_MICROOPS_SHIFT;
        /* The tests read the site, which is at hand before the brief is. */
        if (site->pc >> LINE_SHIFT != line) {
            line = site->pc >> LINE_SHIFT;
            warm_fetch(core, line, &sum);
        }
        if (row->size)
            warm_data(core, row, brief & BRIEF_STORES, &sum);
        if (class_is_branch(site->decoded.insn_class)) {
            uint64_t next_pc = position_next_pc((Position){row, last});
            if (branches)
                *(*branches)++ = *row;
            sum.taken_branches += row->taken;
            if (RARELY(branch_warm(core->branches, site, next_pc))) {
                sum.mispredicts++;
                if (wrong_paths)
                    warm_wrong_path(core, site);
            }
        }
    }
    sum.microops = microops;
    if (counters)
        add_counters(counters, &sum);
    add_counters(&core->counters, &sum);
    note_fetch_misses(core, sum.l1i_misses, slice->count);
    return true;
}

static bool warm(Core *core, const Slice *slice, WarmCounters *counters, Row **branches,
                 Error *error) {
    for (size_t first = 0; first < slice->count; first += BATCH_ROWS) {
        size_t count = MIN(slice->count - first, (size_t)BATCH_ROWS);
        Slice batch = {.rows = slice->rows + first,
                       .count = count,
                       .ahead = slice->count + slice->ahead - first - count};
        if (!warm_batch(core, &batch, counters, branches, error))
            return false;
    }
    return true;
}

bool core_warm(Core *core, const Slice *slice, WarmCounters *counters, Error *error) {
    return warm(core, slice, counters, NULL, error);
}

bool core_warm_listing(Core *core, const Slice *slice, Row **branches, Error *error) {
    return warm(core, slice, NULL, branches, error);
}

void core_touch(Core *core, const uint64_t *touches, size_t count) {
    Memory *memory = &core->memory;
    for (size_t i = 0; i < count; i++) {
        uint64_t line = touches[i] >> LINE_SHIFT;
        bool fetch = touches[i] & TOUCH_FETCH;
        tlb_misses(fetch ? &memory->itlb : &memory->dtlb, line);
        memory_warm(memory, fetch ? &memory->l1i : &memory->l1d, line,
                    touches[i] & TOUCH_STORE ? WAY_DIRTY : 0);
    }
}
