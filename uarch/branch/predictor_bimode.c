/* Bi-mode (Lee, Chen and Mudge, 1997): a branch's bias picks one of two global-history tables. */
#include "uarch/branch/branch_steps.h"

enum { GLOBAL_ENTRIES, GLOBAL_BITS, CHOICE_ENTRIES, CHOICE_BITS };
enum { MEMO_BIAS = 1, MEMO_TAKEN = 2 };

static const PluginParameter parameters[] = {
    {"global_entries", "globalPredictorSize", 8192, 1, MAX_PREDICTOR_ENTRIES,
     "counters in each of the two tables"},
    {"global_bits", "globalCtrBits", 2, 1, 8, "bits of each"},
    {"choice_entries", "choicePredictorSize", 8192, 1, MAX_PREDICTOR_ENTRIES,
     "counters that pick a table"},
    {"choice_bits", "choiceCtrBits", 2, 1, 8, "bits of each"},
};

static const char *objection(const int32_t *values) {
    return is_power_of_two(values[GLOBAL_ENTRIES]) && is_power_of_two(values[CHOICE_ENTRIES])
               ? NULL
               : "global_entries and choice_entries must be powers of two";
}

/* The two tables' counters alternate, and the choosers follow. */
static size_t state_bytes(const PredictorSetup *setup) {
    return 2 * (size_t)setup->values[GLOBAL_ENTRIES] + (size_t)setup->values[CHOICE_ENTRIES];
}

ALWAYS_INLINE uint8_t *pair_of(const PredictorSetup *setup, void *state, const Branch *branch) {
    uint64_t hash = branch->pc >> setup->shift ^ branch->history;
    return (uint8_t *)state + 2 * (hash & (size_t)(setup->values[GLOBAL_ENTRIES] - 1));
}

ALWAYS_INLINE uint8_t *chooser_of(const PredictorSetup *setup, void *state, const Branch *branch) {
    return (uint8_t *)state + 2 * (size_t)setup->values[GLOBAL_ENTRIES] +
           (branch->pc >> setup->shift & (size_t)(setup->values[CHOICE_ENTRIES] - 1));
}

ALWAYS_INLINE Direction predict(const PredictorSetup *setup, void *state, Branch *branch) {
    uint8_t chooser = counter_vote(*chooser_of(setup, state, branch), setup->values[CHOICE_BITS]);
    const uint8_t *pair = pair_of(setup, state, branch);
    bool bias = chooser >> 1;
    uint8_t vote = counter_vote(pair[bias], setup->values[GLOBAL_BITS]);
    branch->memo = bias * MEMO_BIAS + (vote >> 1) * MEMO_TAKEN;
    return chosen_direction(vote, counter_vote(pair[!bias], setup->values[GLOBAL_BITS]), chooser);
}

ALWAYS_INLINE void learn(const PredictorSetup *setup, void *state, const Branch *branch) {
    unsigned memo = is_conditional(branch) ? branch->memo : MEMO_BIAS | MEMO_TAKEN;
    bool bias = memo & MEMO_BIAS;
    bool predicted = memo & MEMO_TAKEN;
    counter_learn(pair_of(setup, state, branch) + bias, setup->values[GLOBAL_BITS], branch->taken);
    /* A table that rightly overruled the bias keeps the branch. */
    counter_learn_if((predicted != branch->taken) | (predicted == bias),
                     chooser_of(setup, state, branch), setup->values[CHOICE_BITS], branch->taken);
}

BRANCH_UNIT_STEPS(steps, functions, parameters)

static const Predictor functions = {
    .state_bytes = state_bytes, .predict = predict, .learn = learn, .steps = &steps};

static uint64_t storage_bits(const int32_t *values, int ways) {
    (void)ways;
    return 2 * (uint64_t)values[GLOBAL_ENTRIES] * (uint64_t)values[GLOBAL_BITS] +
           (uint64_t)values[CHOICE_ENTRIES] * (uint64_t)values[CHOICE_BITS];
}

const Plugin predictor_bimode_plugin = {
    .name = "bimode",
    .gem5_class = "BiModeBP",
    .summary = "a branch's bias picks one of two global-history tables",
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .functions = &functions,
    .objection = objection,
    .storage_bits = storage_bits,
};
