#include "calibrate/knobs.h"

#include "base/util.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

static bool is_option(size_t key) {
    static const CoreParameterKind kinds[] = {
#define X(name, kind, ...) kind,
        CORE_PARAMETERS(X)
#undef X
    };
    return key < BASIC_KEYS && kinds[key - FIRST_CORE_KEY] == CORE_OPTION;
}

static bool lacks_part(const Design *design, size_t key) {
    return design_value(design, key) == KEY_UNSET ||
           (strstr(design_key(key), "tlb") && !design->dtlb.entries && !design->itlb.entries);
}

static void add_knob(Knobs *knobs, const Design *design, size_t key) {
    KeyRange range = design_tuning_range(design, key);
    int32_t start = design_value(design, key);
    range.least = MIN(range.least, start);
    knobs->knobs[knobs->count++] = (Knob){key, design_key_role(key) == ROLE_LATENCY, range, start};
}

static void choose_role(const Design *design, KeyRole role, bool chosen[MAX_DESIGN_KEYS]) {
    size_t keys[MAX_TUNABLE_KEYS];
    for (size_t i = design_tunable_keys(design, role, keys); i--;)
        chosen[keys[i]] |= !is_option(keys[i]);
}

/* A key that is named may be any that has an effect, offered or not. */
static bool choose_key(const char *word, const Design *design, bool chosen[MAX_DESIGN_KEYS],
                       Error *error) {
    char name[128];
    snprintf(name, sizeof name, "%s%s", strchr(word, '.') ? "" : "core.", word);
    size_t key;
    if (!design_find_key(name, &key, error))
        return false;
    if (key < FIRST_CORE_KEY || design_key_role(key) == ROLE_NONE)
        return FAIL(error, "%s is not a latency or a size of the core table", design_key(key));
    if (lacks_part(design, key))
        return true;
    if (!design_key_can_move(design, key))
        return FAIL(error, "%s does nothing in this design; give it a value in the design file",
                    design_key(key));
    chosen[key] = true;
    return true;
}

static bool choose_word(const char *word, const Design *design, bool chosen[MAX_DESIGN_KEYS],
                        Error *error) {
    bool all = strcasecmp(word, "all") == 0;
    bool latencies = all || strcasecmp(word, "latencies") == 0;
    bool sizes = all || strcasecmp(word, "sizes") == 0;
    if (latencies)
        choose_role(design, ROLE_LATENCY, chosen);
    if (sizes)
        choose_role(design, ROLE_SIZE, chosen);
    return latencies || sizes || choose_key(word, design, chosen, error);
}

bool knobs_choose(const char *list, const Design *design, Knobs *knobs, Error *error) {
    bool chosen[MAX_DESIGN_KEYS] = {false};
    while (*(list += strspn(list, ", "))) {
        char word[100];
        size_t length = strcspn(list, ", ");
        snprintf(word, sizeof word, "%.*s", (int)MIN(length, sizeof word - 1), list);
        if (!choose_word(word, design, chosen, error))
            return false;
        list += length;
    }
    knobs->count = 0;
    for (size_t key = 0; key < design_key_count(); key++) {
        if (chosen[key] && knobs->count == MAX_KNOBS)
            return FAIL(error, "names more than the limit of %d keys", MAX_KNOBS);
        if (chosen[key])
            add_knob(knobs, design, key);
    }
    return knobs->count || FAIL(error, "names nothing that this design uses");
}

Knobs knobs_of_table(const Design *design) {
    Knobs knobs = {0};
    for (size_t key = FIRST_CORE_KEY; key < BASIC_KEYS; key++)
        if (!lacks_part(design, key) && design_key_can_move(design, key))
            add_knob(&knobs, design, key);
    return knobs;
}

Setting knobs_get(const Knobs *knobs, const Design *design) {
    Setting setting = {{0}};
    for (size_t i = 0; i < knobs->count; i++)
        setting.values[i] = design_value(design, knobs->knobs[i].key);
    return setting;
}

void knobs_put(const Knobs *knobs, const Setting *setting, Design *design) {
    for (size_t i = 0; i < knobs->count; i++) {
        const Knob *knob = &knobs->knobs[i];
        /* A key that was left to its default stays so, unless it moves. */
        if (setting->values[i] != knob->start || design_get(design, knob->key) != KEY_UNSET)
            design_put(design, knob->key, setting->values[i]);
    }
}

static bool can_build(const Knobs *knobs, const Design *start, const Setting *setting) {
    Design design = *start;
    Error unused;
    knobs_put(knobs, setting, &design);
    return design_check(&design, &unused);
}

void knobs_make_buildable(const Knobs *knobs, const Design *start, const Setting *safe,
                          Setting *setting) {
    if (can_build(knobs, start, setting))
        return;
    Setting wanted = *setting;
    *setting = *safe;
    for (size_t i = 0; i < knobs->count; i++) {
        setting->values[i] = wanted.values[i];
        if (wanted.values[i] != safe->values[i] && !can_build(knobs, start, setting))
            setting->values[i] = safe->values[i];
    }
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
