#include "attention/parts/learnt_parts.h"

#include "base/util.h"

#include <math.h>
#include <stdio.h>

void learnt_parts_init(LearntParts *parts) {
    parts->key_count = 0;
    event_heads_init(&parts->events);
}

bool learnt_parts_are_empty(const LearntParts *parts) {
    return !parts->key_count && !event_heads_any(&parts->events);
}

static bool add_key(LearntParts *parts, size_t key, int32_t value, Error *error) {
    if (parts->key_count == MAX_STAND_IN_KEYS)
        return FAIL(error, "the stand-ins need more than %d keys", MAX_STAND_IN_KEYS);
    parts->keys[parts->key_count++] = (KeyValue){(int32_t)key, value};
    return true;
}

bool learnt_parts_set_keys(LearntParts *parts, const Design *named, const Design *fitted,
                           Error *error) {
    parts->key_count = 0;
    for (size_t key = 0; key < design_key_count(); key++) {
        int32_t value = design_get(fitted, key);
        bool in_table = key >= FIRST_CORE_KEY && key < BASIC_KEYS;
        if (!in_table && value != design_get(named, key) && !add_key(parts, key, value, error))
            return false;
    }
    return true;
}

void learnt_parts_apply(const LearntParts *parts, const Design *named, Design *design) {
    Design changed = *design;
    for (const KeyValue *given = parts->keys; given < parts->keys + parts->key_count; given++)
        if (design_get(design, (size_t)given->key) == design_get(named, (size_t)given->key))
            design_put(&changed, (size_t)given->key, given->value);
    Error unbuildable;
    if (parts->key_count && design_check(&changed, &unbuildable))
        *design = changed;
    event_heads_attach(&parts->events, design);
}

StandInText learnt_parts_format(const LearntParts *parts) {
    StandInText list = {""};
    size_t length = 0;
    for (size_t i = 0; i < parts->key_count && length < sizeof list.text; i++) {
        size_t key = (size_t)parts->keys[i].key;
        int32_t value = parts->keys[i].value;
        length += (size_t)snprintf(
            list.text + length, sizeof list.text - length, "%s%s=%s", i ? " " : "", design_key(key),
            value == KEY_UNSET ? "default" : design_format_value(key, value).text);
    }
    return list;
}

static bool parse_keys(const char *text, LearntParts *parts, Error *error) {
    char name[64], word[64];
    for (int used; sscanf(text, " %63[^=]=%63s%n", name, word, &used) == 2; text += used) {
        size_t key;
        int32_t value;
        if (!design_find_key(name, &key, error) || !design_parse_value(key, word, &value, error) ||
            !add_key(parts, key, value, error))
            return false;
    }
    return !*text || FAIL(error, "expected KEY=VALUE");
}

static void describe_head(H5File *file, EventKind kind, EventHead *head) {
    char name[64];
    snprintf(name, sizeof name, "%s_events_enacted", event_kind_name(kind));
    if (!(h5_is_reading(file) ? h5_has(file, name) : head->present))
        return;
    double enacted = head->enacted;
    h5_real(file, name, &enacted);
    if (!(enacted >= 0 && enacted <= 1))
        h5_refuse(file, "attribute %s: %g is impossible", name, enacted);
    head->enacted = (float)enacted;
    head->present = true;
    snprintf(name, sizeof name, "events/%s/hidden", event_kind_name(kind));
    h5_floats(file, name, EVENT_INPUTS + 1, EVENT_HIDDEN, (float *)head->weights.hidden);
    snprintf(name, sizeof name, "events/%s/output", event_kind_name(kind));
    h5_floats(file, name, EVENT_HIDDEN + 1, EVENT_CLASSES, (float *)head->weights.output);
}

void learnt_parts_describe(H5File *file, LearntParts *parts) {
    if (h5_is_reading(file) ? h5_has(file, "stand_ins") : parts->key_count) {
        Error error;
        StandInText list = learnt_parts_format(parts);
        h5_text(file, "stand_ins", list.text, sizeof list.text);
        if (h5_is_reading(file) && !parse_keys(list.text, parts, &error))
            h5_refuse(file, "attribute stand_ins: %s", error.message);
    }
    for (int kind = 0; kind < EVENT_KINDS; kind++)
        describe_head(file, (EventKind)kind, &parts->events.heads[kind]);
}
