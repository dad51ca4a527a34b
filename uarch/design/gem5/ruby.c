/* Ruby's caches, by their sizes alone: tao has no model of its protocols or its network. */
#include "base/util.h"
#include "uarch/design/gem5/reading.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum { MOST_FAMILIES = 8, SMALLEST_LEVEL = 4096 };

/* The caches whose names differ only in their numbers: one to a core, or the banks of one. */
typedef struct Family {
    IniWord name;
    const char *first;
    uint64_t size, count;
} Family;

/* "ruby.l2_cntrl3.L2cache" gives "ruby.l2_cntrl.L2cache", but "cpu.l2.cache" keeps its 2. */
static IniWord family_name(const char *section) {
    IniWord name = {""};
    size_t length = 0;
    for (const char *c = section; *c && length + 1 < sizeof name.text; c++) {
        size_t digits = strspn(c, "0123456789");
        bool is_level = c - section >= 2 && c[-2] == '.' && tolower((unsigned char)c[-1]) == 'l';
        if (digits && !is_level && (!c[digits] || c[digits] == '.'))
            c += digits - 1;
        else
            name.text[length++] = *c;
    }
    return name;
}

static bool is_cache(const Ini *ini, const char *section) {
    const char *type = ini_value(ini, section, "type");
    return type && !strcmp(type, "RubyCache");
}

static const char *controller_of(const Ini *ini, const char *sequencer) {
    for (const IniEntry *entry = ini->entries; entry < ini->entries + ini->count; entry++)
        if (!strcmp(entry->key, "sequencer") && !strcmp(entry->value, sequencer))
            return entry->section;
    return NULL;
}

/* Protocols name a controller's first-level caches in several ways. */
static const char *first_level(const Ini *ini, const char *sequencer, bool code) {
    static const char *const names[2][4] = {{"L1Dcache", "Dcache", "cache", "cacheMemory"},
                                            {"L1Icache", "Icache", "cache", "cacheMemory"}};
    const char *controller = controller_of(ini, sequencer);
    for (size_t i = 0; i < COUNT_OF(names[code]); i++)
        if (is_cache(ini, ini_value(ini, controller, names[code][i])))
            return ini_value(ini, controller, names[code][i]);
    const char *own = ini_value(ini, sequencer, code ? "icache" : "dcache");
    return is_cache(ini, own) ? own : NULL;
}

static void read_shape(Reading *reading, const char *section, uint64_t count, CacheId id) {
    const CacheKeys *keys = &key_table()->caches[id];
    reading_set(reading, section, keys->size,
                (int64_t)(reading_number(reading, section, "size", 0) * count));
    reading_map(reading, section, "assoc", keys->assoc);
    size_t policy = 0;
    if (reading_find_plugin(reading, ini_value(&reading->ini, section, "replacement_policy"),
                            PLUGIN_POLICY, &policy))
        reading_set(reading, section, keys->policy.choice, (int64_t)policy);
}

static bool is_outer_level(const Ini *ini, const char *section, const char *const first[2]) {
    IniWord name = family_name(section);
    for (int i = 0; i < 2; i++)
        if (first[i] && !strcmp(name.text, family_name(first[i]).text))
            return false;
    return ini_number(ini, section, "size", 0) >= SMALLEST_LEVEL &&
           !strcasestr(section, "probeFilter");
}

/* Smallest first. */
static int find_outer_levels(const Ini *ini, const char *const first[2], Family *families) {
    int count = 0;
    for (const IniEntry *entry = ini->entries; entry < ini->entries + ini->count; entry++) {
        if (strcmp(entry->value, "RubyCache") != 0 || !is_outer_level(ini, entry->section, first))
            continue;
        IniWord name = family_name(entry->section);
        int at = 0;
        while (at < count && strcmp(families[at].name.text, name.text) != 0)
            at++;
        if (at == count && count < MOST_FAMILIES)
            families[count++] =
                (Family){name, entry->section, ini_number(ini, entry->section, "size", 0), 0};
        if (at < count)
            families[at].count++;
    }
    for (int i = 1; i < count; i++)
        for (Family *f = &families[i];
             f > families && f->size * f->count < f[-1].size * f[-1].count; f--) {
            Family before = f[-1];
            f[-1] = *f;
            *f = before;
        }
    return count;
}

void read_ruby(Reading *reading) {
    const Ini *ini = &reading->ini;
    const Route *code = &reading->system.code;
    const Route *data = &reading->system.data;
    const char *sequencer = data->hops[data->count - 1].section;
    const char *const first[2] = {first_level(ini, code->hops[code->count - 1].section, true),
                                  first_level(ini, sequencer, false)};
    read_shape(reading, first[0], 1, CACHE_L1I);
    read_shape(reading, first[1], 1, CACHE_L1D);
    reading_put(reading, BASIC_KEY(l2.size), 0);
    Family families[MOST_FAMILIES];
    int count = find_outer_levels(ini, first, families);
    const char *controller = controller_of(ini, sequencer);
    for (int i = 0; i < MIN(count, 2); i++) {
        /* The last level is shared and in banks, unless the first level's controller has it. */
        bool is_private = i + 1 < count || (controller && !strncmp(families[i].first, controller,
                                                                   strlen(controller)));
        read_shape(reading, families[i].first, is_private ? 1 : families[i].count,
                   i ? CACHE_L3 : CACHE_L2);
    }
    const char *ruby = ini_section(ini, ini_value(ini, sequencer, "ruby_system"));
    reading_report(reading, ruby ? ruby : sequencer,
                   "classic caches of the same sizes, which is approximate",
                   "Ruby's protocol, latencies and network");
    reading->design.no_range = true;
}
