#include "uarch/core/cycle/advice.h"

#include "uarch/core/cycle/stages.h"

void advice_place_line(CycleCore *core, uint64_t row, Port side, uint64_t address) {
    if (hierarchy_blocked(core->memory, side))
        return;
    Placement placement = hierarchy_locate(core->memory, side, address);
    LineSource source = core->advisor->finds(core->advisor, row, side, placement);
    if (source != placement.source)
        hierarchy_place(core->memory, side, address, source);
}

Forecast advice_on_branch(CycleCore *core, const Uop *uop, Forecast forecast) {
    const Site *site = uop->code->site;
    unsigned insn_class = site->decoded.insn_class;
    bool conditional = insn_class == CLASS_BRANCH_CONDITIONAL;
    if (!conditional && insn_class != CLASS_JUMP_INDIRECT && insn_class != CLASS_CALL_INDIRECT)
        return forecast;
    uint64_t next_pc = position_next_pc(row_position(core, uop->row));
    uint64_t fall_through = site_fall_through(site);
    bool wrong = forecast.next.pc != next_pc;
    if (core->advisor->mispredicts(core->advisor, uop->row, wrong, forecast.confidence) == wrong)
        return forecast;
    if (!wrong)
        next_pc = conditional && next_pc == fall_through
                      ? site->pc + (uint64_t)(int64_t)site->decoded.branch_offset
                      : fall_through;
    forecast.next = (CodePoint){.pc = next_pc};
    forecast.taken = next_pc != fall_through;
    if (core->shape.decoupled)
        targets_lock(core);
    speculation_correct(core->branches, uop_id(core, uop), forecast.taken, forecast.next);
    return forecast;
}
