/* Statistical stand-ins for a cache's hit check (Lavin et al., "Online Model Swapping for
 * Architectural Simulation", CF 2021). Each is a Markov chain that sees some of an event's bits. */
#pragma once
#include "base/random.h"

#include <stdbool.h>

typedef enum HitModelKind {
    HIT_FIXED_RATE,
    HIT_MARKOV_4,
    HIT_MARKOV_8,
    HIT_MODEL_KINDS
} HitModelKind;

/* An access and its outcome. A near access is to the same line as the one before. */
enum { HIT_EVENT_MISS = 1, HIT_EVENT_WRITE = 2, HIT_EVENT_NEAR = 4, HIT_EVENTS = 8 };

/* How often each event followed each: all that any of the models learns from. */
typedef struct Transitions {
    double counts[HIT_EVENTS][HIT_EVENTS];
    double from_memory; /* misses that the L2 missed too */
} Transitions;

typedef struct HitModel {
    uint32_t miss_below[HIT_EVENTS][HIT_EVENTS / 2]; /* by the last event and the next access */
    unsigned last;
    double memory_share; /* of the misses */
} HitModel;

/* Adds `more` to what is left of `total` when the share `kept` of it stays. */
void transitions_blend(Transitions *total, double kept, const Transitions *more);

void hit_model_fit(HitModel *model, HitModelKind kind, const Transitions *seen);

/* `access` is an event without its outcome. Returns true for a miss. */
static inline bool hit_model_draw(HitModel *model, unsigned access, Random *random) {
    uint32_t threshold = model->miss_below[model->last][access / 2];
    bool miss = threshold && (uint32_t)random_next(random) < threshold;
    model->last = access | miss;
    return miss;
}

/* What a model did when run beside the cache. */
typedef struct HitRecord {
    uint64_t accesses, agreed, near_misses, true_near_misses;
} HitRecord;

double hit_record_accuracy(const HitRecord *record);

/* The paper's score, lower being better: the distance of accuracy, locality of the misses, size
 * and work from the ideal. The last two are relative to a cache of these lines and ways. */
double hit_model_score(HitModelKind kind, const HitRecord *record, int lines, int ways);

const char *hit_model_name(HitModelKind kind);
