#include "dse/replay.h"

#include "attention/network.h"
#include "base/util.h"
#include "uarch/core/core.h"

#include <stdlib.h>
#include <string.h>

typedef struct Player {
    Design design;
    Core *core;
    Network *network;
    unsigned taught; /* LABEL_ mask */
    Outcome outcomes[SAMPLE_ROWS];
    Features features[SAMPLE_ROWS];
    size_t known_lead; /* of these two, before the window */
    float columns[MAIN_METRICS][WINDOW_ROWS];
} Player;

static void restore(Player *player, const Checkpoint *sample) {
    const Design *design = &player->design;
    const Touches *touches = &sample->before;
    size_t lines =
        (size_t)MAX(design->l2.size, MAX(design->l1d.size, design->l1i.size)) / LINE_BYTES;
    size_t recent = MIN(touches->count - touches->firsts, 2 * lines);
    core_touch(player->core, touches->list, touches->firsts);
    core_touch(player->core, touches->list + touches->count - recent, recent);
    branch_unit_copy(core_branch_unit(player->core), sample->predictors[design->branch_predictor]);
}

/* Replaces those of the core's figures that the network was taught. */
static void predict(Player *player, Metrics *metrics) {
    Predictions predictions = {0};
    for (Metric metric = 0; metric < MAIN_METRICS; metric++)
        if (metric_is_labelled(metric, player->taught))
            predictions.column[metric_column(metric)] = player->columns[metric];
    size_t lead = MIN((size_t)NETWORK_LEAD, player->known_lead);
    network_predict(player->network, player->features + SAMPLE_LEAD - lead,
                    player->outcomes + SAMPLE_LEAD - lead, lead, WINDOW_ROWS, &predictions);
    double sums[MAIN_METRICS] = {0};
    for (size_t i = 0; i < WINDOW_ROWS; i++)
        for (Metric metric = 0; metric < MAIN_METRICS; metric++)
            sums[metric] += player->columns[metric][i];
    for (Metric metric = 0; metric < MAIN_METRICS; metric++)
        if (metric_is_labelled(metric, player->taught))
            metrics->of[metric] = sums[metric] * (metric == METRIC_CYCLES ? 1 : 1000) / WINDOW_ROWS;
}

static bool play(Player *player, const Checkpoint *sample, Metrics *metrics, Error *error) {
    size_t start = SAMPLE_LEAD - sample->lead;
    Slice slice = {sample->rows + start, NULL, SAMPLE_ROWS - start, sample->ahead};
    if (sample->lead || !player->known_lead) {
        restore(player, sample);
        player->known_lead = sample->lead;
    } else {
        /* The end of the sample before is this one's lead. */
        memcpy(player->outcomes, player->outcomes + WINDOW_ROWS, SAMPLE_LEAD * sizeof(Outcome));
        memcpy(player->features, player->features + WINDOW_ROWS, SAMPLE_LEAD * sizeof(Features));
    }
    memcpy(player->features + start, sample->features + start, slice.count * sizeof(Features));
    if (!core_run(player->core, &slice, player->outcomes + start, error))
        return false;
    Statistics counted = statistics_of_outcomes(player->outcomes + SAMPLE_LEAD, WINDOW_ROWS);
    *metrics = metrics_of(&counted);
    if (player->network)
        predict(player, metrics);
    player->known_lead = SAMPLE_LEAD;
    return true;
}

bool replay_run(const Checkpoints *checkpoints, const Space *space, uint64_t design,
                const Model *model, Replay *replay, Error *error) {
    Player *player = allocate(1, sizeof *player, error);
    if (!player)
        return false;
    replay->design = design;
    Design asked = space_design(space, design);
    player->design = model ? model_core_design(model, &asked) : asked;
    player->taught = model ? model_info(model)->labels : 0;
    player->core = core_create(&player->design, error);
    if (player->core && model)
        player->network = network_create(model, &asked, error);
    bool ok = player->core && (player->network || !model);
    for (size_t i = 0; ok && i < checkpoints->count; i++)
        ok = play(player, &checkpoints->list[i], &replay->samples[i], error);
    if (player->network)
        network_free(player->network);
    core_free(player->core);
    free(player);
    return ok;
}
