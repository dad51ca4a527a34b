#include "transfer/data/windower.h"

#include "base/util.h"
#include "uarch/core/playback.h"

#include <stdlib.h>

struct Windower {
    TraceReader *reader;
    FeatureBuilder *builder;
    ObservationBuilder *observer; /* NULL if there are to be no observations */
    Playback *playback;
    Label last;
    uint64_t rows;
    Statistics truth, core;
    Window window;
    Observation observations[WINDOW_LEAD + WINDOW_ROWS];
};

Windower *windower_open(const char *path, const Design *design, bool core_teaches, bool observes,
                        Error *error) {
    Windower *windower = allocate(1, sizeof *windower, error);
    if (!windower)
        return NULL;
    windower->reader = trace_open(path, !core_teaches, error);
    windower->builder = windower->reader ? features_create(error) : NULL;
    windower->window.observations = observes ? windower->observations : NULL;
    if (windower->builder && (!observes || (windower->observer = observations_create(error))))
        windower->playback = playback_create(windower->reader, design, error);
    if (windower->playback)
        return windower;
    windower_close(windower);
    return NULL;
}

void windower_close(Windower *windower) {
    if (!windower)
        return;
    playback_free(windower->playback);
    observations_free(windower->observer);
    features_free(windower->builder);
    trace_close(windower->reader);
    free(windower);
}

static uint16_t saturated(uint64_t cycles) {
    return (uint16_t)MIN(cycles, UINT16_MAX);
}

static Target target_of(const Label *label, const Label *before) {
    return (Target){.retire_step = saturated(label->retire - before->retire),
                    .fetch_step = saturated(label->fetch - before->fetch),
                    .latency = saturated(label->retire - label->fetch),
                    .mispredict = label->mispredict != 0,
                    .dlevel = label->dlevel & 3,
                    .ilevel = label->ilevel & 3,
                    .tlb_miss = label->tlb_miss != 0};
}

static Label label_of(const Outcome *outcome, const Label *before) {
    return (Label){before->fetch + outcome->fetch_step,
                   before->retire + outcome->retire_step,
                   outcome->mispredict,
                   outcome->dlevel,
                   outcome->ilevel,
                   outcome->tlb_miss,
                   outcome->l3_miss};
}

static void add_totals(Windower *windower, const Slice *slice, const Outcome *outcomes) {
    Statistics part = outcomes ? statistics_of_outcomes(outcomes, slice->count) : (Statistics){0};
    statistics_add(&windower->core, &part);
    if (slice->labels)
        part = statistics_of_labels(slice->labels, slice->count, windower->last.retire);
    statistics_add(&windower->truth, &part);
}

static bool append(void *context, const Slice *slice, const Outcome *outcomes, Error *error) {
    (void)error;
    Windower *windower = context;
    Window *window = &windower->window;
    size_t at = WINDOW_LEAD + window->count;
    features_build(windower->builder, slice->rows, slice->count, window->features + at);
    if (windower->observer)
        observations_build(windower->observer, slice, window->observations + at);
    if (outcomes)
        memcpy(window->outcomes + at, outcomes, slice->count * sizeof *outcomes);
    add_totals(windower, slice, outcomes);
    for (size_t i = 0; i < slice->count; i++) {
        Label label =
            slice->labels ? slice->labels[i] : label_of(&window->outcomes[at + i], &windower->last);
        window->targets[window->count + i] = target_of(&label, &windower->last);
        windower->last = label;
    }
    window->count += (uint32_t)slice->count;
    windower->rows += slice->count;
    return true;
}

const Window *windower_next(Windower *windower, Error *error) {
    Window *window = &windower->window;
    memmove(window->features, window->features + window->count, WINDOW_LEAD * sizeof(Features));
    memmove(window->outcomes, window->outcomes + window->count, WINDOW_LEAD * sizeof(Outcome));
    if (window->observations)
        memmove(window->observations, window->observations + window->count,
                WINDOW_LEAD * sizeof(Observation));
    window->has_lead = windower->rows > 0;
    window->count = 0;
    uint64_t end = windower->rows + WINDOW_ROWS;
    return playback_run(windower->playback, end, append, windower, error) ? window : NULL;
}

void windower_describe(const Windower *windower, Source *source) {
    source->cpi = (double)MAX(windower->last.retire, 1) / (double)MAX(windower->rows, 1);
    source->truth = windower->truth;
    source->core = windower->core;
}

static uint64_t hash_in(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * 0x9e3779b97f4a7c15U;
    return hash ^ hash >> 32;
}

uint64_t window_hash(const Window *window) {
    uint64_t hash = window->count, words[sizeof(Outcome) / 8];
    uint32_t address = 0;
    bool first_access = true;
    for (size_t i = 0; i < WINDOW_LEAD + window->count; i++) {
        const Features *row = &window->features[i];
        uint32_t producers, stride = 0;
        if (row->flags & ROW_ACCESSES) {
            stride = first_access ? 0 : row->address - address;
            address = row->address;
            first_access = false;
        }
        memcpy(&producers, row->producers, sizeof producers);
        memcpy(words, &window->outcomes[i], sizeof words);
        hash = hash_in(hash, row->registers);
        hash = hash_in(hash, (uint64_t)stride << 32 | row->branch_history);
        hash = hash_in(hash, (uint64_t)producers << 32 | (uint64_t)row->opcode << 8 | row->flags);
        for (size_t word = 0; word < COUNT_OF(words); word++)
            hash = hash_in(hash, words[word]);
    }
    for (size_t i = 0; window->observations && i < WINDOW_LEAD + window->count; i++) {
        uint64_t observed[sizeof(Observation) / 8];
        memcpy(observed, &window->observations[i], sizeof observed);
        for (size_t word = 0; word < COUNT_OF(observed); word++)
            hash = hash_in(hash, observed[word]);
    }
    for (const Target *t = window->targets; t < window->targets + window->count; t++) {
        uint64_t events = t->mispredict | t->dlevel << 1 | t->ilevel << 3 | t->tlb_miss << 5;
        hash = hash_in(hash, events << 48 | (uint64_t)t->latency << 32 |
                                 (uint64_t)t->fetch_step << 16 | t->retire_step);
    }
    return hash;
}
