#include "uarch/design/release_1/config.h"

#include "base/buffer.h"
#include "base/text.h"
#include "base/util.h"
#include "uarch/design/design_file.h"
#include "uarch/design/gem5_config.h"
#include "uarch/design/release_1/rules.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

enum { USUAL_PERIOD = 500 };

static const char *const part_names[PART_COUNT] = {"root", "system",   "cpu", "predictor", "btb",
                                                   "ras",  "indirect", "l1d", "l1i",       "l2",
                                                   "l3",   "memory",   "dram"};

typedef struct FirstReading {
    FirstSystem system;
    const Ini *ini;
    Design design;
    Buffer extra; /* YAML */
    bool out_of_memory;
} FirstReading;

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

static void append(FirstReading *reading, const char *text, size_t size) {
    Error error;
    reading->out_of_memory |= !buffer_append(&reading->extra, text, size, &error);
}

/* Records what its designs could not express. */
static void differ(FirstReading *reading, const char *part, const char *parameter,
                   const char *value) {
    char text[320];
    snprintf(text, sizeof text, "  %s_%s: %s\n", part, parameter, word_of(value).text);
    append(reading, text, strlen(text));
}

static const char *value_of(const FirstReading *reading, SystemPart part, const char *parameter) {
    return ini_value(reading->ini, reading->system.sections[part], parameter);
}

static double number_of(const FirstReading *reading, SystemPart part, const char *parameter,
                        uint64_t otherwise) {
    return (double)ini_number(reading->ini, reading->system.sections[part], parameter, otherwise);
}

static void expect(FirstReading *reading, SystemPart part, const char *parameter, const char *value,
                   const char *assumed) {
    if (value && assumed && strcasecmp(value, assumed) != 0)
        differ(reading, part_names[part], parameter, value);
}

static void expect_one(FirstReading *reading, SystemPart part, const char *parameter, int count) {
    expect(reading, part, parameter, format_count((uint64_t)count).text, "1");
}

/* A value past the core table's range becomes the nearest within it. */
static void set_core(FirstReading *reading, const char *key, double value) {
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
        differ(reading, "core", strchr(key, '.') + 1, text.text);
}

static bool read_mapping(FirstReading *reading, const FirstMapping *mapping, Error *error) {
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

static bool read_predictor(FirstReading *reading, Error *error) {
    static const char *const types[PREDICTOR_KINDS] = {"LocalBP", "BiModeBP", "TournamentBP",
                                                       "TAGE_SC_L_8KB"};
    /* Later releases of gem5 keep the direction predictor in an object of its own. */
    const char *inner = value_of(reading, PART_PREDICTOR, "conditionalBranchPred");
    if (inner)
        reading->system.sections[PART_PREDICTOR] = inner;
    const char *type = value_of(reading, PART_PREDICTOR, "type");
    if (!type)
        return FAIL(error, "[%.100s] has no branch predictor", reading->system.sections[PART_CPU]);
    int kind = strstr(type, "TAGE") || strstr(type, "Perceptron") ? PREDICTOR_TAGE_SC_L
                                                                  : PREDICTOR_TOURNAMENT;
    for (int i = 0; i < PREDICTOR_KINDS; i++)
        if (!strcmp(type, types[i]))
            kind = i;
    reading->design.branch_predictor = kind;
    expect(reading, PART_PREDICTOR, "type", type, types[kind]);
    return true;
}

/* "StridePrefetcher" becomes "stride". */
static void read_prefetcher(FirstReading *reading, SystemPart cache) {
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
    differ(reading, part_names[cache], "prefetcher", name.text);
}

static void read_caches(FirstReading *reading) {
    for (SystemPart cache = PART_L1D; cache <= PART_L2; cache++) {
        const char *latency = value_of(reading, cache, "data_latency");
        const char *policy = value_of(reading, cache, "replacement_policy");
        expect(reading, cache, "tag_latency", value_of(reading, cache, "tag_latency"), latency);
        expect(reading, cache, "response_latency", value_of(reading, cache, "response_latency"),
               latency);
        expect(reading, cache, "replacement", ini_value(reading->ini, policy, "type"), "LRURP");
        read_prefetcher(reading, cache);
    }
    if (!reading->system.sections[PART_L2])
        differ(reading, "l2", "cache", "none");
    expect(reading, PART_L3, "size", value_of(reading, PART_L3, "size"), "none");
}

/* Operations lie in sections "POOL.UNIT.OPERATION", and a unit has the count. */
static void read_operation(FirstReading *reading, const char *pool,
                           const FirstOperation *operation) {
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
        uint64_t count = ini_number(ini, unit, "count", 0);
        units += (double)count;
        last = count ? entry->section : last;
    }
    if (last && operation->count_key)
        set_core(reading, operation->count_key, units);
    if (last && operation->latency_key)
        set_core(reading, operation->latency_key, (double)ini_number(ini, last, "opLat", 1));
    const char *pipelined = ini_value(ini, last, "pipelined");
    if (pipelined && strcasecmp(pipelined, operation->pipelined) != 0)
        differ(reading, operation->name, "pipelined", pipelined);
}

/* A time's change from DDR3-1600 at 2 GHz, in cycles. The table's defaults have the rest. */
static double change(const FirstReading *reading, SystemPart part, const char *parameter,
                     uint64_t usual_ticks) {
    double period = reading->system.period ? (double)reading->system.period : USUAL_PERIOD;
    return number_of(reading, part, parameter, usual_ticks) / period -
           (double)usual_ticks / USUAL_PERIOD;
}

static void read_memory(FirstReading *reading) {
    if (!value_of(reading, PART_DRAM, "tCL")) {
        differ(reading, "memory", "type", "other");
        return;
    }
    expect_one(reading, PART_CONTROLLER, "channels", reading->system.memory_channels);
    CoreTable usual = design_default().core;
    double burst = change(reading, PART_DRAM, "tBURST", 5000);
    double access = burst + change(reading, PART_DRAM, "tCL", 13750) +
                    change(reading, PART_CONTROLLER, "static_frontend_latency", 10000) +
                    change(reading, PART_CONTROLLER, "static_backend_latency", 10000);
    set_core(reading, "core.dram_latency", usual.dram_latency + round(access));
    set_core(reading, "core.dram_burst_latency", usual.dram_burst_latency + round(burst));
    set_core(reading, "core.dram_activate_latency",
             usual.dram_activate_latency + round(change(reading, PART_DRAM, "tRCD", 13750)));
    set_core(reading, "core.dram_precharge_latency",
             usual.dram_precharge_latency + round(change(reading, PART_DRAM, "tRP", 13750)));
    set_core(reading, "core.dram_refresh_interval",
             usual.dram_refresh_interval + round(change(reading, PART_DRAM, "tREFI", 7800000)));
    set_core(reading, "core.dram_refresh_cycles",
             usual.dram_refresh_cycles + round(change(reading, PART_DRAM, "tRFC", 260000)));
    set_core(reading, "core.dram_banks",
             number_of(reading, PART_DRAM, "banks_per_rank", 8) *
                 number_of(reading, PART_DRAM, "ranks_per_channel", 2));
    set_core(reading, "core.dram_row_lines",
             round(number_of(reading, PART_DRAM, "device_rowbuffer_size", 1024) *
                   number_of(reading, PART_DRAM, "devices_per_rank", 8) / LINE_BYTES));
}

/* The YAML reader gives `extra` its canonical form. */
static bool settle_extra(FirstReading *reading, Error *error) {
    Design parsed;
    append(reading, "", 1);
    if (reading->out_of_memory)
        return FAIL(error, "out of memory");
    if (!design_parse(reading->extra.data, "its differences", &parsed, error))
        return false;
    memcpy(reading->design.extra, parsed.extra, sizeof parsed.extra);
    return true;
}

static bool read_design(FirstReading *reading, Error *error) {
    append(reading, "extra:\n", strlen("extra:\n"));
    for (const FirstMapping *mapping = first_mappings; mapping->key; mapping++)
        if (!read_mapping(reading, mapping, error))
            return false;
    if (!read_predictor(reading, error))
        return false;
    for (const FirstAssumption *rule = first_assumptions; rule->value; rule++)
        expect(reading, rule->part, rule->parameter, value_of(reading, rule->part, rule->parameter),
               rule->value);
    expect_one(reading, PART_CPU, "count", reading->system.o3_cpus);
    read_caches(reading);
    const char *pool = value_of(reading, PART_CPU, "fuPool");
    for (const FirstOperation *operation = first_operations; pool && operation->name; operation++)
        read_operation(reading, pool, operation);
    read_memory(reading);
    return settle_extra(reading, error) && design_check(&reading->design, error);
}

bool release_1_config_load(const char *path, Design *design) {
    struct stat status;
    Error error;
    if (!path || stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return false;
    char *text = text_read_file(path, GEM5_CONFIG_MAX_BYTES, &error);
    FirstReading reading = {.ini = &reading.system.ini, .design = design_default()};
    bool ok = text && gem5_config_recognise(text) &&
              first_system_read(text, &reading.system, &error) && read_design(&reading, &error);
    *design = reading.design;
    ini_free(&reading.system.ini);
    free(reading.extra.data);
    free(text);
    return ok;
}

bool release_1_config_gave(const char *path, const Design *design) {
    Design first;
    return release_1_config_load(path, &first) && design_equal(&first, design);
}
