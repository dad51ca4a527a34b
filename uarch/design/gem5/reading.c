#include "uarch/design/gem5/reading.h"

#include "base/util.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* `value` gets the parameter's, or the element of it that `name` asks for. */
static IniEntry *find(const Ini *ini, const char *section, const char *name, IniWord *value) {
    IniWord path;
    snprintf(path.text, sizeof path.text, "%s", name);
    char *key = path.text;
    for (char *dot; (dot = strchr(key, '.')); key = dot + 1) {
        *dot = 0;
        section = ini_value(ini, section, key);
    }
    char *bracket = strchr(key, '[');
    if (bracket)
        *bracket = 0;
    IniEntry *entry = ini_entry(ini, section, key);
    const char *list = entry ? entry->value : "";
    snprintf(value->text, sizeof value->text, "%s", list);
    for (long i = bracket ? strtol(bracket + 1, NULL, 10) : -1; i >= 0; i--)
        if (!ini_next_word(&list, value))
            return NULL;
    return entry;
}

IniEntry *reading_take(Reading *reading, const char *section, const char *name) {
    IniWord value;
    IniEntry *entry = find(&reading->ini, section, name, &value);
    if (entry)
        entry->used = true;
    return entry;
}

const char *reading_text(Reading *reading, const char *section, const char *name) {
    const IniEntry *entry = reading_take(reading, section, name);
    return entry ? entry->value : NULL;
}

void reading_fail(Reading *reading, const char *format, ...) {
    char message[sizeof reading->error.message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (!reading->failed)
        error_set(&reading->error, "%s", message);
    reading->failed = true;
}

const char *reading_next_object(Reading *reading, const char **list) {
    IniWord name;
    if (!ini_next_word(list, &name) || !strcasecmp(name.text, "Null"))
        return NULL;
    const char *object = ini_section(&reading->ini, name.text);
    if (!object)
        reading_fail(reading, "there is no [%.100s]; is the file whole?", name.text);
    return object;
}

const char *reading_object(Reading *reading, const char *section, const char *name) {
    const char *list = reading_text(reading, section, name);
    return reading_next_object(reading, &list);
}

static bool parse_number(const char *text, int64_t *number) {
    Error unused;
    double real = !strcasecmp(text, "true");
    uint64_t bytes;
    if (!strcasecmp(text, "true") || !strcasecmp(text, "false") || parse_real(text, &real, &unused))
        *number = llround(CLAMP(real, -1e18, 1e18));
    else if (parse_size(text, &bytes, &unused))
        *number = (int64_t)MIN(bytes, INT64_MAX);
    else
        return false;
    return true;
}

static void refuse(Reading *reading, const IniEntry *entry) {
    reading_fail(reading, "line %d: %.60s: '%.60s' is not a number", entry->line, entry->key,
                 entry->value);
}

uint64_t reading_number(Reading *reading, const char *section, const char *name,
                        uint64_t otherwise) {
    const IniEntry *entry = reading_take(reading, section, name);
    int64_t number;
    if (entry && parse_number(entry->value, &number) && number >= 0)
        return (uint64_t)MIN(number, INT32_MAX);
    if (entry)
        refuse(reading, entry);
    return otherwise;
}

const Machine *reading_machine(Reading *reading) {
    if (reading->stale)
        design_resolve_for(&reading->design, reading->isa, &reading->machine);
    reading->stale = false;
    return &reading->machine;
}

void reading_put(Reading *reading, size_t key, int32_t value) {
    design_put(&reading->design, key, value);
    reading->stale = true;
}

void reading_set(Reading *reading, const char *section, size_t key, int64_t value) {
    KeyRange range = key_whole_range(key);
    int32_t held = (int32_t)CLAMP(value, range.least, range.most);
    if (held != value)
        reading_report(reading, section, "the nearest that tao takes", "%s=%lld", design_key(key),
                       (long long)value);
    if (key < BASIC_KEYS || machine_value(&reading->design, reading_machine(reading), key) != held)
        reading_put(reading, key, held);
}

bool reading_map(Reading *reading, const char *section, const char *name, size_t key) {
    IniWord value;
    IniEntry *entry = find(&reading->ini, section, name, &value);
    if (!entry)
        return false;
    int64_t number;
    int32_t word;
    Error unknown;
    entry->used = true;
    if (parse_number(value.text, &number))
        reading_set(reading, section, key, number);
    else if (design_parse_value(key, value.text, &word, &unknown) && word != KEY_UNSET)
        reading_set(reading, section, key, word);
    else if (*design_key_choices(key).text)
        entry->used = false; /* a choice that tao lacks is for the audit */
    else
        refuse(reading, entry);
    return true;
}

void reading_map_span(Reading *reading, const char *section, KeySpan span) {
    for (size_t key = span.first; key < span.end; key++)
        if (key_at(key)->gem5_name)
            reading_map(reading, section, key_at(key)->gem5_name, key);
}

void reading_map_clock(Reading *reading, const char *section, size_t key) {
    uint64_t period = gem5_period(&reading->ini, section);
    if (period)
        reading_set(reading, section, key, (int64_t)MIN(period, INT32_MAX));
}

static int count_differences(const Reading *reading, const char *section, const Plugin *plugin) {
    int differences = 0;
    for (const PluginParameter *one = plugin->parameters;
         one && one < plugin->parameters + plugin->parameter_count; one++) {
        IniWord value;
        int64_t number;
        differences += one->gem5_name && find(&reading->ini, section, one->gem5_name, &value) &&
                       parse_number(value.text, &number) && number != one->usual;
    }
    return differences;
}

bool reading_find_plugin(Reading *reading, const char *section, PluginKind kind, size_t *index) {
    const char *type = ini_value(&reading->ini, section, "type");
    int fewest = INT32_MAX;
    for (size_t i = 0; type && i < plugin_count(kind); i++) {
        const Plugin *plugin = plugin_at(kind, i);
        if (!plugin->gem5_class || strcasecmp(type, plugin->gem5_class) != 0)
            continue;
        int differences = count_differences(reading, section, plugin);
        *index = differences < fewest ? i : *index;
        fewest = MIN(fewest, differences);
    }
    return fewest < INT32_MAX;
}

void reading_plugin(Reading *reading, const char *section, const PluginKeys *keys, size_t index) {
    const Plugin *plugin = plugin_at(keys->kind, index);
    KeySpan span = {keys->first[index], keys->first[index] + plugin->parameter_count};
    reading_map_span(reading, section, span);
    PluginChoice choice = plugin_defaults(plugin);
    for (size_t i = 0; i < plugin->parameter_count; i++)
        choice.values[i] = design_get_or(&reading->design, span.first + i, choice.values[i]);
    const char *objection = plugin->objection ? plugin->objection(choice.values) : NULL;
    for (size_t key = span.first; objection && key < span.end; key++)
        reading_put(reading, key, KEY_UNSET);
    if (objection)
        reading_report(reading, section, "one of the default size", "%s", objection);
    if (plugin->approximate)
        reading_report_object(reading, section, plugin->name);
    else
        reading_audit(reading, section, plugin->gem5_fixed);
}

void reading_policy(Reading *reading, const char *section, const PluginKeys *keys) {
    size_t index = 0;
    if (reading_find_plugin(reading, section, PLUGIN_POLICY, &index)) {
        reading_set(reading, section, keys->choice, (int64_t)index);
        reading_plugin(reading, section, keys, index);
    } else if (section) {
        reading_report_object(reading, section, "lru");
    }
}
