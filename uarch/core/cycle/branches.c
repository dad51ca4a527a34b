/* A branch on its way: predicted at fetch, checked by decode, and resolved when it executes. */
#include "uarch/core/cycle/advice.h"
#include "uarch/core/cycle/stages.h"

static uint8_t kind_of(const Uop *uop) {
    static const uint8_t kinds[CLASS_COUNT] = {[CLASS_BRANCH_CONDITIONAL] =
                                                   BRANCH_CONDITIONAL | BRANCH_DIRECT,
                                               [CLASS_JUMP] = BRANCH_DIRECT,
                                               [CLASS_CALL] = BRANCH_CALL | BRANCH_DIRECT,
                                               [CLASS_CALL_INDIRECT] = BRANCH_CALL,
                                               [CLASS_RETURN] = BRANCH_RETURN};
    if (RARELY(microop_branches_inside(uop->microop)))
        return BRANCH_INSIDE_MICROCODE | BRANCH_CONDITIONAL | BRANCH_DIRECT;
    return kinds[uop->code->site->decoded.insn_class];
}

static Forecast predict(CycleCore *core, const Uop *uop) {
    const Site *site = uop->code->site;
    FetchedBranch branch = {site->pc, uop->index, site->encoding.length, kind_of(uop)};
    UopId id = uop_id(core, uop);
    if (!core->shape.decoupled)
        return speculation_predict(core->branches, id, branch);
    CodePoint straight_on = branch.kind & BRANCH_INSIDE_MICROCODE
                                ? (CodePoint){site->pc, uop->index + 1}
                                : (CodePoint){site_fall_through(site), 0};
    return targets_predict(core, id, branch, straight_on);
}

static uint64_t true_next_pc(const CycleCore *core, const Uop *uop) {
    return position_next_pc(row_position(core, uop->row));
}

/* Where fetch stands once the branch has sent it to `next_pc`. */
static FetchPoint point_after(CycleCore *core, Uop *uop, uint64_t next_pc) {
    uop->next_pc = next_pc;
    uop->mispredicted = uop->right_path && next_pc != true_next_pc(core, uop);
    if (uop->mispredicted)
        wrong_path_begin(&core->wrong_path, uop->row);
    return (FetchPoint){
        .pc = next_pc, .row = uop->row + 1, .right_path = uop->right_path && !uop->mispredicted};
}

void branch_fetch(CycleCore *core, Uop *uop) {
    Forecast forecast = predict(core, uop);
    uop->predicted_taken = forecast.taken;
    if (RARELY(microop_branches_inside(uop->microop))) {
        microcode_fetch(core, uop, forecast);
        return;
    }
    if (RARELY(core->advisor) && uop->right_path) {
        forecast = advice_on_branch(core, uop, forecast);
        uop->predicted_taken = forecast.taken;
    }
    core->fetch.at = point_after(core, uop, forecast.next.pc);
    if (uop->right_path)
        row_in_flight(core, uop->row)->outcome.hints[HINT_BRANCH_DOUBT] =
            (uint8_t)(255 - forecast.confidence);
}

bool branch_decode_redirects(CycleCore *core, Uop *uop) {
    unsigned kind = kind_of(uop);
    if (RARELY(kind & BRANCH_INSIDE_MICROCODE))
        return microcode_decode_redirects(core, uop);
    const Site *site = uop->code->site;
    uint64_t target = site->pc + (uint64_t)(int64_t)site->decoded.branch_offset;
    if (!(kind & BRANCH_DIRECT) || (kind & BRANCH_CONDITIONAL && !uop->predicted_taken) ||
        uop->next_pc == target)
        return false;
    UopId id = uop_id(core, uop);
    if (uop->right_path)
        row_in_flight(core, uop->row)->outcome.mispredict = 1;
    else
        wrong_path_cut(&core->wrong_path, uop->path_index);
    core->sent = core->fetched = id + 1;
    speculation_correct(core->branches, id, true, (CodePoint){target, 0});
    fetch_restart(core, point_after(core, uop, target), core->now + core->shape.decode_to_fetch,
                  CAUSE_BRANCH);
    return true;
}

static void squash_after(CycleCore *core, const Uop *uop, FetchPoint resume, bool taken) {
    squash_request(core, (Squash){.first = uop_id(core, uop) + 1,
                                  .resume = resume,
                                  .corrects_branch = true,
                                  .taken = taken,
                                  .cause = CAUSE_BRANCH});
}

static void resolve_to(CycleCore *core, const Uop *uop, uint64_t next_pc) {
    bool taken =
        !(kind_of(uop) & BRANCH_CONDITIONAL) || next_pc != site_fall_through(uop->code->site);
    squash_after(core, uop,
                 (FetchPoint){.pc = next_pc, .row = uop->row + 1, .right_path = uop->right_path},
                 taken);
}

void branch_execute(CycleCore *core, Uop *uop) {
    WrongPath *path = &core->wrong_path;
    if (RARELY(microop_branches_inside(uop->microop))) {
        microcode_execute(core, uop);
    } else if (!uop->right_path) {
        uint64_t next_pc = wrong_path_next_pc(path, row_position(core, path->row), uop->path_index);
        if (next_pc && next_pc != uop->next_pc)
            resolve_to(core, uop, next_pc);
    } else if (RARELY(uop->mispredicted)) {
        Outcome *outcome = &row_in_flight(core, uop->row)->outcome;
        outcome->mispredict = 1;
        outcome->hints[HINT_WRONG_PATH] = (uint8_t)MIN(2 * path->count, 255);
        outcome->hints[HINT_WRONG_PATH_UNKNOWN] = (uint8_t)MIN(8 * path->unknown, 255);
        uop->code->wrong_path = (uint16_t)(path->count + 1);
        resolve_to(core, uop, true_next_pc(core, uop));
    }
}
