/* Warms a Speculation with no clock. */
#include "uarch/branch/speculation_state.h"

/* How many of the latest branches are not yet learnt. If a predictor's history moves at commit,
 * learning at once would flatter it and teach it the wrong patterns, so warming keeps about as many
 * in flight as a core does, and as irregularly. */
static uint64_t commit_lag(bool lags, const WarmBranch *branch) {
    enum { LEAST_LAG = 3, JITTER = 4 };
    return lags ? LEAST_LAG + hash_mix(branch->fetches_before) % JITTER : 0;
}

/* Most branches are routine: they go as they have for a long time, and have nothing left to teach.
 * Those only join the histories, some at once, which spares a dear predictor most of its work. */
typedef struct Routine {
    size_t count;
    Branch branches[32];
} Routine;

static void flush_routine(Speculation *unit, Routine *routine) {
    if (routine->count)
        unit->predictor->follow_routine(&unit->setup, unit->state, routine->branches,
                                        routine->count);
    routine->count = 0;
}

static Streak *streak_of(Speculation *unit, const Site *site) {
    return &unit->streaks[site->id % STREAKS];
}

/* A streak that ended may have been a loop's, whose every turn the predictor must count. So the
 * next must be twice as long, and the loop's exit, which is a streak too, lowers that only a
 * little. */
static void note_streak(Speculation *unit, const Site *site, bool taken, bool right) {
    enum { SHORTEST = 16, LONGEST_LOOP = 2048 };
    Streak *streak = streak_of(unit, site);
    if (streak->site_id != site->id || !streak->needed) {
        *streak = (Streak){site->id, 0, taken, SHORTEST};
    } else if (streak->taken != taken || !right) {
        int needed = MAX(2 * streak->length + SHORTEST, streak->needed * 3 / 4);
        *streak = (Streak){site->id, 0, taken, MIN(needed, LONGEST_LOOP)};
    } else {
        streak->length++;
    }
}

static bool continues_streak(Speculation *unit, const Site *site, bool taken) {
    Streak *streak = streak_of(unit, site);
    if (streak->site_id != site->id || streak->taken != taken || streak->length <= streak->needed)
        return false;
    streak->length += streak->length < INT16_MAX;
    return true;
}

static bool pass_routine(Speculation *unit, const WarmBranch *next, Routine *routine) {
    const Site *site = next->site;
    uint64_t fall_through = site_fall_through(site);
    Branch branch = {.pc = site->pc, .next_pc = next->next_pc, .kind = branch_kind_of(site)};
    branch.taken = !is_conditional(&branch) || branch.next_pc != fall_through;
    if (is_indirect(&branch) ||
        (is_conditional(&branch) && !continues_streak(unit, site, branch.taken)))
        return false;
    const BtbEntry *entry = target_buffer_look_up(&unit->btb, site->pc);
    uint64_t target = branch.kind & BRANCH_RETURN ? unit->returns[unit->return_top]
                      : entry                     ? entry->target
                                                  : fall_through;
    if ((branch.taken && target != branch.next_pc) ||
        (!entry && (unit->decoupled || unit->spec.requires_btb_hit)))
        return false;
    if (branch.kind & BRANCH_CALL)
        push_return(unit, fall_through);
    else if (branch.kind & BRANCH_RETURN)
        pop_return(unit);
    unit->history = unit->history << 1 | branch.taken;
    routine->branches[routine->count++] = branch;
    if (routine->count == COUNT_OF(routine->branches))
        flush_routine(unit, routine);
    return true;
}

static Forecast predict_warm(Speculation *unit, uint64_t sequence, const Site *site) {
    FetchedBranch fetched = {
        .pc = site->pc, .length = site->encoding.length, .kind = branch_kind_of(site)};
    if (!unit->decoupled || target_buffer_probe(&unit->btb, site->pc))
        return speculation_predict(unit, sequence, fetched);
    speculation_add_unpredicted(unit, sequence, fetched);
    return (Forecast){.next = {.pc = site_fall_through(site)}};
}

const WarmBranch *speculation_warm_until_wrong(Speculation *unit, const WarmBranch *branch,
                                               const WarmBranch *end, Forecast *mistake) {
    enum { SITES_AHEAD = 8 };
    bool lags = unit->predictor->lags && unit->predictor->lags(&unit->setup);
    bool has_routine =
        unit->predictor->follow_routine && !lags && unit->spec.btb_at_squash && unit->returns;
    Routine routine;
    routine.count = 0;
    for (uint64_t sequence = MAX_SPECULATED; branch < end; branch++, sequence++) {
        __builtin_prefetch(branch[MIN(end - 1 - branch, SITES_AHEAD)].site);
        if (has_routine && pass_routine(unit, branch, &routine))
            continue;
        flush_routine(unit, &routine);
        const Site *site = branch->site;
        Forecast forecast = predict_warm(unit, sequence, site);
        bool taken = branch->next_pc != site_fall_through(site);
        bool right = forecast.next.pc == branch->next_pc;
        if (has_routine && site->decoded.insn_class == CLASS_BRANCH_CONDITIONAL)
            note_streak(unit, site, taken, right);
        if (!right) {
            speculation_correct(unit, sequence, taken, (CodePoint){.pc = branch->next_pc});
            *mistake = forecast;
            break;
        }
        speculation_commit(unit, sequence - commit_lag(lags, branch));
    }
    flush_routine(unit, &routine);
    speculation_commit(unit, UINT64_MAX);
    return branch;
}
