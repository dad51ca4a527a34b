/* The keys of a design that a calibration may change. */
#pragma once
#include "base/random.h"
#include "uarch/design/tuning.h"

enum { MAX_KNOBS = MAX_TUNABLE_KEYS };

typedef struct Knob {
    size_t key;
    bool is_latency; /* more is slower; more of a size is faster */
    KeyRange range;
    int32_t start;
} Knob;

typedef struct Knobs {
    size_t count;
    Knob knobs[MAX_KNOBS];
} Knobs;

typedef struct Setting {
    int32_t values[MAX_KNOBS];
} Setting;

/* A list of "latencies", "sizes" and keys, with commas. Leaves out what `design` has no use for. */
bool knobs_choose(const char *list, const Design *design, Knobs *knobs, Error *error);

/* Every entry of the core table that has an effect, its prefetchers and switches too. */
Knobs knobs_of_table(const Design *design);

Setting knobs_get(const Knobs *knobs, const Design *design);
void knobs_put(const Knobs *knobs, const Setting *setting, Design *design);

/* Keys bind each other. If `start` cannot be built with `setting`, this takes back each value that
 * is at fault to that of `safe`, with which it can. */
void knobs_make_buildable(const Knobs *knobs, const Design *start, const Setting *safe,
                          Setting *setting);

/* The log of a value, signed so that more is slower, and back. */
float knob_slowness(const Knob *knob, double value);
double knob_value(const Knob *knob, float slowness);

/* How far from `centre` tables are sampled, in slowness, and so how far a surrogate is trusted. */
float knob_reach(const Knob *knob, double spread);

/* A table near `centre`. Every latency moves by about `spread`, and a few sizes move further, since
 * a size matters only once it is too small. */
Setting knobs_sample(const Knobs *knobs, const Setting *centre, double spread, Random *random);
