#include "uarch/core/timestamp/rob.h"

#include "base/util.h"

#include <stdlib.h>

bool rob_init(Rob *rob, const Design *design, Error *error) {
    const CoreTable *table = &design->core;
    rob->size = (uint64_t)design->rob_size;
    rob->queue_size = (uint64_t)table->issue_queue;
    rob->roomy = (uint64_t)CLAMP(design->rob_size - table->decode_width, 1, table->issue_queue);
    rob->commit_size = slot_size(table->commit_width);
    size_t room = 1;
    while (room < 2 * rob->size)
        room *= 2;
    rob->mask = room - 1;
    rob->entries = allocate(room, sizeof *rob->entries, error);
    return rob->entries != NULL;
}

void rob_release(Rob *rob) {
    free(rob->entries);
}

/* Drops those that left before `cycle`, and returns when the first of the others leaves. Each is
 * written and then kept or not, since the host would mispredict a test. */
static Cycle drop_issued(Rob *rob, Cycle cycle) {
    uint64_t kept = 0;
    Cycle first = CYCLE_NEVER;
    for (uint64_t i = 0; i < rob->waiting_count; i++) {
        Cycle leaves = rob->waiting[i];
        rob->waiting[kept] = leaves;
        kept += leaves >= cycle;
        first = earlier(first, leaves >= cycle ? leaves : CYCLE_NEVER);
    }
    rob->waiting_count = kept;
    return first;
}

Cycle issue_queue_count(Rob *rob, Cycle cycle) {
    Cycle first = drop_issued(rob, cycle);
    uint64_t count = rob->waiting_count;
    uint64_t uncounted = MIN(rob->entered - rob->counted, rob->size);
    for (uint64_t i = rob->entered - uncounted; i < rob->entered && count < rob->queue_size; i++) {
        Cycle leaves = rob_entry(rob, i)->leaves_queue;
        rob->waiting[count] = leaves;
        count += leaves >= cycle;
        first = earlier(first, leaves >= cycle ? leaves : CYCLE_NEVER);
    }
    rob->counted = rob->entered;
    rob->waiting_count = count;
    return count < rob->queue_size ? cycle : first + 1;
}
