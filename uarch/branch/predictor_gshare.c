/* gshare (McFarling, 1993): one table of counters, indexed by the address xor the history. */
#include "uarch/branch/predictor.h"

enum { ENTRIES, COUNTER_BITS };

static const PluginParameter parameters[] = {
    {"entries", "global_predictor_size", 512, 1, MAX_PREDICTOR_ENTRIES, "counters"},
    {"counter_bits", "global_counter_bits", 2, 1, 8, "bits of a counter"},
};

static const char *objection(const int32_t *values) {
    return is_power_of_two(values[ENTRIES]) ? NULL : "entries must be a power of two";
}

static size_t counter_count(const PredictorSetup *setup) {
    return (size_t)setup->values[ENTRIES];
}

static uint8_t *counter_of(const PredictorSetup *setup, void *state, const Branch *branch) {
    uint64_t hash = branch->pc >> setup->shift ^ branch->history;
    return (uint8_t *)state + (hash & (counter_count(setup) - 1));
}

static Direction predict(const PredictorSetup *setup, void *state, Branch *branch) {
    return vote_direction(
        counter_vote(*counter_of(setup, state, branch), setup->values[COUNTER_BITS]));
}

static void learn(const PredictorSetup *setup, void *state, const Branch *branch) {
    counter_learn(counter_of(setup, state, branch), setup->values[COUNTER_BITS], branch->taken);
}

static uint64_t storage_bits(const int32_t *values, int ways) {
    (void)ways;
    return (uint64_t)values[ENTRIES] * (uint64_t)values[COUNTER_BITS];
}

const Plugin predictor_gshare_plugin = {
    .name = "gshare",
    .gem5_class = "GshareBP",
    .summary = "counters indexed by address and global history",
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .functions =
        &(const Predictor){.state_bytes = counter_count, .predict = predict, .learn = learn},
    .objection = objection,
    .storage_bits = storage_bits,
};
