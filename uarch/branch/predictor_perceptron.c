/* A hashed perceptron (Tarjan and Skadron, 2005). It sums a weight from each of several tables,
 * which are indexed by segments of the global history, by the local history and by a count of taken
 * branches. It stands in for gem5's multiperspective perceptrons, whose histories take conditional
 * branches only at commit, and the others at fetch, even on wrong paths. */
#include "uarch/branch/predictor.h"

#include <stdlib.h>
#include <string.h>

enum { ROWS_LOG, SEGMENTS, LONGEST, LOCAL_HISTORIES, FILTER_LOG, AT_COMMIT };
enum { MOST_SEGMENTS = 16, OWN_TABLES = 4, TABLES = OWN_TABLES + MOST_SEGMENTS };
enum { PATHS = 1 << 14, LOCAL_BITS = 11, HEAVIEST = 31, THRESHOLD_PATIENCE = 9 };
enum { SEEN_UNTAKEN = 1, SEEN_TAKEN = 2 };

static const PluginParameter parameters[] = {
    {"rows_log", NULL, 11, 4, 16, "log2 of the weights of a table"},
    {"segments", NULL, 12, 1, MOST_SEGMENTS, "tables that the global history indexes"},
    {"longest", NULL, 256, 1, 1024, "branches in that history"},
    {"local_histories", "num_local_histories", 510, 1, 4096, "local histories"},
    {"filter_log", NULL, 14, 0, 20, "log2 of the marks for branches that go one way; 0 is none"},
    {"at_commit", NULL, 1, 0, 1, "the history takes conditional branches only at commit"},
};

static const uint64_t MULTIPLIER = 0x9e3779b97f4a7c15U;

typedef struct Guess {
    uint32_t position; /* of the history before it */
    int16_t sum;
    uint16_t rows[TABLES];
} Guess;

typedef struct State {
    /* Polynomial hashes of the whole path, so that two give the hash of what lies between. */
    uint64_t paths[PATHS], powers[MOST_SEGMENTS];
    uint32_t position, starts[MOST_SEGMENTS], ends[MOST_SEGMENTS];
    int threshold, pressure;
    uint8_t run;
    uint16_t locals[4096];
    int8_t weights[]; /* then the filter, then a guess for each slot */
} State;

static size_t weight_count(const int32_t *values) {
    return (size_t)(OWN_TABLES + values[SEGMENTS]) << values[ROWS_LOG];
}

static size_t guesses_offset(const int32_t *values) {
    return ROUND_UP(sizeof(State) + weight_count(values) + ((size_t)1 << values[FILTER_LOG]), 8);
}

static size_t state_bytes(const PredictorSetup *setup) {
    return guesses_offset(setup->values) + setup->slots * sizeof(Guess);
}

static Guess *guess_of(const PredictorSetup *setup, void *state, const Branch *branch) {
    return (Guess *)((char *)state + guesses_offset(setup->values)) + branch->slot;
}

static uint8_t *mark_of(const int32_t *values, State *state, const Branch *branch) {
    uint64_t hash = branch->pc * MULTIPLIER >> 32 & ((1U << values[FILTER_LOG]) - 1);
    return (uint8_t *)state->weights + weight_count(values) + hash;
}

/* The lengths grow as a cube. Every other long segment leaves out the newer half. */
static void start(const PredictorSetup *setup, void *memory) {
    State *state = memory;
    uint32_t count = (uint32_t)setup->values[SEGMENTS];
    state->threshold = 10;
    for (uint32_t i = 0, n = 1; i < count; i++, n++) {
        state->ends[i] =
            2 * n + (uint32_t)setup->values[LONGEST] * n * n * n / (count * count * count);
        state->starts[i] = state->ends[i] > 32 && i % 2 ? state->ends[i] / 2 : 0;
        state->powers[i] = 1;
        for (uint32_t age = state->starts[i]; age < state->ends[i]; age++)
            state->powers[i] *= MULTIPLIER;
    }
}

/* Large weights count for more than their size. */
static int worth(int weight) {
    return 2 * weight + 1 + weight * abs(weight) / 16;
}

static Direction predict(const PredictorSetup *setup, void *memory, Branch *branch) {
    const int32_t *values = setup->values;
    State *state = memory;
    Guess *guess = guess_of(setup, state, branch);
    unsigned local =
        state->locals[(branch->pc >> setup->shift) % (uint32_t)values[LOCAL_HISTORIES]];
    uint64_t contexts[TABLES] = {0, local, local & 15, state->run};
    for (int i = 0; i < values[SEGMENTS]; i++)
        contexts[OWN_TABLES + i] =
            state->paths[(state->position - state->starts[i]) % PATHS] -
            state->paths[(state->position - state->ends[i]) % PATHS] * state->powers[i];
    int sum = 0;
    for (int i = 0; i < OWN_TABLES + values[SEGMENTS]; i++) {
        uint64_t hash = (contexts[i] + branch->pc * MULTIPLIER) * 0xbf58476d1ce4e5b9U;
        guess->rows[i] = (uint16_t)(hash >> (64 - values[ROWS_LOG]));
        sum += worth(state->weights[(i << values[ROWS_LOG]) + guess->rows[i]]);
    }
    guess->sum = (int16_t)sum;
    unsigned mark = *mark_of(values, state, branch);
    if (values[FILTER_LOG] && mark != (SEEN_TAKEN | SEEN_UNTAKEN))
        return (Direction){mark == SEEN_TAKEN, mark ? 255 : 0};
    return (Direction){sum > 0, (uint8_t)MIN(4 * abs(sum), 255)};
}

static void extend_path(State *state, const Branch *branch) {
    uint64_t path = state->paths[state->position % PATHS] * MULTIPLIER;
    state->paths[++state->position % PATHS] = path + (2 * branch->pc + branch->taken) * MULTIPLIER;
}

static void follow(const PredictorSetup *setup, void *memory, const Branch *branch) {
    State *state = memory;
    Guess *guess = guess_of(setup, state, branch);
    if (setup->values[AT_COMMIT]) {
        if (!is_conditional(branch) && !branch->followed)
            extend_path(state, branch);
        return;
    }
    state->position = guess->position = branch->followed ? guess->position : state->position;
    extend_path(state, branch);
}

static void forget(const PredictorSetup *setup, void *memory, const Branch *branch) {
    if (!setup->values[AT_COMMIT])
        ((State *)memory)->position = guess_of(setup, memory, branch)->position;
}

/* The threshold moves until mistakes are as common as timid successes. */
static void train(const int32_t *values, State *state, const Guess *guess, bool taken) {
    bool right = (guess->sum > 0) == taken;
    if (right && abs(guess->sum) > 4 * state->threshold)
        return;
    state->pressure += right ? -1 : 1;
    if (abs(state->pressure) == THRESHOLD_PATIENCE) {
        state->threshold = CLAMP(state->threshold + (right ? -1 : 1), 0, 1024);
        state->pressure = 0;
    }
    for (int i = 0; i < OWN_TABLES + values[SEGMENTS]; i++) {
        int8_t *weight = &state->weights[(i << values[ROWS_LOG]) + guess->rows[i]];
        *weight = (int8_t)CLAMP(*weight + (taken ? 1 : -1), -HEAVIEST - 1, HEAVIEST);
    }
}

static void learn(const PredictorSetup *setup, void *memory, const Branch *branch) {
    const int32_t *values = setup->values;
    State *state = memory;
    if (!is_conditional(branch))
        return;
    uint8_t *mark = mark_of(values, state, branch);
    bool filtered = values[FILTER_LOG] && (*mark == SEEN_TAKEN || *mark == SEEN_UNTAKEN);
    *mark |= branch->taken ? SEEN_TAKEN : SEEN_UNTAKEN;
    if (!filtered) {
        train(values, state, guess_of(setup, state, branch), branch->taken);
        uint16_t *local =
            &state->locals[(branch->pc >> setup->shift) % (uint32_t)values[LOCAL_HISTORIES]];
        *local = (uint16_t)((*local << 1 | branch->taken) & low_bits(LOCAL_BITS));
    }
    state->run = branch->taken ? (uint8_t)(state->run + 1) : 0;
    if (values[AT_COMMIT])
        extend_path(state, branch);
}

static bool lags(const PredictorSetup *setup) {
    return setup->values[AT_COMMIT];
}

static uint64_t storage_bits(const int32_t *values, int ways) {
    (void)ways;
    return 6 * weight_count(values) + ((uint64_t)2 << values[FILTER_LOG]) +
           (uint64_t)(values[LOCAL_HISTORIES] * LOCAL_BITS + values[LONGEST]);
}

const Plugin predictor_perceptron_plugin = {
    .name = "perceptron",
    .gem5_class = "MultiperspectivePerceptron64KB",
    .summary = "a sum of weights, found by hashes of several histories",
    .approximate = true,
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .functions = &(const Predictor){.state_bytes = state_bytes,
                                    .start = start,
                                    .predict = predict,
                                    .learn = learn,
                                    .follow = follow,
                                    .forget = forget,
                                    .lags = lags},
    .storage_bits = storage_bits,
};
