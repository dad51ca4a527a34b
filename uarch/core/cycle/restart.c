/* Sends fetch somewhere else, after a squash or a redirect from decode. */
#include "uarch/core/cycle/stages.h"

void fetch_restart(CycleCore *core, FetchPoint point, Cycle heard, Cause cause) {
    Fetch *fetch = &core->fetch;
    if (fetch->block_ready > heard) {
        fetch->block = NO_BLOCK;
        fetch->block_ready = 0;
        fetch->request++;
    }
    fetch->at = point;
    fetch->wanted = point.pc;
    fetch->begun = fetch->refused = fetch->answer_is_new = false;
    fetch->resume = heard + 1;
    fetch->late_cause = (uint8_t)cause;
    stay_awake(core, fetch->resume);
    if (core->shape.decoupled)
        targets_restart(core, point.pc, heard + 1);
}
