#include "uarch/design/latency_ranges.h"

#include "base/util.h"
#include "uarch/design/keys.h"
#include "uarch/design/tuning.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool is_latency(size_t key) {
    return design_key_role(key) == ROLE_LATENCY || key_at(key)->type == VALUE_CLOCK;
}

/* A unit's key may also say that it lacks the class, or takes the usual time. */
static bool is_duration(size_t key, int32_t value) {
    return value >= (key_at(key)->type == VALUE_UNIT_CYCLES);
}

/* An operation's latency has one range, whichever unit runs it. */
static size_t range_key(size_t key) {
    const KeyTable *table = key_table();
    for (const UnitKeys *unit = table->units; unit < table->units + MAX_UNIT_GROUPS; unit++)
        if (key > unit->by_class && key < unit->by_class + OPCLASS_COUNT)
            return table->latency_by_class + key - unit->by_class;
    for (CacheId id = 0; id < CACHE_IDS; id++)
        if (key == table->caches[id].latency)
            return CACHE_KEY(id, data_latency);
    return key;
}

static void widen(LatencyRanges *ranges, size_t key, int32_t value) {
    KeyRange *range = &ranges->of[key];
    range->least = ranges->seen[key] ? MIN(range->least, value) : value;
    range->most = ranges->seen[key] ? MAX(range->most, value) : value;
    ranges->any = ranges->seen[key] = true;
}

void latency_ranges_add(LatencyRanges *ranges, const Design *design) {
    Machine machine;
    design_resolve(design, &machine);
    for (size_t key = 0; key < design_key_count(); key++) {
        if (!is_latency(key))
            continue;
        const int32_t values[] = {design_get(design, key), machine_value(design, &machine, key)};
        for (size_t i = 0; i < COUNT_OF(values); i++)
            if (is_duration(key, values[i]))
                widen(ranges, range_key(key), values[i]);
    }
}

/* A part that no design had, and whose latency has no default, is likened to the L2. */
static KeyRange range_of(const LatencyRanges *ranges, size_t key) {
    int32_t usual = key_at(key)->usual;
    if (!ranges->seen[key] && usual >= 0)
        return (KeyRange){usual, usual};
    if (!ranges->seen[key] && key_at(key)->type == VALUE_CYCLES)
        return (KeyRange){0, ranges->of[BASIC_KEY(core.l2_latency)].most};
    return ranges->seen[key] ? ranges->of[key] : (KeyRange){0, INT32_MAX};
}

static void hold(const LatencyRanges *ranges, LatencySlack slack, size_t key, Design *design) {
    enum { USUAL_PERIOD = 500 };
    int32_t value = design_get(design, key);
    if (!is_latency(key) || !is_duration(key, value))
        return;
    KeyRange range = range_of(ranges, range_key(key));
    ValueType type = key_at(key)->type;
    double room = type == VALUE_CLOCK ? 0 : slack.cycles * (type == VALUE_TIME ? USUAL_PERIOD : 1);
    double least = ceil(MIN(range.least / slack.factor, range.least - room));
    double most = floor(MAX(range.most * slack.factor, range.most + room));
    design_put(design, key, (int32_t)CLAMP(value, least, most));
}

Design latency_ranges_hold(const LatencyRanges *ranges, LatencySlack slack, const Design *design) {
    Design held = *design;
    for (size_t key = FIRST_CORE_KEY; key < BASIC_KEYS; key++)
        hold(ranges, slack, key, &held);
    for (int32_t i = 0; i < design->given_count; i++)
        hold(ranges, slack, (size_t)design->given[i].key, &held);
    if (design_equal(&held, design))
        return held;
    /* A key that another hides changes nothing. */
    Error unbuildable;
    if (!design_check(&held, &unbuildable) ||
        (design_needs_cycle_core(design) && designs_resolve_alike(design, &held, ISA_AARCH64)))
        return *design;
    return held;
}

bool latency_ranges_format(const LatencyRanges *ranges, char text[LATENCY_TEXT_BYTES],
                           Error *error) {
    size_t length = 0;
    *text = 0;
    for (size_t key = 0; key < design_key_count() && length < LATENCY_TEXT_BYTES; key++)
        if (ranges->seen[key])
            length +=
                (size_t)snprintf(text + length, LATENCY_TEXT_BYTES - length, "%s %d %d\n",
                                 design_key(key), ranges->of[key].least, ranges->of[key].most);
    return length < LATENCY_TEXT_BYTES || FAIL(error, "too long");
}

/* Of the keys from `from` on, since they are written in order. */
static size_t find_key(const char *name, size_t length, size_t from) {
    size_t count = design_key_count();
    for (size_t i = 0; i < count; i++) {
        size_t key = (from + i) % count;
        if (!strncmp(design_key(key), name, length) && !design_key(key)[length])
            return key;
    }
    return count;
}

bool latency_ranges_parse(const char *text, LatencyRanges *ranges, Error *error) {
    memset(ranges, 0, sizeof *ranges);
    for (size_t line = 1, key = 0; *text; line++) {
        size_t length = strcspn(text, " \n");
        char *end;
        long least = strtol(text + length, &end, 10), most = strtol(end, &end, 10);
        if (end == text + length || *end != '\n' || least < 0 || most < least || most > INT32_MAX)
            return FAIL(error, "line %zu: expected a key, its least and its most", line);
        key = find_key(text, length, key);
        if (key < design_key_count()) {
            widen(ranges, key, (int32_t)least);
            widen(ranges, key, (int32_t)most);
        }
        text = end + 1;
    }
    return true;
}
