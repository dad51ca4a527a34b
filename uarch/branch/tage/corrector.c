#include "uarch/branch/tage/corrector.h"

#include "base/cpu.h"

#include <stdlib.h>
#include <string.h>

enum { BONUS_OF_A_WEIGHT = 12 }; /* at 64 KB, and not for the last group */
enum { WEIGHT_BITS = 6, TRUST_BITS = 7, MOST_TABLES_OF_A_GROUP = 3 };

/* The history lengths of each group's tables. At 64 KB gem5 asks for 40 backward branches, and its
 * 32-bit shift gives 8. */
static const uint8_t lengths[2][CORRECTOR_GROUPS][MOST_TABLES_OF_A_GROUP] = {
    {{0}, {16, 8}, {6, 3}, {8}, {6, 3}},
    {{0}, {8, 24, 10}, {11, 6, 3}, {8}, {25, 16, 9}, {16, 11, 6}, {9, 4}, {10, 4}},
};

/* Those of a few branches. */
typedef struct Weights {
    int8_t of_group[CORRECTOR_GROUPS];
    uint8_t doubled; /* a bit for each weight that is not negative */
    int8_t bonus;    /* what those add to the threshold */
} Weights;

static inline int8_t *counters_of(const Corrector *corrector) {
    return (int8_t *)table_at(corrector, corrector->counters_at) + COUNTER_PADDING;
}

static inline uint32_t hash_pc(const Corrector *corrector, uint64_t pc) {
    pc >>= corrector->shift;
    return (uint32_t)(pc ^ pc >> 2);
}

static inline Weights *weights_of(const Corrector *corrector, uint32_t hash) {
    return (Weights *)table_at(corrector, corrector->weights_at) + (hash & corrector->weight_mask);
}

static inline int8_t *threshold_of(const Corrector *corrector, uint32_t hash) {
    return (int8_t *)table_at(corrector, corrector->thresholds_at) +
           (hash & corrector->threshold_mask);
}

static inline uint32_t *local_of(const Corrector *corrector, const CorrectorLookup *lookup,
                                 int kind) {
    return table_at(corrector, lookup->locals[kind]);
}

/* `pc` is shifted. */
static inline uint32_t find_local(const Corrector *corrector, int kind, uint64_t pc,
                                  CorrectorLookup *lookup) {
    const LocalHistories *local = &corrector->locals[kind];
    lookup->locals[kind] =
        (uint32_t)(local->at + sizeof(uint32_t) * ((pc ^ pc >> local->hash_shift) & local->mask));
    return *local_of(corrector, lookup, kind);
}

/* Returns the number of counters. The bias tables come first. */
static uint32_t lay_out_tables(Corrector *corrector, const CorrectorSettings *settings) {
    CorrectorGeometry *geometry = &corrector->geometry;
    uint32_t used = (uint32_t)BIAS_TABLES << settings->bias_log;
    int32_t logs[CORRECTOR_GROUPS] = {0, settings->backward_log, settings->local_log,
                                      settings->run_log, settings->global_log};
    if (corrector->large) {
        logs[GROUP_SECOND_LOCAL] = settings->second_log;
        logs[GROUP_THIRD_LOCAL] = settings->third_log;
        logs[GROUP_RUN_HISTORY] = settings->run_history_log;
    }
    for (uint32_t group = 0; group < CORRECTOR_GROUPS; group++) {
        const uint8_t *length = lengths[corrector->large][group];
        for (int rank = 0; rank < MOST_TABLES_OF_A_GROUP && length[rank]; rank++) {
            /* At 64 KB, a group's last two tables have half the size. */
            bool halved = corrector->large && (rank > 0 || !length[2]);
            int lane = geometry->count++;
            geometry->group[lane] = group;
            geometry->history_mask[lane] = low_bits(length[rank]);
            geometry->stride[lane] = (uint32_t)(8 - rank);
            geometry->row_mask[lane] = low_bits((unsigned)logs[group] - halved);
            geometry->first_counter[lane] = used;
            used += geometry->row_mask[lane] + 1;
        }
    }
    return used;
}

uint64_t corrector_counter_count(const TageSpec *spec) {
    Corrector corrector = {.large = spec->kind == TAGE_64KB};
    return lay_out_tables(&corrector, spec->corrector);
}

static void lay_out_local(Corrector *corrector, int kind, int32_t count, int32_t hash_shift,
                          Room *room) {
    corrector->locals[kind] =
        (LocalHistories){room_take(room, corrector, (size_t)count * sizeof(uint32_t)),
                         (uint32_t)count - 1, (unsigned)hash_shift};
}

void corrector_lay_out(Corrector *corrector, const TageSpec *spec, unsigned shift, Room *room) {
    const CorrectorSettings *settings = spec->corrector;
    corrector->large = spec->kind == TAGE_64KB;
    corrector->shift = shift;
    corrector->bias_log = (unsigned)settings->bias_log;
    corrector->counter_bits = settings->counter_bits;
    corrector->threshold_mask = low_bits((unsigned)settings->thresholds_log);
    corrector->weight_mask = low_bits((unsigned)settings->thresholds_log / 2);
    size_t counters = lay_out_tables(corrector, settings);
    corrector->counters_at = room_take(room, corrector, COUNTER_PADDING + counters);
    corrector->thresholds_at = room_take(room, corrector, corrector->threshold_mask + (size_t)1);
    corrector->weights_at =
        room_take(room, corrector, (corrector->weight_mask + (size_t)1) * sizeof(Weights));
    lay_out_local(corrector, 0, settings->local_histories, 2, room);
    if (corrector->large) {
        lay_out_local(corrector, 1, settings->second_histories, 5, room);
        lay_out_local(corrector, 2, settings->third_histories, settings->third_log, room);
    }
}

void corrector_start(Corrector *corrector) {
    static const int8_t biases[BIAS_TABLES][4] = {
        {-32, 31, -1, 0}, {-8, 7, -32, 31}, {-32, 31, -1, 0}};
    const CorrectorGeometry *geometry = &corrector->geometry;
    int last = geometry->count - 1;
    int8_t *counters = counters_of(corrector);
    for (uint32_t i = 0; i <= geometry->first_counter[last] + geometry->row_mask[last]; i++) {
        uint32_t table = i >> corrector->bias_log;
        counters[i] = (int8_t)(table < BIAS_TABLES ? biases[table][i % 4] : (int)(i % 2) - 1);
    }
    Weights *weights = table_at(corrector, corrector->weights_at);
    for (uint32_t i = 0; i <= corrector->weight_mask; i++)
        weights[i] = (Weights){{4, 7, 7, 7, 7, 7, 7, 0},
                               UINT8_MAX,
                               corrector->large ? GROUP_RUN_HISTORY * BONUS_OF_A_WEIGHT : 0};
    corrector->threshold = 35 * 8;
    corrector->sum = corrector_sum_plain;
#ifdef __x86_64__
    if (cpu_has(CPU_AVX2))
        corrector->sum = corrector_sum_avx2;
#endif
}

void corrector_note_histories(const Corrector *corrector, uint64_t pc, CorrectorLookup *lookup) {
    uint32_t *histories = lookup->histories;
    pc >>= corrector->shift;
    histories[GROUP_BACKWARD] = corrector->backward;
    histories[GROUP_LOCAL] = find_local(corrector, 0, pc, lookup);
    histories[GROUP_RUN] = corrector->run;
    histories[GROUP_GLOBAL] = corrector->global;
    if (corrector->large) {
        histories[GROUP_SECOND_LOCAL] = find_local(corrector, 1, pc, lookup);
        histories[GROUP_THIRD_LOCAL] = find_local(corrector, 2, pc, lookup);
        histories[GROUP_RUN_HISTORY] = corrector->run_histories[corrector->run];
    }
}

/* Like gem5, this leaves the copy of TAGE's path stale until the next branch. */
void corrector_restore_histories(Corrector *corrector, const CorrectorLookup *lookup) {
    const uint32_t *histories = lookup->histories;
    corrector->backward = histories[GROUP_BACKWARD];
    corrector->run = histories[GROUP_RUN];
    *local_of(corrector, lookup, 0) = histories[GROUP_LOCAL];
    if (corrector->large) {
        *local_of(corrector, lookup, 1) = histories[GROUP_SECOND_LOCAL];
        *local_of(corrector, lookup, 2) = histories[GROUP_THIRD_LOCAL];
        corrector->run_histories[corrector->run] = histories[GROUP_RUN_HISTORY];
    } else {
        corrector->global = histories[GROUP_GLOBAL];
    }
}

static inline void extend(uint32_t *history, bool bit) {
    *history = *history << 1 | bit;
}

/* gem5 gives a branch that falls through the next pc as its target, so the run never ends. */
void corrector_extend_histories(Corrector *corrector, const Branch *branch,
                                const CorrectorLookup *lookup) {
    bool taken = branch->taken;
    if (corrector->large) {
        uint32_t *second = local_of(corrector, lookup, 1);
        *second = (*second << 1 | taken) ^ (branch->pc & 15);
        extend(local_of(corrector, lookup, 2), taken);
        extend(&corrector->run_histories[corrector->run], taken);
    } else {
        extend(&corrector->global, taken);
    }
    bool backward = taken & (branch->next_pc < branch->pc);
    extend(local_of(corrector, lookup, 0), taken);
    extend(&corrector->backward, backward);
    corrector->run += backward & (corrector->run < LONGEST_RUN);
}

void corrector_extend_histories_over(Corrector *corrector, const Branch *branches, size_t count) {
    for (const Branch *branch = branches; branch < branches + count; branch++) {
        if (!is_conditional(branch))
            continue;
        CorrectorLookup lookup;
        for (int kind = 0; kind < (corrector->large ? 3 : 1); kind++)
            find_local(corrector, kind, branch->pc >> corrector->shift, &lookup);
        corrector_extend_histories(corrector, branch, &lookup);
    }
}

static inline void find_biases(const Corrector *corrector, uint64_t pc, const TageLookup *tage,
                               CorrectorLookup *lookup) {
    unsigned log = corrector->bias_log;
    uint32_t hash = lookup->hash = hash_pc(corrector, pc);
    uint32_t low = tage->strength == STRENGTH_WEAK;
    uint32_t high = tage->strength == STRENGTH_FULL;
    uint32_t split = tage->provider_taken != tage->alternate_taken;
    pc >>= corrector->shift;
    const uint32_t rows[BIAS_TABLES] = {
        hash << 2 | (low & split) << 1,
        (uint32_t)(pc ^ pc >> (log - 2)) << 2 | high << 1,
        (corrector->large ? hash << 7 : 0) + ((tage->provider + 1U) / 4 << 4) +
            ((uint32_t)(tage->alternate != 0) << 3 | low << 2 | high << 1),
    };
#pragma GCC unroll 3
    for (uint32_t table = 0; table < BIAS_TABLES; table++)
        lookup->biases[table] = (table << log) + ((rows[table] | lookup->proposed) & low_bits(log));
}

static inline int sum_of_biases(const Corrector *corrector, const CorrectorLookup *lookup) {
    const int8_t *counters = counters_of(corrector);
    const uint32_t *biases = lookup->biases;
    return 2 * (counters[biases[0]] + counters[biases[1]] + counters[biases[2]]) + BIAS_TABLES;
}

/* At 64 KB the backward group is indexed by the proposal too. gem5 25.1 shifts the address once
 * more to predict than to learn, so with a shift that group learns in other places than it reads.
 */
static inline uint64_t backward_address(const Corrector *corrector, uint64_t pc, bool proposed,
                                        bool to_learn) {
    return corrector->large ? (to_learn ? pc : pc >> corrector->shift) << 1 | proposed : pc;
}

void corrector_sum_again(const Corrector *corrector, uint64_t pc, CorrectorLookup *lookup) {
    enum { BACKWARD_BIT = 1 << GROUP_BACKWARD };
    uint64_t backward = backward_address(corrector, pc, lookup->proposed, false);
    const Weights *weights = weights_of(corrector, lookup->hash);
    unsigned doubled = weights->doubled;
    int threshold =
        (corrector->threshold >> 3) + *threshold_of(corrector, lookup->hash) + weights->bonus;
    if (corrector->large)
        doubled ^=
            (doubled ^ weights_of(corrector, hash_pc(corrector, backward))->doubled) & BACKWARD_BIT;
    int sum = sum_of_biases(corrector, lookup) * (1 + (int)(doubled >> GROUP_BIAS & 1));
    lookup->trainings = corrector->trainings;
    CorrectorQuery query = {lookup->histories, (uint32_t)(pc >> corrector->shift),
                            (uint32_t)(backward >> corrector->shift), doubled};
    uint32_t indices[CORRECTOR_LANES];
    sum += corrector->sum(&corrector->geometry, counters_of(corrector), &query, indices);
    lookup->sum = (int16_t)sum;
    lookup->threshold = (int16_t)threshold;
}

static bool overrules(const Corrector *corrector, int strength, int margin, int threshold) {
    if (strength == STRENGTH_FULL && margin < threshold / 2)
        return margin >= threshold / 4 && corrector->trust_high < 0;
    if (strength == STRENGTH_MEDIUM && margin < threshold / 4)
        return corrector->trust_medium < 0;
    return true;
}

void corrector_predict(const Corrector *corrector, uint64_t pc, const TageLookup *tage,
                       CorrectorLookup *lookup) {
    find_biases(corrector, pc, tage, lookup);
    corrector_sum_again(corrector, pc, lookup);
    bool flip = (lookup->sum >= 0) != lookup->proposed &&
                overrules(corrector, tage->strength, abs(lookup->sum), lookup->threshold);
    lookup->taken = lookup->proposed != flip;
}

static void learn_trust(Corrector *corrector, int strength, const CorrectorLookup *lookup,
                        bool taken) {
    int margin = abs(lookup->sum);
    int threshold = lookup->threshold;
    bool right = lookup->proposed == taken;
    if (strength == STRENGTH_FULL && margin < threshold / 2 && margin >= threshold / 4)
        corrector->trust_high = saturate(corrector->trust_high, right, TRUST_BITS);
    if (strength == STRENGTH_MEDIUM && margin < threshold / 4)
        corrector->trust_medium = saturate(corrector->trust_medium, right, TRUST_BITS);
}

/* A weight learns only when doubling its group's `sum` decides the sign of the `total`. */
static inline void learn_weight(const Corrector *corrector, Weights *weights, unsigned group,
                                int sum, int total, bool taken) {
    int8_t *weight = &weights->of_group[group];
    bool doubled = *weight >= 0;
    int if_single = total - doubled * sum;
    if ((if_single + sum >= 0) == (if_single >= 0))
        return;
    *weight = saturate(*weight, (sum >= 0) == taken, WEIGHT_BITS);
    if (doubled == (*weight >= 0))
        return;
    weights->doubled ^= (uint8_t)(1U << group);
    if (corrector->large && group != GROUP_RUN_HISTORY)
        weights->bonus =
            (int8_t)(weights->bonus + (doubled ? -BONUS_OF_A_WEIGHT : BONUS_OF_A_WEIGHT));
}

static void learn_counters(Corrector *corrector, const Branch *branch,
                           const CorrectorLookup *lookup) {
    const CorrectorGeometry *geometry = &corrector->geometry;
    uint64_t pc = branch->pc;
    uint64_t backward = backward_address(corrector, pc, lookup->proposed, true);
    bool taken = branch->taken;
    int8_t *counters = counters_of(corrector);
    int sums[CORRECTOR_GROUPS] = {sum_of_biases(corrector, lookup)};
    CorrectorQuery query = {lookup->histories, (uint32_t)(pc >> corrector->shift),
                            (uint32_t)(backward >> corrector->shift), 0};
    uint32_t indices[CORRECTOR_LANES];
    corrector->sum(geometry, counters, &query, indices);

    int step = taken ? 1 : -1;
    int end =
        taken ? (1 << (corrector->counter_bits - 1)) - 1 : -(1 << (corrector->counter_bits - 1));
    for (int table = 0; table < BIAS_TABLES; table++) {
        int8_t *bias = &counters[lookup->biases[table]];
        *bias = (int8_t)(*bias + (*bias != end ? step : 0));
    }
    int count = geometry->count;
    for (int lane = 0; lane < count; lane++) {
        int counter = (int)counters[indices[lane]];
        sums[geometry->group[lane]] += 2 * counter + 1;
        counters[indices[lane]] = (int8_t)(counter + (counter != end ? step : 0));
    }
    Weights *weights = weights_of(corrector, lookup->hash);
    Weights *backward_weights = weights_of(corrector, hash_pc(corrector, backward));
    unsigned last_group = geometry->group[count - 1];
    for (unsigned group = 0; group <= last_group; group++)
        learn_weight(corrector, group == GROUP_BACKWARD ? backward_weights : weights, group,
                     sums[group], lookup->sum, taken);
}

void corrector_learn(Corrector *corrector, const Branch *branch, const TageLookup *tage,
                     const CorrectorLookup *lookup) {
    bool vote = lookup->sum >= 0;
    if (vote != lookup->proposed)
        learn_trust(corrector, tage->strength, lookup, branch->taken);
    if (!corrector_will_train(lookup, branch->taken))
        return;
    bool wrong = vote != branch->taken;
    corrector->threshold = CLAMP(corrector->threshold + (wrong ? 1 : -1), -2048, 2047);
    int8_t *threshold = threshold_of(corrector, lookup->hash);
    *threshold = saturate(*threshold, wrong, 8);
    learn_counters(corrector, branch, lookup);
    corrector->trainings++;
}
