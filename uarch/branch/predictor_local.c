/* One counter for each branch address. */
#include "uarch/branch/branch_steps.h"

enum { BITS, COUNTER_BITS };

static const PluginParameter parameters[] = {
    {"bits", "localPredictorSize", 2048, 8, MAX_PREDICTOR_ENTRIES, "bits of all the counters"},
    {"counter_bits", "localCtrBits", 2, 1, 8, "bits of a counter"},
};

static const char *objection(const int32_t *values) {
    return is_power_of_two(values[BITS]) && is_power_of_two(values[COUNTER_BITS])
               ? NULL
               : "bits and counter_bits must be powers of two";
}

ALWAYS_INLINE size_t counter_count(const PredictorSetup *setup) {
    return (size_t)setup->values[BITS] >> __builtin_ctz((unsigned)setup->values[COUNTER_BITS]);
}

ALWAYS_INLINE uint8_t *counter_of(const PredictorSetup *setup, void *state, const Branch *branch) {
    return (uint8_t *)state + (branch->pc >> setup->shift & (counter_count(setup) - 1));
}

ALWAYS_INLINE Direction predict(const PredictorSetup *setup, void *state, Branch *branch) {
    return vote_direction(
        counter_vote(*counter_of(setup, state, branch), setup->values[COUNTER_BITS]));
}

ALWAYS_INLINE void learn(const PredictorSetup *setup, void *state, const Branch *branch) {
    counter_learn(counter_of(setup, state, branch), setup->values[COUNTER_BITS], branch->taken);
}

BRANCH_UNIT_STEPS(steps, functions, parameters)

static const Predictor functions = {
    .state_bytes = counter_count, .predict = predict, .learn = learn, .steps = &steps};

static uint64_t storage_bits(const int32_t *values, int ways) {
    (void)ways;
    return (uint64_t)values[BITS];
}

const Plugin predictor_local_plugin = {
    .name = "local",
    .gem5_class = "LocalBP",
    .summary = "a counter for each branch",
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .functions = &functions,
    .objection = objection,
    .storage_bits = storage_bits,
};
