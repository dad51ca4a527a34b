#include "uarch/design/gem5_system.h"

#include "base/util.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MOST_HOPS = 8 };

uint64_t gem5_number(const Ini *ini, const char *section, const char *key, uint64_t otherwise) {
    const char *value = ini_value(ini, section, key);
    return value && isdigit((unsigned char)*value) ? strtoull(value, NULL, 10) : otherwise;
}

/* The object at the first of "system.l2bus.cpu_side_ports[1] ...". */
static const char *port_owner(const Ini *ini, const char *ports) {
    char name[512];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(ports, " "), ports);
    char *port = strrchr(name, '.');
    if (port)
        *port = 0;
    const IniEntry *type = ini_entry(ini, name, "type");
    return type ? type->section : NULL;
}

static const char *toward_memory(const Ini *ini, const char *section) {
    static const char *const keys[] = {"mem_side", "mem_side_ports", "mem_side_port", "master"};
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (ini_value(ini, section, keys[i]))
            return ini_value(ini, section, keys[i]);
    return NULL;
}

/* The first cache behind a port, past any crossbars and monitors. */
static const char *cache_behind(const Ini *ini, const char *ports) {
    for (int hops = 0; ports && hops < MOST_HOPS; hops++) {
        const char *section = port_owner(ini, ports);
        if (ini_value(ini, section, "mshrs"))
            return section;
        ports = toward_memory(ini, section);
    }
    return NULL;
}

static uint64_t clock_period(const Ini *ini, const char *object) {
    uint64_t divider = 1;
    for (int hops = 0; object && hops < MOST_HOPS; hops++) {
        object = ini_value(ini, object, "clk_domain");
        if (ini_value(ini, object, "clock"))
            return divider * gem5_number(ini, object, "clock", 0);
        divider *= gem5_number(ini, object, "clk_divider", 1);
    }
    return 0;
}

/* Returns a CPU that is wired to memory: one that is switched in later has no ports yet. */
static const char *find_objects(Gem5System *system) {
    const char **sections = system->sections;
    const char *wired = NULL;
    for (size_t i = 0; i < system->ini.count; i++) {
        const IniEntry *entry = &system->ini.entries[i];
        if (!strcasecmp(entry->key, "numROBEntries") && !system->o3_cpus++)
            sections[GEM5_CPU] = entry->section;
        if (!strcasecmp(entry->key, "static_frontend_latency") && !system->memory_channels++)
            sections[GEM5_CONTROLLER] = entry->section;
        if (!strcasecmp(entry->key, "dcache_port") && !wired)
            wired = entry->section;
    }
    return ini_value(&system->ini, sections[GEM5_CPU], "dcache_port") ? sections[GEM5_CPU] : wired;
}

bool gem5_system_read(const char *text, Gem5System *system, Error *error) {
    *system = (Gem5System){.sections[GEM5_ROOT] = "root"};
    const Ini *ini = &system->ini;
    const char **sections = system->sections;
    if (!ini_parse(text, &system->ini, error))
        return false;
    const char *wired = find_objects(system);
    if (!sections[GEM5_CPU])
        return FAIL(error, "this system has no O3 CPU; give the config.ini of the detailed run");
    sections[GEM5_SYSTEM] = ini_value(ini, sections[GEM5_CPU], "system");
    sections[GEM5_PREDICTOR] = ini_value(ini, sections[GEM5_CPU], "branchPred");
    sections[GEM5_BTB] = ini_value(ini, sections[GEM5_PREDICTOR], "btb");
    sections[GEM5_RAS] = ini_value(ini, sections[GEM5_PREDICTOR], "ras");
    sections[GEM5_INDIRECT] = ini_value(ini, sections[GEM5_PREDICTOR], "indirectBranchPred");
    sections[GEM5_L1D] = cache_behind(ini, ini_value(ini, wired, "dcache_port"));
    sections[GEM5_L1I] = cache_behind(ini, ini_value(ini, wired, "icache_port"));
    sections[GEM5_L2] = cache_behind(ini, toward_memory(ini, sections[GEM5_L1D]));
    sections[GEM5_L3] = cache_behind(ini, toward_memory(ini, sections[GEM5_L2]));
    sections[GEM5_DRAM] = ini_value(ini, sections[GEM5_CONTROLLER], "dram");
    system->period = clock_period(ini, sections[GEM5_CPU]);
    return (sections[GEM5_L1D] && sections[GEM5_L1I]) ||
           FAIL(error,
                "[%.100s] has no classic L1 caches (Ruby's cannot be read); write the design as "
                "YAML",
                sections[GEM5_CPU]);
}
