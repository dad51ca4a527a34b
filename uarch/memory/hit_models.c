#include "uarch/memory/hit_models.h"

static const struct {
    const char *name;
    unsigned visible;          /* the bits of an event that it tells apart */
    double bytes, comparisons; /* as the paper counts them */
} kinds[HIT_MODEL_KINDS] = {
    {"fixed_rate", 0, 16, 1},
    {"markov_4", HIT_EVENT_MISS | HIT_EVENT_WRITE, 384, 1},
    {"markov_8", HIT_EVENT_MISS | HIT_EVENT_WRITE | HIT_EVENT_NEAR, 1536, 2},
};

void transitions_blend(Transitions *total, double kept, const Transitions *more) {
    for (int from = 0; from < HIT_EVENTS; from++)
        for (int to = 0; to < HIT_EVENTS; to++)
            total->counts[from][to] = kept * total->counts[from][to] + more->counts[from][to];
    total->from_memory = kept * total->from_memory + more->from_memory;
}

static double memory_share(const Transitions *seen) {
    double misses = 0;
    for (int from = 0; from < HIT_EVENTS; from++)
        for (int to = HIT_EVENT_MISS; to < HIT_EVENTS; to += 2)
            misses += seen->counts[from][to];
    return misses > 0 ? seen->from_memory / misses : 0;
}

/* Over the transitions that look like `last` and `access` through their masks. Negative if none. */
static double miss_rate(const Transitions *seen, unsigned last, unsigned last_mask, unsigned access,
                        unsigned access_mask) {
    double outcomes[2] = {0, 0};
    for (unsigned from = 0; from < HIT_EVENTS; from++)
        for (unsigned to = 0; to < HIT_EVENTS; to++)
            if (!((from ^ last) & last_mask) && !((to ^ access) & access_mask & ~HIT_EVENT_MISS))
                outcomes[to & HIT_EVENT_MISS] += seen->counts[from][to];
    return outcomes[0] + outcomes[1] > 0 ? outcomes[1] / (outcomes[0] + outcomes[1]) : -1;
}

void hit_model_fit(HitModel *model, HitModelKind kind, const Transitions *seen) {
    unsigned visible = kinds[kind].visible;
    for (unsigned last = 0; last < HIT_EVENTS; last++) {
        for (unsigned access = 0; access < HIT_EVENTS; access += 2) {
            double rate = miss_rate(seen, last, visible, access, visible);
            if (rate < 0)
                rate = fmax(miss_rate(seen, last, 0, access, visible), 0);
            model->miss_below[last][access / 2] = (uint32_t)(rate * UINT32_MAX);
        }
    }
    model->last = 0;
    model->memory_share = memory_share(seen);
}

double hit_record_accuracy(const HitRecord *record) {
    return record->accesses ? (double)record->agreed / (double)record->accesses : 0;
}

double hit_model_score(HitModelKind kind, const HitRecord *record, int lines, int ways) {
    enum { TAG_BYTES = 8 };
    /* A real cache has almost no near misses, so both counts start from one. */
    double locality = ((double)record->near_misses + 1) / ((double)record->true_near_misses + 1);
    double size = kinds[kind].bytes / (TAG_BYTES * (double)lines);
    double work = kinds[kind].comparisons / (2 * (double)ways);
    return hypot(hypot(1 - hit_record_accuracy(record), 1 - locality), hypot(size, work));
}

const char *hit_model_name(HitModelKind kind) {
    return kinds[kind].name;
}
