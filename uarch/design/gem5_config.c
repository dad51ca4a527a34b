#include "uarch/design/gem5_config.h"

#include "base/text.h"
#include "base/util.h"
#include "uarch/design/design_file.h"
#include "uarch/design/gem5_rules.h"
#include "uarch/design/yaml_tree.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

enum { USUAL_PERIOD = 500 };

static const char *const part_names[GEM5_PARTS] = {"root", "system",   "cpu", "predictor", "btb",
                                                   "ras",  "indirect", "l1d", "l1i",       "l2",
                                                   "l3",   "memory",   "dram"};

typedef struct Reading {
    Gem5System system;
    const Ini *ini;
    Design design;
    Buffer extra, warnings; /* YAML, and lines that each end in NUL */
    bool out_of_memory;
} Reading;

typedef struct Word {
    char text[64];
} Word;

/* Text from the file, made safe to stand bare in YAML. */
static Word word_of(const char *text) {
    Word word = {"_"};
    for (size_t i = 0; text[i] && i + 1 < sizeof word.text; i++)
        word.text[i] = isalnum((unsigned char)text[i]) || text[i] == '.' ? text[i] : '_';
    return word;
}

static void append(Reading *reading, Buffer *buffer, const char *text, size_t size) {
    Error error;
    reading->out_of_memory |= !buffer_append(buffer, text, size, &error);
}

/* Records what no design can express. Warnings wait until the whole file has proved readable. */
static void differ(Reading *reading, const char *part, const char *parameter, const char *value,
                   const char *assumed) {
    char text[320];
    snprintf(text, sizeof text, "  %s_%s: %s\n", part, parameter, word_of(value).text);
    append(reading, &reading->extra, text, strlen(text));
    snprintf(text, sizeof text, "%s %s is %s, but tao assumes %s", part, parameter,
             word_of(value).text, word_of(assumed).text);
    append(reading, &reading->warnings, text, strlen(text) + 1);
}

static const char *value_of(const Reading *reading, SystemPart part, const char *parameter) {
    return ini_value(reading->ini, reading->system.sections[part], parameter);
}

static double number_of(const Reading *reading, SystemPart part, const char *parameter,
                        uint64_t otherwise) {
    return (double)gem5_number(reading->ini, reading->system.sections[part], parameter, otherwise);
}

static void expect(Reading *reading, SystemPart part, const char *parameter, const char *value,
                   const char *assumed) {
    if (value && assumed && strcasecmp(value, assumed) != 0)
        differ(reading, part_names[part], parameter, value, assumed);
}

static void expect_one(Reading *reading, SystemPart part, const char *parameter, int count) {
    expect(reading, part, parameter, format_count((uint64_t)count).text, "1");
}

/* A value past the core table's range becomes the nearest within it. */
static void set_core(Reading *reading, const char *key, double value) {
    size_t index;
    Error error;
    if (!design_find_key(key, &index, &error))
        return;
    KeyRange range = design_key_range(index);
    int32_t held = (int32_t)CLAMP(value, range.least, range.most);
    design_put(&reading->design, index, held);
    Word text;
    snprintf(text.text, sizeof text.text, "%.0f", value);
    if (held != value)
        differ(reading, "core", strchr(key, '.') + 1, text.text,
               design_format_value(index, held).text);
}

static bool read_mapping(Reading *reading, const Gem5Mapping *mapping, Error *error) {
    const char *section = reading->system.sections[mapping->part];
    const IniEntry *entry = ini_entry(reading->ini, section, mapping->parameter);
    bool is_core = !strncmp(mapping->key, "core.", strlen("core."));
    if (!entry)
        return is_core || !section ||
               FAIL(error, "[%.100s] has no %s", section, mapping->parameter);
    uint64_t count;
    if (is_core ? !parse_count(entry->value, &count, error)
                : !design_set(&reading->design, mapping->key, entry->value, error)) {
        error_prefix(error, "line %d", entry->line);
        return false;
    }
    if (is_core)
        set_core(reading, mapping->key, (double)count);
    return true;
}

static bool read_predictor(Reading *reading, Error *error) {
    static const char *const types[PREDICTOR_KINDS] = {"LocalBP", "BiModeBP", "TournamentBP",
                                                       "TAGE_SC_L_8KB"};
    /* Later releases of gem5 keep the direction predictor in an object of its own. */
    const char *inner = value_of(reading, GEM5_PREDICTOR, "conditionalBranchPred");
    if (inner)
        reading->system.sections[GEM5_PREDICTOR] = inner;
    const char *type = value_of(reading, GEM5_PREDICTOR, "type");
    if (!type)
        return FAIL(error, "[%.100s] has no branch predictor", reading->system.sections[GEM5_CPU]);
    int kind = strstr(type, "TAGE") || strstr(type, "Perceptron") ? PREDICTOR_TAGE_SC_L
                                                                  : PREDICTOR_TOURNAMENT;
    for (int i = 0; i < PREDICTOR_KINDS; i++)
        if (!strcmp(type, types[i]))
            kind = i;
    reading->design.branch_predictor = kind;
    expect(reading, GEM5_PREDICTOR, "type", type, types[kind]);
    return true;
}

/* "StridePrefetcher" becomes "stride". */
static void read_prefetcher(Reading *reading, SystemPart cache) {
    const char *section = value_of(reading, cache, "prefetcher");
    if (!section || !strcmp(section, "Null"))
        return;
    const char *type = ini_value(reading->ini, section, "type");
    Word name = word_of(type ? type : "unknown");
    char *suffix = strstr(name.text + 1, "Prefetcher");
    if (suffix)
        *suffix = 0;
    for (char *c = name.text; *c; c++)
        *c = (char)tolower((unsigned char)*c);
    differ(reading, part_names[cache], "prefetcher", name.text, "none");
}

static void read_caches(Reading *reading) {
    for (SystemPart cache = GEM5_L1D; cache <= GEM5_L2; cache++) {
        const char *latency = value_of(reading, cache, "data_latency");
        const char *policy = value_of(reading, cache, "replacement_policy");
        expect(reading, cache, "tag_latency", value_of(reading, cache, "tag_latency"), latency);
        expect(reading, cache, "response_latency", value_of(reading, cache, "response_latency"),
               latency);
        expect(reading, cache, "replacement", ini_value(reading->ini, policy, "type"), "LRURP");
        read_prefetcher(reading, cache);
    }
    if (!reading->system.sections[GEM5_L2])
        differ(reading, "l2", "cache", "none", "one");
    expect(reading, GEM5_L3, "size", value_of(reading, GEM5_L3, "size"), "none");
}

/* Operations lie in sections "POOL.UNIT.OPERATION", and a unit has the count. */
static void read_operation(Reading *reading, const char *pool, const Gem5Operation *operation) {
    const Ini *ini = reading->ini;
    double units = 0;
    const char *last = NULL;
    for (const IniEntry *entry = ini->entries; entry < ini->entries + ini->count; entry++) {
        if (strcasecmp(entry->key, "opClass") != 0 || strcmp(entry->value, operation->name) != 0 ||
            strncmp(entry->section, pool, strlen(pool)) != 0)
            continue;
        char unit[512];
        snprintf(unit, sizeof unit, "%s", entry->section);
        if (strrchr(unit, '.'))
            *strrchr(unit, '.') = 0;
        uint64_t count = gem5_number(ini, unit, "count", 0);
        units += (double)count;
        last = count ? entry->section : last;
    }
    if (last && operation->count_key)
        set_core(reading, operation->count_key, units);
    if (last && operation->latency_key)
        set_core(reading, operation->latency_key, (double)gem5_number(ini, last, "opLat", 1));
    const char *pipelined = ini_value(ini, last, "pipelined");
    if (pipelined && strcasecmp(pipelined, operation->pipelined) != 0)
        differ(reading, operation->name, "pipelined", pipelined, operation->pipelined);
}

/* A time's change from DDR3-1600 at 2 GHz, in cycles. The table's defaults have the rest. */
static double change(const Reading *reading, SystemPart part, const char *parameter,
                     uint64_t usual_ticks) {
    double period = reading->system.period ? (double)reading->system.period : USUAL_PERIOD;
    return number_of(reading, part, parameter, usual_ticks) / period -
           (double)usual_ticks / USUAL_PERIOD;
}

static void read_memory(Reading *reading) {
    if (!value_of(reading, GEM5_DRAM, "tCL")) {
        differ(reading, "memory", "type", "other", "DRAM");
        return;
    }
    expect_one(reading, GEM5_CONTROLLER, "channels", reading->system.memory_channels);
    CoreTable usual = design_default().core;
    double burst = change(reading, GEM5_DRAM, "tBURST", 5000);
    double access = burst + change(reading, GEM5_DRAM, "tCL", 13750) +
                    change(reading, GEM5_CONTROLLER, "static_frontend_latency", 10000) +
                    change(reading, GEM5_CONTROLLER, "static_backend_latency", 10000);
    set_core(reading, "core.dram_latency", usual.dram_latency + round(access));
    set_core(reading, "core.dram_burst_latency", usual.dram_burst_latency + round(burst));
    set_core(reading, "core.dram_activate_latency",
             usual.dram_activate_latency + round(change(reading, GEM5_DRAM, "tRCD", 13750)));
    set_core(reading, "core.dram_precharge_latency",
             usual.dram_precharge_latency + round(change(reading, GEM5_DRAM, "tRP", 13750)));
    set_core(reading, "core.dram_refresh_interval",
             usual.dram_refresh_interval + round(change(reading, GEM5_DRAM, "tREFI", 7800000)));
    set_core(reading, "core.dram_refresh_cycles",
             usual.dram_refresh_cycles + round(change(reading, GEM5_DRAM, "tRFC", 260000)));
    set_core(reading, "core.dram_banks",
             number_of(reading, GEM5_DRAM, "banks_per_rank", 8) *
                 number_of(reading, GEM5_DRAM, "ranks_per_channel", 2));
    set_core(reading, "core.dram_row_lines",
             round(number_of(reading, GEM5_DRAM, "device_rowbuffer_size", 1024) *
                   number_of(reading, GEM5_DRAM, "devices_per_rank", 8) / LINE_BYTES));
}

/* The YAML reader gives `extra` its canonical form. */
static bool settle_extra(Reading *reading, Error *error) {
    Design parsed;
    append(reading, &reading->extra, "", 1);
    if (reading->out_of_memory)
        return FAIL(error, "out of memory");
    if (!design_parse(reading->extra.data, "its differences", &parsed, error))
        return false;
    memcpy(reading->design.extra, parsed.extra, sizeof parsed.extra);
    return true;
}

static bool read_design(Reading *reading, Error *error) {
    append(reading, &reading->extra, "extra:\n", strlen("extra:\n"));
    for (const Gem5Mapping *mapping = gem5_mappings; mapping->key; mapping++)
        if (!read_mapping(reading, mapping, error))
            return false;
    if (!read_predictor(reading, error))
        return false;
    for (const Gem5Assumption *rule = gem5_assumptions; rule->value; rule++)
        expect(reading, rule->part, rule->parameter, value_of(reading, rule->part, rule->parameter),
               rule->value);
    expect_one(reading, GEM5_CPU, "count", reading->system.o3_cpus);
    read_caches(reading);
    const char *pool = value_of(reading, GEM5_CPU, "fuPool");
    for (const Gem5Operation *operation = gem5_operations; pool && operation->name; operation++)
        read_operation(reading, pool, operation);
    read_memory(reading);
    return settle_extra(reading, error) && design_check(&reading->design, error);
}

static void note_differences(const Reading *reading, const char *origin, const Notes *notes) {
    uint64_t period = reading->system.period;
    if (period && period != USUAL_PERIOD)
        note(notes, "%s: the clock is %.4g GHz, but tao assumes 2 GHz; memory times are scaled",
             origin, 1000 / (double)period);
    Design usual = design_default();
    for (size_t key = FIRST_CORE_KEY; key < DESIGN_KEYS; key++)
        if (design_get(&reading->design, key) != design_get(&usual, key))
            note(notes, "%s: %s is %d, but the shipped models were taught with %d", origin,
                 design_key(key), design_get(&reading->design, key), design_get(&usual, key));
    const char *warnings = reading->warnings.data;
    for (size_t at = 0; at < reading->warnings.size; at += strlen(warnings + at) + 1)
        note(notes, "%s: %s; it is kept under `extra`", origin, warnings + at);
}

bool gem5_config_read(const char *text, const char *origin, Design *design, const Notes *notes,
                      Error *error) {
    Reading reading = {.ini = &reading.system.ini, .design = design_default()};
    memset(reading.design.name, 0, sizeof reading.design.name);
    bool ok = gem5_system_read(text, &reading.system, error) && read_design(&reading, error);
    if (ok) {
        note_differences(&reading, origin, notes);
        *design = reading.design;
    } else {
        error_prefix(error, "%s", origin);
    }
    ini_free(&reading.system.ini);
    free(reading.extra.data);
    free(reading.warnings.data);
    return ok;
}

bool gem5_config_recognise(const char *text) {
    for (text += strspn(text, " \t\n"); *text == '#' || *text == ';'; text += strspn(text, " \t\n"))
        text += strcspn(text, "\n");
    return *text == '[' && strcasestr(text, "\ntype");
}

uint64_t gem5_config_period(const char *path) {
    struct stat status;
    Error error;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return 0;
    char *text = text_read_file(path, YAML_MAX_BYTES, &error);
    Gem5System system = {0};
    if (text && gem5_config_recognise(text))
        gem5_system_read(text, &system, &error);
    ini_free(&system.ini);
    free(text);
    return system.period;
}
