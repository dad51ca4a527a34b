#include "features/behaviour/observer.h"

#include "features/behaviour/locality.h"
#include "features/behaviour/predictability.h"
#include "uarch/design/design.h"
#include "uarch/position.h"

#include <stdlib.h>

enum { CODE_BITS = 16 };

struct Observer {
    Locality *locality;
    Predictability *predictability;
    Reuse *code;
    uint64_t code_line;
};

Observer *observer_create(Error *error) {
    Observer *observer = allocate(1, sizeof *observer, error);
    if (observer && (observer->locality = locality_create(error)) &&
        (observer->predictability = predictability_create(error)) &&
        (observer->code = reuse_create(CODE_BITS, error))) {
        observer->code_line = UINT64_MAX;
        return observer;
    }
    observer_free(observer);
    return NULL;
}

void observer_free(Observer *observer) {
    if (!observer)
        return;
    locality_free(observer->locality);
    predictability_free(observer->predictability);
    reuse_free(observer->code);
    free(observer);
}

static void pass_row(Observer *observer, Position at, int8_t values[BEHAVIOURS]) {
    const Row *row = at.row;
    const Site *site = row->site;
    if (site->pc / LINE_BYTES != observer->code_line) {
        observer->code_line = site->pc / LINE_BYTES;
        values[BEHAVIOUR_CODE_REUSE] = reuse_code(reuse_touch(observer->code, observer->code_line));
    }
    if (row->size)
        locality_pass(observer->locality, site->pc, row->addr, values);
    if (row->size2)
        locality_skip(observer->locality, row->addr2 / LINE_BYTES);
    if (class_is_branch(site->decoded.insn_class))
        predictability_pass(observer->predictability, site, row->taken, position_next_pc(at),
                            values);
}

void observer_run(Observer *observer, const Slice *slice, RowBehaviour *behaviours) {
    memset(behaviours, 0, slice->count * sizeof *behaviours);
    for (size_t i = 0; i < slice->count; i++)
        pass_row(observer,
                 (Position){slice->rows + i, slice->rows + slice->count + slice->ahead - 1},
                 behaviours[i].values);
}

void observer_skip_listed(Observer *observer, const WarmList *list) {
    int8_t unused[BEHAVIOURS];
    for (size_t i = 0; i < list->fetch_count; i++)
        reuse_touch(observer->code, observer->code_line = list->fetches[i]);
    for (size_t i = 0; i < list->access_count; i++)
        locality_skip(observer->locality, list->accesses[i].line);
    for (const WarmBranch *at = list->branches; at < list->branches + list->branch_count; at++)
        predictability_pass(observer->predictability, at->site, at->taken, at->next_pc, unused);
}

void observer_touch(Observer *observer, const Touches *touches) {
    for (const uint64_t *at = touches->lines; at < touches->lines + touches->count; at++)
        if (*at & TOUCH_FETCH)
            reuse_touch(observer->code, *at / LINE_BYTES);
        else
            locality_skip(observer->locality, *at / LINE_BYTES);
}
