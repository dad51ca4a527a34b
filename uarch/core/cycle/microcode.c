/* Branches inside x86's microcode. They pass through the predictor like any other, and all those of
 * one instruction share its pc, and so their counters and their entry in the BTB. */
#include "uarch/core/cycle/stages.h"

/* Only a rep's two depend on the trace: one skips it if it is empty, and one starts its next turn.
 */
static bool is_really_taken(const CycleCore *core, const Uop *uop) {
    const Microop *microop = uop->microop;
    if (!(uop->code->site->decoded.traits & INSN_REPEATS))
        return uop->loops < microop->micro_repeats;
    if (microop->micro_target > uop->index)
        return !row_at(core, uop->row)->size;
    return position_next_pc(row_position(core, uop->row)) == uop->pc;
}

/* On the way that the branch really goes, if it is on the right path. */
static FetchPoint point_on(const Uop *uop, bool taken) {
    return (FetchPoint){.pc = uop->pc,
                        .row = uop->row + uop->ends_row,
                        .index = taken ? uop->microop->micro_target : uop->index + 1,
                        .loops = uop->loops + taken,
                        .right_path = uop->right_path,
                        .new_turn = uop->ends_row};
}

/* Where fetch stands once the branch has sent it to `next`. */
static FetchPoint follow(CycleCore *core, Uop *uop, CodePoint next) {
    bool taken = uop->right_path && is_really_taken(core, uop);
    uop->ends_row = taken && uop->microop->micro_target <= uop->index &&
                    uop->code->site->decoded.traits & INSN_REPEATS;
    /* Another instruction's entry in the BTB may point anywhere. */
    bool inside = next.pc == uop->pc && next.micro_pc < uop->code->microop_count;
    uop->next_pc = next.pc;
    uop->next_index = inside ? (uint8_t)next.micro_pc : 0;
    FetchPoint right = point_on(uop, taken);
    uop->mispredicted = uop->right_path && uop->next_index != right.index;
    if (uop->right_path && !uop->mispredicted)
        return right;
    if (uop->mispredicted) {
        wrong_path_begin(&core->wrong_path, uop->row);
        wrong_path_add(&core->wrong_path, uop->code->site);
    }
    return (FetchPoint){.pc = next.pc, .row = uop->row, .index = uop->next_index};
}

void microcode_fetch(CycleCore *core, Uop *uop, Forecast forecast) {
    core->fetch.at = follow(core, uop, forecast.next);
    core->fetch.begun = !core->fetch.at.new_turn;
}

bool microcode_decode_redirects(CycleCore *core, Uop *uop) {
    CodePoint target = {uop->pc, uop->microop->micro_target};
    if (!uop->predicted_taken || uop->next_index == target.micro_pc)
        return false;
    UopId id = uop_id(core, uop);
    if (!uop->right_path)
        wrong_path_cut(&core->wrong_path, uop->path_index);
    core->sent = core->fetched = id + 1;
    speculation_correct(core->branches, id, true, target);
    fetch_restart(core, follow(core, uop, target), core->now + core->shape.decode_to_fetch,
                  CAUSE_BRANCH);
    return true;
}

void microcode_execute(CycleCore *core, const Uop *uop) {
    if (!uop->mispredicted)
        return;
    bool taken = is_really_taken(core, uop);
    squash_request(core, (Squash){.first = uop_id(core, uop) + 1,
                                  .resume = point_on(uop, taken),
                                  .corrects_branch = true,
                                  .taken = taken,
                                  .cause = CAUSE_BRANCH});
}
