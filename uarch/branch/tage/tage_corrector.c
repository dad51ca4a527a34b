/* TAGE-SC-L's statistical corrector. Its tables come in groups, and a group that has proved itself
 * counts double: bias (three tables), then global, backward and local history (two each), then the
 * run of backward branches. */
#include "base/util.h"
#include "uarch/branch/tage/tage.h"

#include <stdlib.h>
#include <string.h>

enum { COUNTER_BITS = 6, TRUST_BITS = 7, BIAS_TABLES = 3 };

static const int group_starts[CORRECTOR_GROUPS + 1] = {0, 3, 5, 7, 9, 10};

void corrector_start(Corrector *corrector) {
    static const int8_t biases[BIAS_TABLES][4] = {
        {-32, 31, -1, 0}, {-8, 7, -32, 31}, {-32, 31, -1, 0}};
    for (int table = 0; table < CORRECTOR_TABLES; table++)
        for (int i = 0; i < CORRECTOR_ENTRIES; i++)
            corrector->counters[table][i] =
                (int8_t)(table < BIAS_TABLES ? biases[table][i % 4] : i % 2 - 1);
    memset(corrector->weights, 7, sizeof corrector->weights);
    memset(corrector->weights[0], 4, sizeof corrector->weights[0]);
    corrector->threshold = 35 * 8;
}

static inline unsigned hash_pc(uint64_t pc) {
    return (unsigned)(pc ^ pc >> 2);
}

static inline unsigned hash_history(uint64_t pc, unsigned history, int length, int rank) {
    history &= (1U << length) - 1;
    return (unsigned)pc ^ history ^ history >> (8 - rank) ^ history >> (16 - 2 * rank);
}

static inline void find_indices(const Corrector *corrector, uint64_t pc, const TageLookup *tage,
                                bool proposed, unsigned indices[CORRECTOR_TABLES]) {
    unsigned low = tage->strength == 1;
    unsigned high = tage->strength == 7;
    unsigned split = tage->provider_taken != tage->alternate_taken;
    unsigned local = corrector->local_histories[hash_pc(pc) % 64];
    indices[0] = hash_pc(pc) << 2 | (low & split) << 1 | proposed;
    indices[1] = (unsigned)(pc ^ pc >> 5) << 2 | high << 1 | proposed;
    indices[2] = (tage->provider + 1U) / 4 << 4 | (tage->alternate != 0) << 3 | low << 2 |
                 high << 1 | proposed;
    indices[3] = hash_history(pc, corrector->global_history, 6, 0);
    indices[4] = hash_history(pc, corrector->global_history, 3, 1);
    indices[5] = hash_history(pc, corrector->backward_history, 16, 0);
    indices[6] = hash_history(pc, corrector->backward_history, 8, 1);
    indices[7] = hash_history(pc, local, 6, 0);
    indices[8] = hash_history(pc, local, 3, 1);
    indices[9] = hash_history(pc, corrector->backward_run, 8, 0);
}

static inline int group_sum(const Corrector *corrector, const unsigned *indices, int group) {
    int sum = 0;
#pragma GCC unroll 3
    for (int table = group_starts[group]; table < group_starts[group + 1]; table++)
        sum += 2 * corrector->counters[table][indices[table] % CORRECTOR_ENTRIES] + 1;
    return sum;
}

static bool overrules(const Corrector *corrector, int strength, int margin, int threshold) {
    if (strength == 7 && margin < threshold / 2)
        return margin >= threshold / 4 && corrector->trust_high < 0;
    if (strength == 5 && margin < threshold / 4)
        return corrector->trust_medium < 0;
    return true;
}

CorrectorLookup corrector_predict(const Corrector *corrector, uint64_t pc, const TageLookup *tage,
                                  bool proposed) {
    unsigned indices[CORRECTOR_TABLES];
    find_indices(corrector, pc, tage, proposed, indices);
    int sum = 0;
#pragma GCC unroll 5
    for (int group = 0; group < CORRECTOR_GROUPS; group++)
        sum += group_sum(corrector, indices, group) *
               (1 + (corrector->weights[group][hash_pc(pc) % 8] >= 0));
    int threshold = (corrector->threshold >> 3) + corrector->branch_thresholds[hash_pc(pc) % 64];
    bool flip = (sum >= 0) != proposed && overrules(corrector, tage->strength, abs(sum), threshold);
    return (CorrectorLookup){(int16_t)sum, (int16_t)threshold, proposed, proposed != flip};
}

static void learn_trust(Corrector *corrector, int strength, CorrectorLookup lookup, bool taken) {
    int margin = abs(lookup.sum);
    bool right = lookup.proposed == taken;
    if (strength == 7 && margin < lookup.threshold / 2 && margin >= lookup.threshold / 4)
        corrector->trust_high = saturate(corrector->trust_high, right, TRUST_BITS);
    if (strength == 5 && margin < lookup.threshold / 4)
        corrector->trust_medium = saturate(corrector->trust_medium, right, TRUST_BITS);
}

/* Like gem5, this indexes by the histories at commit, not by those that the prediction saw. */
static void learn_counters(Corrector *corrector, const Branch *branch, const TageLookup *tage,
                           CorrectorLookup lookup) {
    unsigned indices[CORRECTOR_TABLES];
    find_indices(corrector, branch->pc, tage, lookup.proposed, indices);
    for (int group = 0; group < CORRECTOR_GROUPS; group++) {
        int8_t *weight = &corrector->weights[group][hash_pc(branch->pc) % 8];
        int sum = group_sum(corrector, indices, group);
        int if_single = lookup.sum - (*weight >= 0) * sum;
        if ((if_single + sum >= 0) != (if_single >= 0))
            *weight = saturate(*weight, (sum >= 0) == branch->taken, COUNTER_BITS);
    }
    for (int table = 0; table < CORRECTOR_TABLES; table++) {
        int8_t *counter = &corrector->counters[table][indices[table] % CORRECTOR_ENTRIES];
        *counter = saturate(*counter, branch->taken, COUNTER_BITS);
    }
}

/* gem5 gives a branch that falls through the next pc as its target, so the run never ends. */
static void extend_histories(Corrector *corrector, const Branch *branch) {
    bool backward = branch->taken && branch->next_pc < branch->pc;
    uint8_t *local = &corrector->local_histories[hash_pc(branch->pc) % 64];
    *local = (uint8_t)(*local << 1 | branch->taken);
    corrector->global_history = (uint16_t)(corrector->global_history << 1 | branch->taken);
    corrector->backward_history = (uint16_t)(corrector->backward_history << 1 | backward);
    corrector->backward_run += backward && corrector->backward_run < UINT8_MAX;
}

void corrector_learn(Corrector *corrector, const Branch *branch, const TageLookup *tage,
                     CorrectorLookup lookup) {
    bool vote = lookup.sum >= 0;
    bool wrong = vote != branch->taken;
    if (vote != lookup.proposed)
        learn_trust(corrector, tage->strength, lookup, branch->taken);
    if (wrong || abs(lookup.sum) < lookup.threshold) {
        corrector->threshold = CLAMP(corrector->threshold + (wrong ? 1 : -1), -2048, 2047);
        int8_t *threshold = &corrector->branch_thresholds[hash_pc(branch->pc) % 64];
        *threshold = saturate(*threshold, wrong, 8);
        learn_counters(corrector, branch, tage, lookup);
    }
    extend_histories(corrector, branch);
}
