/* A stage that has stalled keeps what reaches it in a skid buffer, and holds up the stage before it
 * until that is empty. Meanwhile it takes only from the buffer, so a stall leaves a bubble. */
#pragma once
#include "uarch/core/cycle/state/state.h"

/* Whether the micro-op `next` has left the stage before, which is at `end`, and come by `cycle`. */
static inline bool has_arrived(const CycleCore *core, UopId next, UopId end, Cycle cycle) {
    return next < end && uop_at(core, next)->due <= cycle;
}

/* The stage may take what has come by this cycle. */
static inline Cycle skid_horizon(const CycleCore *core, bool stalled, UopId next, UopId end) {
    return core->now - (stalled && has_arrived(core, next, end, core->now - 1));
}
