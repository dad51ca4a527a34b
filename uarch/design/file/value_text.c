/* A key's value from and to text. */
#include "base/blanks.h"
#include "base/util.h"
#include "uarch/design/dram_kinds.h"
#include "uarch/design/keys.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { KIB = 1 << 10 };

/* The words of a type that has a few, in the order of their values. */
static const char *const *words_of(ValueType type) {
    static const char *const words[VALUE_TYPES][5] = {
        [VALUE_CORE_MODEL] = {"auto", "cycle"},
        [VALUE_CLUSIVITY] = {"mostly_incl", "mostly_excl"},
        [VALUE_MAPPING] = {"RoRaBaChCo", "RoRaBaCoCh", "RoCoRaBaCh"},
        [VALUE_PAGE_POLICY] = {"open", "open_adaptive", "close", "close_adaptive"},
        [VALUE_SCHEDULER] = {"fcfs", "frfcfs"},
    };
    return words[type];
}

static const char *plugin_name(PluginKind kind, size_t index) {
    return plugin_at(kind, index) ? plugin_at(kind, index)->name : NULL;
}

/* NULL past the last. */
static const char *choice_at(ValueType type, size_t index) {
    switch (type) {
    case VALUE_PREDICTOR:
        return plugin_name(PLUGIN_PREDICTOR, index);
    case VALUE_POLICY:
        return plugin_name(PLUGIN_POLICY, index);
    case VALUE_PREFETCHERS:
        return index ? plugin_name(PLUGIN_PREFETCHER, index - 1) : "none";
    case VALUE_DRAM_KIND:
        return index < dram_kind_count() ? dram_kind_at(index)->name : NULL;
    default:
        return index < 4 ? words_of(type)[index] : NULL;
    }
}

static ValueText list_choices(ValueType type) {
    ValueText list = {""};
    size_t length = 0;
    for (size_t i = 0; choice_at(type, i) && length < sizeof list.text; i++) {
        const char *joint = choice_at(type, i + 1) ? ", " : " or ";
        length += (size_t)snprintf(list.text + length, sizeof list.text - length, "%s%s",
                                   i ? joint : "", choice_at(type, i));
    }
    return list;
}

ValueText design_key_choices(size_t index) {
    return list_choices(key_at(index)->type);
}

static bool refuse_choice(const char *what, ValueType type, const char *text, Error *error) {
    return FAIL(error, "unknown %s '%.60s'; choose %s", what, text, list_choices(type).text);
}

static bool parse_word(ValueType type, const char *text, double *value, Error *error) {
    for (size_t i = 0; choice_at(type, i); i++)
        if (!strcasecmp(text, choice_at(type, i))) {
            *value = (double)i;
            return true;
        }
    return refuse_choice("value", type, text, error);
}

/* The paper's names work too. */
static bool parse_predictor(const char *text, double *value, Error *error) {
    static const Plugin others[] = {
        [PREDICTOR_LOCAL] = {.name = "2bitlocal"}, [PREDICTOR_TAGE_SC_L] = {.name = "tagesclbp"}};
    size_t index;
    bool found = plugin_find(PLUGIN_PREDICTOR, text, &index);
    for (size_t i = 0; i < COUNT_OF(others) && !found; i++) {
        found = others[i].name && plugin_is_called(&others[i], text);
        index = i;
    }
    *value = (double)index;
    return found || refuse_choice("predictor", VALUE_PREDICTOR, text, error);
}

static bool parse_prefetchers(const char *text, double *value, Error *error) {
    char copy[160];
    snprintf(copy, sizeof copy, "%s", text);
    int32_t packed = 0;
    int count = 0;
    uint64_t seen = 0;
    bool none = !strcasecmp(text, "none") || !strcasecmp(text, "null");
    for (char *rest = none ? NULL : copy; rest; count++) {
        const char *name = trim_blanks(strsep(&rest, "+"));
        size_t index;
        if (!plugin_find(PLUGIN_PREFETCHER, name, &index))
            return refuse_choice("prefetcher", VALUE_PREFETCHERS, name, error);
        if (count == MAX_PREFETCHERS || seen >> index & 1)
            return FAIL(error, "a cache has at most %d prefetchers, and each once",
                        MAX_PREFETCHERS);
        seen |= (uint64_t)1 << index;
        packed |= (int32_t)(index + 1) << PREFETCHER_BITS * count;
    }
    *value = packed;
    return true;
}

static bool parse_switch(const char *text, double *value, Error *error) {
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (strcasecmp(text, words[i]) == 0) {
            *value = (double)(i % 2);
            return true;
        }
    return FAIL(error, "'%.60s' is neither true nor false", text);
}

static bool parse_bytes(const char *text, double *value, Error *error) {
    uint64_t bytes;
    if (!parse_size(text, &bytes, error))
        return false;
    *value = (double)bytes;
    return true;
}

/* No suffixes: "1k" entries could mean 1,000 or 1,024, and so could "1.024". */
static bool parse_whole(const char *text, double *value, Error *error) {
    const char *point = strchr(text, '.');
    if (!parse_real(text, value, error) || *value != floor(*value) ||
        (point && strcmp(point, ".000") == 0))
        return FAIL(error, "'%.60s' is not a whole number", text);
    return true;
}

/* Picoseconds from a time, or for a clock from a frequency too, rounded as gem5 rounds them. */
static bool parse_time(const char *text, bool is_clock, double *value, Error *error) {
    static const struct {
        const char *name;
        double picoseconds;
        bool is_frequency;
    } units[] = {{"ps", 1, false},   {"ns", 1e3, false}, {"us", 1e6, false},
                 {"ms", 1e9, false}, {"GHz", 1e3, true}, {"MHz", 1e6, true}};
    size_t digits = strspn(text, "0123456789.");
    const char *unit = text + digits + strspn(text + digits, " ");
    char copy[32];
    snprintf(copy, sizeof copy, "%.*s", (int)MIN(digits, sizeof copy - 1), text);
    double number;
    if (digits < sizeof copy && parse_real(copy, &number, error)) {
        *value = 0;
        if (number == 0 && !*unit)
            return true;
        for (size_t i = 0; i < COUNT_OF(units); i++)
            if (!strcasecmp(unit, units[i].name) && (is_clock || !units[i].is_frequency)) {
                *value = round(units[i].is_frequency ? units[i].picoseconds / fmax(number, 1e-9)
                                                     : units[i].picoseconds * number);
                return true;
            }
    }
    return FAIL(error, "'%.60s' is not a %s", text,
                is_clock ? "frequency with its unit, such as 3GHz"
                         : "time with its unit, such as 13.75ns");
}

static bool parse_version(const char *text, double *value, Error *error) {
    double version;
    if (!parse_real(text, &version, error) || version < 20 || version >= 26)
        return FAIL(error, "'%.60s' is not a version that tao knows; choose 24.0 or 25.1", text);
    *value = version < 25 ? 24 : 25;
    return true;
}

static bool parse_unit_cycles(const char *text, double *value, Error *error) {
    if (isdigit((unsigned char)*text))
        return parse_whole(text, value, error);
    if (!parse_switch(text, value, error))
        return FAIL(error, "'%.60s' is not yes, no or a number of cycles", text);
    *value *= USUAL_LATENCY;
    return true;
}

static bool parse_typed(ValueType type, const char *text, double *value, Error *error) {
    size_t index = 0;
    bool found;
    switch (type) {
    case VALUE_COUNT:
    case VALUE_BITS:
    case VALUE_CYCLES:
        return parse_whole(text, value, error);
    case VALUE_SQUASH_WIDTH:
        *value = 0;
        return !strcasecmp(text, "unlimited") || !strcasecmp(text, "NullOpt") ||
               (parse_whole(text, value, error) &&
                (*value != 0 || FAIL(error, "0 is out of range (1 to 1024, or unlimited)")));
    case VALUE_BYTES:
        return parse_bytes(text, value, error);
    case VALUE_TIME:
    case VALUE_CLOCK:
        return parse_time(text, type == VALUE_CLOCK, value, error);
    case VALUE_SWITCH:
        return parse_switch(text, value, error);
    case VALUE_UNIT_CYCLES:
        return parse_unit_cycles(text, value, error);
    case VALUE_GEM5:
        return parse_version(text, value, error);
    case VALUE_PREDICTOR:
        return parse_predictor(text, value, error);
    case VALUE_PREFETCHERS:
        return parse_prefetchers(text, value, error);
    case VALUE_POLICY:
        found = plugin_find(PLUGIN_POLICY, text, &index);
        *value = (double)index;
        return found || refuse_choice("policy", type, text, error);
    case VALUE_DRAM_KIND:
        found = dram_kind_find(text, &index);
        *value = (double)index;
        return found || refuse_choice("kind", type, text, error);
    default:
        return parse_word(type, text, value, error);
    }
}

static bool check_range(size_t index, double value, const char *text, Error *error) {
    KeyRange range = key_whole_range(index);
    if (value >= range.least && value <= range.most)
        return true;
    ValueType type = key_at(index)->type;
    if (type == VALUE_CLOCK)
        range = (KeyRange){range.most, range.least};
    if (type == VALUE_UNIT_CYCLES || type == VALUE_SQUASH_WIDTH)
        range.least = 1;
    return FAIL(error, "%s: %.60s is out of range (%s to %s)", design_key(index), text,
                design_format_value(index, range.least).text,
                design_format_value(index, range.most).text);
}

bool key_check_range(size_t index, int32_t value, Error *error) {
    KeyRange range = key_whole_range(index);
    return (value >= range.least && value <= range.most) ||
           check_range(index, value, design_format_value(index, value).text, error);
}

bool design_parse_value(size_t index, const char *text, int32_t *value, Error *error) {
    if (!*text)
        return FAIL(error, "%s has no value", design_key(index));
    *value = KEY_UNSET;
    if (index >= BASIC_KEYS && !strcasecmp(text, "default"))
        return true;
    double number;
    if (!parse_typed(key_at(index)->type, text, &number, error)) {
        error_prefix(error, "%s", design_key(index));
        return false;
    }
    if (!check_range(index, number, text, error))
        return false;
    *value = (int32_t)number;
    return true;
}

/* The shortest frequency that has this period. */
static void format_clock(int32_t period, ShortText *shown) {
    for (int digits = 1; digits < 10; digits++) {
        snprintf(shown->text, sizeof shown->text, "%.*g", digits, 1e3 / period);
        double gigahertz = strtod(shown->text, NULL);
        snprintf(shown->text, sizeof shown->text, gigahertz < 1 ? "%.9gMHz" : "%.9gGHz",
                 gigahertz < 1 ? gigahertz * 1e3 : gigahertz);
        if (round(1e3 / gigahertz) == period)
            return;
    }
}

static void format_prefetchers(int32_t packed, ShortText *shown) {
    size_t length = 0;
    do {
        const char *name = choice_at(VALUE_PREFETCHERS, packed & ((1 << PREFETCHER_BITS) - 1));
        length += (size_t)snprintf(shown->text + length, sizeof shown->text - length, "%s%s",
                                   length ? "+" : "", name ? name : "unknown");
        packed >>= PREFETCHER_BITS;
    } while (packed > 0 && length < sizeof shown->text);
}

/* NULL for a value that is not a word. */
static const char *word_for(ValueType type, int32_t value) {
    if (value == KEY_UNSET)
        return "default";
    if (type == VALUE_SWITCH)
        return value ? "true" : "false";
    if (type == VALUE_GEM5)
        return value < 25 ? "24.0" : "25.1";
    if (type == VALUE_SQUASH_WIDTH && value == 0)
        return "unlimited";
    if (type == VALUE_UNIT_CYCLES && value <= 0)
        return value ? "yes" : "no";
    return type == VALUE_PREFETCHERS ? NULL : choice_at(type, (size_t)value);
}

ShortText design_format_value(size_t index, int32_t value) {
    ShortText shown;
    ValueType type = key_at(index)->type;
    if (word_for(type, value))
        snprintf(shown.text, sizeof shown.text, "%s", word_for(type, value));
    else if (type == VALUE_BYTES && value > 0 && value % KIB == 0)
        return format_size((uint64_t)value);
    else if (type == VALUE_PREFETCHERS)
        format_prefetchers(value, &shown);
    else if (type == VALUE_CLOCK && value > 0)
        format_clock(value, &shown);
    else if (type == VALUE_TIME)
        snprintf(shown.text, sizeof shown.text, "%.10gns", value / 1e3);
    else
        snprintf(shown.text, sizeof shown.text, "%d", value);
    return shown;
}

KeyKind design_key_kind(size_t index) {
    switch (key_at(index)->type) {
    case VALUE_COUNT:
    case VALUE_BITS:
    case VALUE_CYCLES:
    case VALUE_SQUASH_WIDTH:
    case VALUE_UNIT_CYCLES:
        return KEY_COUNT;
    case VALUE_BYTES:
        return KEY_BYTES;
    case VALUE_PREDICTOR:
        return KEY_PREDICTOR;
    case VALUE_SWITCH:
        return KEY_SWITCH;
    default:
        return KEY_WORD;
    }
}

const char *predictor_name(PredictorKind kind) {
    const char *name = plugin_name(PLUGIN_PREDICTOR, kind);
    return name ? name : "unknown";
}
