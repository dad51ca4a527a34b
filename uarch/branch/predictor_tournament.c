/* The Alpha 21264's scheme: global history chooses between a local and a global predictor. */
#include "uarch/branch/branch_steps.h"

/* The tables lie in this order, and each table's width follows its size. */
enum { HISTORIES, LOCAL, LOCAL_BITS, GLOBAL, GLOBAL_BITS, CHOICE, CHOICE_BITS };
enum { MEMO_LOCAL = 1, MEMO_GLOBAL = 2, MEMO_HISTORY_SHIFT = 2 };

static const PluginParameter parameters[] = {
    {"local_histories", "localHistoryTableSize", 2048, 1, MAX_PREDICTOR_ENTRIES,
     "branches that have a history of their own"},
    {"local_entries", "localPredictorSize", 2048, 1, MAX_PREDICTOR_ENTRIES,
     "counters indexed by such a history"},
    {"local_bits", "localCtrBits", 2, 1, 8, "bits of each"},
    {"global_entries", "globalPredictorSize", 8192, 1, MAX_PREDICTOR_ENTRIES,
     "counters indexed by the global history"},
    {"global_bits", "globalCtrBits", 2, 1, 8, "bits of each"},
    {"choice_entries", "choicePredictorSize", 8192, 1, MAX_PREDICTOR_ENTRIES,
     "counters that choose between the two"},
    {"choice_bits", "choiceCtrBits", 2, 1, 8, "bits of each"},
};

static const char *objection(const int32_t *values) {
    return is_power_of_two(values[HISTORIES]) && is_power_of_two(values[LOCAL]) &&
                   is_power_of_two(values[GLOBAL]) && is_power_of_two(values[CHOICE])
               ? NULL
               : "local_histories and the numbers of entries must be powers of two";
}

ALWAYS_INLINE size_t table_start(const int32_t *values, int table) {
    return sizeof(uint32_t) * (size_t)values[HISTORIES] +
           (size_t)(table > LOCAL ? values[LOCAL] : 0) +
           (size_t)(table > GLOBAL ? values[GLOBAL] : 0);
}

static size_t state_bytes(const PredictorSetup *setup) {
    return table_start(setup->values, CHOICE) + (size_t)setup->values[CHOICE];
}

ALWAYS_INLINE uint8_t *counter_at(const int32_t *values, void *state, int table, uint32_t history) {
    return (uint8_t *)state + table_start(values, table) +
           (history & (uint32_t)(values[table] - 1));
}

ALWAYS_INLINE uint8_t vote_at(const int32_t *values, void *state, int table, uint32_t history) {
    return counter_vote(*counter_at(values, state, table, history), values[table + 1]);
}

ALWAYS_INLINE uint32_t *history_of(const PredictorSetup *setup, void *state, const Branch *branch) {
    return (uint32_t *)state +
           (branch->pc >> setup->shift & (size_t)(setup->values[HISTORIES] - 1));
}

ALWAYS_INLINE Direction predict(const PredictorSetup *setup, void *state, Branch *branch) {
    uint32_t history = *history_of(setup, state, branch);
    uint8_t local = vote_at(setup->values, state, LOCAL, history);
    uint8_t global = vote_at(setup->values, state, GLOBAL, branch->history);
    uint8_t chooser = vote_at(setup->values, state, CHOICE, branch->history);
    branch->memo =
        history << MEMO_HISTORY_SHIFT | (local >> 1) * MEMO_LOCAL | (global >> 1) * MEMO_GLOBAL;
    uint8_t chosen = chooser >> 1 ? global : local;
    return chosen_direction(chosen, chosen ^ local ^ global, chooser);
}

ALWAYS_INLINE void follow(const PredictorSetup *setup, void *state, const Branch *branch) {
    if (is_conditional(branch))
        *history_of(setup, state, branch) = branch->memo >> MEMO_HISTORY_SHIFT << 1 | branch->taken;
}

static void forget(const PredictorSetup *setup, void *state, const Branch *branch) {
    if (is_conditional(branch))
        *history_of(setup, state, branch) = branch->memo >> MEMO_HISTORY_SHIFT;
}

ALWAYS_INLINE void learn(const PredictorSetup *setup, void *state, const Branch *branch) {
    const int32_t *values = setup->values;
    counter_learn(counter_at(values, state, GLOBAL, branch->history), values[GLOBAL_BITS],
                  branch->taken);
    if (!is_conditional(branch))
        return;
    counter_learn(counter_at(values, state, LOCAL, branch->memo >> MEMO_HISTORY_SHIFT),
                  values[LOCAL_BITS], branch->taken);
    bool local = branch->memo & MEMO_LOCAL;
    bool global = branch->memo & MEMO_GLOBAL;
    counter_learn_if(local != global, counter_at(values, state, CHOICE, branch->history),
                     values[CHOICE_BITS], global == branch->taken);
}

BRANCH_UNIT_STEPS(steps, functions, parameters)

static const Predictor functions = {.state_bytes = state_bytes,
                                    .predict = predict,
                                    .learn = learn,
                                    .follow = follow,
                                    .forget = forget,
                                    .steps = &steps};

static uint64_t storage_bits(const int32_t *values, int ways) {
    (void)ways;
    uint64_t bits = (uint64_t)values[HISTORIES] * (uint64_t)__builtin_ctz((unsigned)values[LOCAL]);
    for (int table = LOCAL; table <= CHOICE; table += 2)
        bits += (uint64_t)values[table] * (uint64_t)values[table + 1];
    return bits;
}

const Plugin predictor_tournament_plugin = {
    .name = "tournament",
    .gem5_class = "TournamentBP",
    .summary = "global history chooses between a local and a global predictor",
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .functions = &functions,
    .objection = objection,
    .storage_bits = storage_bits,
};
