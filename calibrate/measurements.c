#include "calibrate/measurements.h"

#include "base/random.h"
#include "base/util.h"

#include <stdlib.h>
#include <string.h>

enum { FEWEST_TO_SPLIT = 5 };

void measurements_free(Measurements *measurements) {
    for (size_t i = 0; i < measurements->trace_count; i++)
        free(measurements->traces[i].path);
    free(measurements->traces);
    free(measurements->ranges);
    free(measurements->cycles);
    *measurements = (Measurements){0};
}

bool measurements_reserve(Measurements *set, size_t count, size_t trace_count, Error *error) {
    *set = (Measurements){.ranges = allocate(count, sizeof *set->ranges, error),
                          .cycles = allocate(count, sizeof *set->cycles, error),
                          .traces = allocate(trace_count, sizeof *set->traces, error)};
    return set->ranges && set->cycles && set->traces;
}

bool measurements_add(Measurements *set, const char *trace, Range range, double cycles,
                      Error *error) {
    if (!set->trace_count || strcmp(set->traces[set->trace_count - 1].path, trace) != 0) {
        char *path = strdup(trace);
        if (!path)
            return FAIL(error, "out of memory");
        set->traces[set->trace_count++] = (MeasuredTrace){path, set->count, 0};
    }
    set->traces[set->trace_count - 1].count++;
    set->ranges[set->count] = range;
    set->cycles[set->count++] = cycles;
    return true;
}

/* Draws exactly `wanted` of `left` items, one decision at a time. */
typedef struct Lottery {
    Random random;
    size_t wanted, left;
} Lottery;

static bool draw(Lottery *lottery) {
    bool drawn = random_below(&lottery->random, lottery->left--) < lottery->wanted;
    lottery->wanted -= drawn;
    return drawn;
}

bool measurements_split(const Measurements *all, double share, uint64_t seed, Measurements *kept,
                        Measurements *left_out, Error *error) {
    *left_out = (Measurements){0};
    if (!measurements_reserve(kept, all->count, all->trace_count, error) ||
        !measurements_reserve(left_out, all->count, all->trace_count, error))
        return false;
    bool by_trace = all->trace_count >= FEWEST_TO_SPLIT;
    Lottery lottery = {{seed}, 0, by_trace ? all->trace_count : all->count};
    if (share > 0 && lottery.left >= FEWEST_TO_SPLIT)
        lottery.wanted = CLAMP((size_t)lround(share * (double)lottery.left), 1, lottery.left - 1);
    for (size_t t = 0; t < all->trace_count; t++) {
        const MeasuredTrace *trace = &all->traces[t];
        bool leave = by_trace && draw(&lottery);
        for (size_t i = trace->first; i < trace->first + trace->count; i++)
            if (!measurements_add((by_trace ? leave : draw(&lottery)) ? left_out : kept,
                                  trace->path, all->ranges[i], all->cycles[i], error))
                return false;
    }
    return true;
}

double measurements_error(const Measurements *measurements, const double *cycles) {
    double sum = 0;
    for (size_t i = 0; i < measurements->count; i++)
        sum += fabs(cycles[i] / measurements->cycles[i] - 1);
    return sum / (double)measurements->count;
}

static int compare_cpi(const Measurements *set, const double *cycles, size_t i, size_t j) {
    double first = cycles[i] * (double)(set->ranges[j].end - set->ranges[j].start);
    double second = cycles[j] * (double)(set->ranges[i].end - set->ranges[i].start);
    return (first > second) - (first < second);
}

static double kendall_tau(const Measurements *set, const double *cycles) {
    int64_t concordance = 0;
    int64_t untied_measured = 0;
    int64_t untied_predicted = 0;
    for (size_t i = 0; i < set->count; i++)
        for (size_t j = 0; j < i; j++) {
            int measured = compare_cpi(set, set->cycles, i, j);
            int predicted = compare_cpi(set, cycles, i, j);
            concordance += measured * predicted;
            untied_measured += measured != 0;
            untied_predicted += predicted != 0;
        }
    if (!untied_measured || !untied_predicted)
        return NAN;
    return (double)concordance / sqrt((double)untied_measured * (double)untied_predicted);
}

Agreement measurements_agreement(const Measurements *measurements, const double *cycles) {
    Agreement agreement = {.mean_error = measurements_error(measurements, cycles),
                           .kendall_tau = kendall_tau(measurements, cycles)};
    for (size_t i = 0; i < measurements->count; i++)
        agreement.worst_error =
            fmax(agreement.worst_error, fabs(cycles[i] / measurements->cycles[i] - 1));
    return agreement;
}
