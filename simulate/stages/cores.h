/* The design's core, and a second one beside it if the design has latencies that the model was not
 * trained on. The network would take such a stall for the core's mistake and undo it. So it sees
 * the `familiar` core, whose latencies it knows, and the two cores' difference is added after. */
#pragma once
#include "attention/model.h"
#include "uarch/core/core.h"

typedef struct Cores {
    Core *own;
    Core *familiar; /* usually NULL */
} Cores;

/* `model` may be NULL. */
Design cores_own_design(const Model *model, const Design *design);
bool cores_need_familiar(const Model *model, const Design *design);

bool cores_create(Cores *cores, const Model *model, const Design *design, Error *error);
void cores_free(Cores *cores);

/* As core.h's, on both. `familiar` is written only if there is that core. */
bool cores_run(const Cores *cores, const Slice *slice, Outcome *own, Outcome *familiar,
               Error *error);
bool cores_warm(const Cores *cores, const Slice *slice, Error *error);
bool cores_warm_listed(const Cores *cores, const WarmList *list, Error *error);
bool cores_touch(const Cores *cores, Isa isa, const Touches *touches, Error *error);
uint64_t cores_warm_branches(const Cores *cores, const WarmBranch *branches, size_t count);
void cores_forgive_violations(const Cores *cores, bool forgiving);
void cores_clear_store_sets(const Cores *cores);
