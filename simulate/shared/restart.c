/* Starts a design from each checkpoint in turn. */
#include "base/util.h"
#include "simulate/shared/checkpoints.h"

#include <stdlib.h>
#include <string.h>

/* The slice starts at RUN_UP in each array of inputs. */
typedef struct Restart {
    const Design *design;
    Cores cores;
    Heads heads;
    Network *network;
    Outcome outcomes[CHECKPOINT_ROWS], familiar[CHECKPOINT_ROWS];
    Features features[CHECKPOINT_ROWS];
    float columns[PREDICTED_COUNT][SLICE_ROWS];
} Restart;

static void restore(Core *core, const Design *design, const Checkpoint *checkpoint) {
    const KeptTouches *touches = &checkpoint->before;
    size_t recent = MIN(touches->count - touches->firsts, touches_that_fill(design));
    core_touch(core, touches->list, touches->firsts);
    core_touch(core, touches->list + touches->count - recent, recent);
    branch_unit_copy(core_branch_unit(core), checkpoint->predictors[design->branch_predictor]);
}

static bool simulate_slice(Restart *restart, const Checkpoint *checkpoint, bool follows,
                           Statistics *answer, Error *error) {
    if (follows) {
        /* The end of the slice before is this one's run-up. */
        memcpy(restart->outcomes, restart->outcomes + SLICE_ROWS, RUN_UP * sizeof(Outcome));
        memcpy(restart->familiar, restart->familiar + SLICE_ROWS, RUN_UP * sizeof(Outcome));
        memcpy(restart->features, restart->features + SLICE_ROWS, RUN_UP * sizeof(Features));
    } else {
        restore(restart->cores.own, restart->design, checkpoint);
        if (restart->cores.familiar)
            restore(restart->cores.familiar, restart->design, checkpoint);
    }
    size_t start = RUN_UP - checkpoint->run_up;
    Slice slice = {checkpoint->rows + start, NULL, CHECKPOINT_ROWS - start, checkpoint->ahead};
    memcpy(restart->features + start, checkpoint->features + start, slice.count * sizeof(Features));
    if (!cores_run(&restart->cores, &slice, restart->outcomes + start, restart->familiar + start,
                   error))
        return false;
    Stretch stretch = {.lead = follows ? RUN_UP : checkpoint->run_up,
                       .count = SLICE_ROWS,
                       .rows = checkpoint->rows + RUN_UP,
                       .features = restart->features + RUN_UP,
                       .outcomes = restart->outcomes + RUN_UP,
                       .familiar = restart->familiar + RUN_UP};
    for (int column = 0; column < PREDICTED_COUNT; column++)
        stretch.predictions.column[column] = restart->columns[column];
    heads_predict(&restart->heads, restart->network, &stretch);
    *answer = heads_statistics(&restart->heads, &stretch);
    return true;
}

bool checkpoints_simulate(const Checkpoints *checkpoints, const Design *design, const Model *model,
                          Statistics *answers, Error *error) {
    Restart *restart = allocate(1, sizeof *restart, error);
    if (!restart)
        return false;
    restart->design = design;
    restart->heads = heads_for(model, design);
    bool ok = cores_create(&restart->cores, model, design, error);
    if (ok && model) {
        restart->network = network_create(model, design, error);
        ok = restart->network != NULL;
    }
    for (size_t i = 0; ok && i < checkpoints->count; i++) {
        const Checkpoint *checkpoint = &checkpoints->list[i];
        ok = simulate_slice(restart, checkpoint, i && !checkpoint->run_up, &answers[i], error);
    }
    if (restart->network)
        network_free(restart->network);
    cores_free(&restart->cores);
    free(restart);
    return ok;
}
