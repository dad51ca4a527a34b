#include "calibrate/knobs.h"

#include "base/util.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

static CoreParameterKind kind_of(size_t key) {
    static const CoreParameterKind kinds[] = {
#define X(name, kind, ...) kind,
        CORE_PARAMETERS(X)
#undef X
    };
    return kinds[key - FIRST_CORE_KEY];
}

static bool choose_key(const char *word, bool chosen[DESIGN_KEYS], Error *error) {
    char name[128];
    snprintf(name, sizeof name, "%s%s", strchr(word, '.') ? "" : "core.", word);
    size_t key;
    if (!design_find_key(name, &key, error))
        return false;
    if (key < FIRST_CORE_KEY || kind_of(key) == CORE_SWITCH)
        return FAIL(error, "%s is not a latency or a size of the core table", design_key(key));
    chosen[key] = true;
    return true;
}

static bool choose_word(const char *word, bool chosen[DESIGN_KEYS], Error *error) {
    bool all = strcasecmp(word, "all") == 0;
    bool latencies = all || strcasecmp(word, "latencies") == 0;
    bool sizes = all || strcasecmp(word, "sizes") == 0;
    if (!latencies && !sizes)
        return choose_key(word, chosen, error);
    for (size_t key = FIRST_CORE_KEY; key < DESIGN_KEYS; key++)
        chosen[key] |=
            kind_of(key) == CORE_LATENCY ? latencies : sizes && kind_of(key) == CORE_SIZE;
    return true;
}

bool knobs_choose(const char *list, const Design *design, Knobs *knobs, Error *error) {
    bool chosen[DESIGN_KEYS] = {false};
    while (*(list += strspn(list, ", "))) {
        char word[100];
        size_t length = strcspn(list, ", ");
        snprintf(word, sizeof word, "%.*s", (int)MIN(length, sizeof word - 1), list);
        if (!choose_word(word, chosen, error))
            return false;
        list += length;
    }
    bool has_tlb = design->dtlb.entries || design->itlb.entries;
    knobs->count = 0;
    for (size_t key = FIRST_CORE_KEY; key < DESIGN_KEYS; key++)
        if (chosen[key] && (has_tlb || !strstr(design_key(key), "tlb")))
            knobs->knobs[knobs->count++] = (Knob){key, kind_of(key) == CORE_LATENCY,
                                                  design_key_range(key), design_get(design, key)};
    return knobs->count || FAIL(error, "names nothing that this design uses");
}

Setting knobs_get(const Knobs *knobs, const Design *design) {
    Setting setting = {{0}};
    for (size_t i = 0; i < knobs->count; i++)
        setting.values[i] = design_get(design, knobs->knobs[i].key);
    return setting;
}

void knobs_put(const Knobs *knobs, const Setting *setting, Design *design) {
    for (size_t i = 0; i < knobs->count; i++)
        design_put(design, knobs->knobs[i].key, setting->values[i]);
}

/* 0 has no log, so it stands at a half. */
float knob_slowness(const Knob *knob, double value) {
    float size = (float)log(MAX(value, 0.5));
    return knob->is_latency ? size : -size;
}

double knob_value(const Knob *knob, float slowness) {
    double value = exp((double)(knob->is_latency ? slowness : -slowness));
    return CLAMP(value, knob->range.least, knob->range.most);
}

float knob_reach(const Knob *knob, double spread) {
    return (float)(spread * (knob->is_latency ? 2 : 2.8));
}

/* A size that is too small drowns what a sample says of the latencies. So as the search narrows, it
 * spends its samples on the sizes that it has had reason to move. */
static double chance_to_move(const Knobs *knobs, const Knob *knob, int32_t value, double spread) {
    if (knob->is_latency || knobs->count <= 8)
        return 1;
    return value != knob->start ? 0.3 : 0.7 * spread * spread * spread;
}

Setting knobs_sample(const Knobs *knobs, const Setting *centre, double spread, Random *random) {
    Setting sample = *centre;
    for (size_t i = 0; i < knobs->count; i++) {
        const Knob *knob = &knobs->knobs[i];
        if (random_uniform(random) > chance_to_move(knobs, knob, centre->values[i], spread))
            continue;
        double step = knob->is_latency
                          ? spread * random_normal(random)
                          : knob_reach(knob, spread) * (2 * random_uniform(random) - 1);
        double value = knob_value(knob, knob_slowness(knob, centre->values[i]) + (float)step);
        /* Rounding at random lets a value of 1 or 2 move however small the spread. */
        sample.values[i] = (int32_t)(value + random_uniform(random));
    }
    return sample;
}
