/* Times the network alone, on OpenBLAS or on kernels, for results/kernels. For each that this CPU
 * has, it prints CSV: its name, ns a row, multiply-adds a row (as defined, as done), peak
 * multiply-adds a nanosecond, microseconds to create the network, and the cycles predicted. For
 * "repeats" it prints the shares of rows that a cache could answer. */
#include "attention/kernels/kernel.h"
#include "attention/network.h"
#include "base/util.h"
#include "features/dependences.h"
#include "functrace/format/trace.h"
#include "results/cpu_time.h"
#include "results/kernel_peak.h"
#include "uarch/core/playback.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ROWS = 500000, CALL_ROWS = TRACE_MAX_SLICE, REPEATS = 3, PEAK_REPEATS = 30 };

typedef struct Inputs {
    size_t count;
    FeatureBuilder *builder;
    Features features[ROWS];
    Outcome outcomes[ROWS];
} Inputs;

static bool keep_inputs(void *context, const Slice *slice, const Outcome *outcomes, Error *error) {
    (void)error;
    Inputs *inputs = context;
    features_build(inputs->builder, slice->rows, slice->count, inputs->features + inputs->count);
    memcpy(inputs->outcomes + inputs->count, outcomes, slice->count * sizeof *outcomes);
    inputs->count += slice->count;
    return true;
}

static bool read_inputs(const char *path, const Design *design, Inputs *inputs, Error *error) {
    TraceReader *reader = trace_open(path, false, error);
    Playback *playback = reader ? playback_create(reader, design, error) : NULL;
    inputs->builder = playback ? features_create(error) : NULL;
    bool ok = inputs->builder && playback_run(playback, ROWS, keep_inputs, inputs, error);
    features_free(inputs->builder);
    playback_free(playback);
    trace_close(reader);
    return ok && (inputs->count || FAIL(error, "%s: the trace is empty", path));
}

typedef struct Work {
    double defined, done; /* multiply-adds a row, before and after folding and caching */
} Work;

static Work count_work(const Model *model, const Inputs *inputs) {
    Shape shape = model->backbone.shape;
    unsigned features = model->info.features;
    double branches = 0, accesses = 0, share = 1 / (double)inputs->count;
    for (const Features *row = inputs->features; row < inputs->features + inputs->count; row++) {
        if (features & FEATURE_BRANCH_HISTORY && row->insn_class == CLASS_BRANCH_CONDITIONAL)
            branches += share;
        if (features & FEATURE_ACCESS_DISTANCE && row->flags & ROW_ACCESSES)
            accesses += share;
    }
    double half_layer = shape.hidden * MODEL_WIDTH;
    double attention = shape.heads * HEAD_WIDTH * (4 * MODEL_WIDTH + 2 * LAGS);
    double both = GROUP_WIDTH * (branches * BRANCH_OUTCOMES + accesses * ACCESS_DISTANCES) +
                  (features & FEATURE_DESIGN_CONTEXT ? CONTEXT_INPUTS * MODEL_WIDTH : 0) +
                  shape.layers * (2 * half_layer + attention) + half_layer;
    return (Work){both + (GROUP_COUNT * GROUP_WIDTH + MODEL_WIDTH) * EMBEDDING_WIDTH + half_layer +
                      MODEL_WIDTH * HEAD_OUTPUTS,
                  both + (branches + accesses) * GROUP_WIDTH * MODEL_WIDTH +
                      (MODEL_WIDTH + shape.hidden) * OUTPUT_BLOCK};
}

/* Calls the network as the engine does. Each call counts at its fastest. */
static double time_rows(Network *network, const Inputs *inputs, double *cycles) {
    static float columns[PREDICTED_COUNT][CALL_ROWS];
    Predictions predictions = {0};
    for (int i = 0; i < PREDICTED_COUNT; i++)
        if (i != PREDICTED_FETCH_LATENCY && i != PREDICTED_EXECUTION_LATENCY)
            predictions.column[i] = columns[i];
    double fastest[ROWS / CALL_ROWS + 1] = {0}, total = 0;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        total = *cycles = 0;
        for (size_t at = 0; at < inputs->count; at += CALL_ROWS) {
            size_t lead = MIN(at, NETWORK_LEAD), count = MIN(inputs->count - at, CALL_ROWS);
            double start = cpu_nanoseconds();
            network_predict(network, inputs->features + at - lead, inputs->outcomes + at - lead,
                            lead, count, &predictions);
            double taken = cpu_nanoseconds() - start, *best = &fastest[at / CALL_ROWS];
            *best = repeat ? MIN(*best, taken) : taken;
            total += *best;
            for (size_t row = 0; row < count; row++)
                *cycles += columns[PREDICTED_CYCLES][row];
        }
    }
    return total / (double)inputs->count;
}

static double peak_rate(CpuLevel level) {
    double best = 0;
    for (int repeat = 0; repeat < PEAK_REPEATS; repeat++) {
        double start = cpu_nanoseconds(), done = peak_run(level),
               rate = done / (cpu_nanoseconds() - start);
        best = MAX(best, rate);
    }
    return best;
}

/* CPU_LEVELS stands for OpenBLAS, which has the widest fp32 instructions to use. */
static bool measure(const Model *model, const Inputs *inputs, CpuLevel level, Error *error) {
    bool blas = level == CPU_LEVELS;
    double start = cpu_nanoseconds(), cycles;
    Network *network = blas ? network_create_on_blas(model, &model->info.design, error)
                            : network_create_with(model, &model->info.design, level, error);
    double creating = cpu_nanoseconds() - start;
    if (!network)
        return false;
    Work work = count_work(model, inputs);
    double row = time_rows(network, inputs, &cycles);
    printf("%s,%.2f,%.0f,%.0f,%.2f,%.0f,%.2f\n", blas ? "OpenBLAS" : cpu_level_name(level), row,
           work.defined, blas ? work.defined : work.done,
           peak_rate(blas ? MIN(cpu_best(), CPU_AVX512) : level), creating / 1e3, cycles);
    network_free(network);
    return true;
}

/* Of all that the layers before attention see of a row. `recent` holds the last accesses, oldest
 * first. */
static uint64_t hash_row(const Features *row, const Outcome *outcome,
                         uint32_t recent[ACCESS_DISTANCES]) {
    uint64_t words[sizeof *outcome / sizeof(uint64_t)];
    memcpy(words, outcome, sizeof words);
    const uint64_t parts[] = {
        row->registers, row->opcode, row->insn_class, row->flags, row->branch_history,
        words[0],       words[1],    words[2],        words[3]};
    uint64_t hash = 1;
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        hash = hash_mix(hash + parts[i]);
    for (int i = 0; i < PRODUCERS; i++)
        hash = hash_mix(hash + (uint64_t)distance_bucket(row->producers[i]));
    if (!(row->flags & ROW_ACCESSES))
        return hash;
    for (int i = 0; i < ACCESS_DISTANCES; i++)
        hash = hash_mix(hash + (uint32_t)(row->address - recent[i]));
    memmove(recent, recent + 1, (ACCESS_DISTANCES - 1) * sizeof *recent);
    recent[ACCESS_DISTANCES - 1] = row->address;
    return hash;
}

static bool seen_before(uint64_t table[CACHE_ENTRIES], uint64_t hash) {
    bool seen = table[hash % CACHE_ENTRIES] == hash;
    table[hash % CACHE_ENTRIES] = hash;
    return seen;
}

/* A row's own inputs decide its key and value; those of its whole band decide its prediction. */
static void count_repeats(const Inputs *inputs) {
    static uint64_t hashes[ROWS], rows_seen[CACHE_ENTRIES], bands_seen[CACHE_ENTRIES];
    uint32_t recent[ACCESS_DISTANCES] = {0};
    double rows = 0, bands = 0;
    for (size_t i = 0; i < inputs->count; i++) {
        hashes[i] = hash_row(&inputs->features[i], &inputs->outcomes[i], recent);
        uint64_t band = 0;
        for (size_t lag = 0; lag <= MIN(i, CONTEXT); lag++)
            band += hashes[i - lag] * (2 * lag + 1);
        rows += seen_before(rows_seen, hashes[i]);
        bands += seen_before(bands_seen, hash_mix(band));
    }
    printf("%.4f,%.4f\n", rows / (double)inputs->count, bands / (double)inputs->count);
}

int main(int argc, char **argv) {
    static Inputs inputs;
    if (argc < 3) {
        fprintf(stderr, "usage: %s MODEL.h5 TRACE [KERNEL|OpenBLAS|repeats]...\n", argv[0]);
        return 2;
    }
    Error error;
    Model *model = model_load(argv[1], &error);
    bool ok = model && read_inputs(argv[2], &model->info.design, &inputs, &error);
    for (int i = 3; ok && i < argc; i++) {
        CpuLevel level = cpu_level_named(argv[i]);
        if (strcmp(argv[i], "repeats") == 0)
            count_repeats(&inputs);
        else if (level == CPU_LEVELS && strcmp(argv[i], "OpenBLAS") != 0)
            ok = FAIL(&error, "%s: no such kernel", argv[i]);
        else if (level == CPU_LEVELS || cpu_has(level))
            ok = measure(model, &inputs, level, &error);
    }
    if (!ok)
        fprintf(stderr, "%s\n", error.message);
    model_free(model);
    return !ok;
}
