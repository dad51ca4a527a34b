#include "uarch/design/release_1/parts.h"

#include "base/util.h"
#include "uarch/design/gem5/system.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { MOST_STEPS = 8 };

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
    for (int hops = 0; ports && hops < MOST_STEPS; hops++) {
        const char *section = port_owner(ini, ports);
        if (ini_value(ini, section, "mshrs"))
            return section;
        ports = toward_memory(ini, section);
    }
    return NULL;
}

/* Returns a CPU that is wired to memory: one that is switched in later has no ports yet. */
static const char *find_objects(FirstSystem *system) {
    const char **sections = system->sections;
    const char *wired = NULL;
    for (size_t i = 0; i < system->ini.count; i++) {
        const IniEntry *entry = &system->ini.entries[i];
        if (!strcasecmp(entry->key, "numROBEntries") && !system->o3_cpus++)
            sections[PART_CPU] = entry->section;
        if (!strcasecmp(entry->key, "static_frontend_latency") && !system->memory_channels++)
            sections[PART_CONTROLLER] = entry->section;
        if (!strcasecmp(entry->key, "dcache_port") && !wired)
            wired = entry->section;
    }
    return ini_value(&system->ini, sections[PART_CPU], "dcache_port") ? sections[PART_CPU] : wired;
}

bool first_system_read(const char *text, FirstSystem *system, Error *error) {
    *system = (FirstSystem){.sections[PART_ROOT] = "root"};
    const Ini *ini = &system->ini;
    const char **sections = system->sections;
    if (!ini_parse(text, &system->ini, error))
        return false;
    const char *wired = find_objects(system);
    if (!sections[PART_CPU])
        return FAIL(error, "no O3 CPU");
    sections[PART_SYSTEM] = ini_value(ini, sections[PART_CPU], "system");
    sections[PART_PREDICTOR] = ini_value(ini, sections[PART_CPU], "branchPred");
    sections[PART_BTB] = ini_value(ini, sections[PART_PREDICTOR], "btb");
    sections[PART_RAS] = ini_value(ini, sections[PART_PREDICTOR], "ras");
    sections[PART_INDIRECT] = ini_value(ini, sections[PART_PREDICTOR], "indirectBranchPred");
    sections[PART_L1D] = cache_behind(ini, ini_value(ini, wired, "dcache_port"));
    sections[PART_L1I] = cache_behind(ini, ini_value(ini, wired, "icache_port"));
    sections[PART_L2] = cache_behind(ini, toward_memory(ini, sections[PART_L1D]));
    sections[PART_L3] = cache_behind(ini, toward_memory(ini, sections[PART_L2]));
    sections[PART_DRAM] = ini_value(ini, sections[PART_CONTROLLER], "dram");
    system->period = gem5_period(ini, sections[PART_CPU]);
    return (sections[PART_L1D] && sections[PART_L1I]) || FAIL(error, "no classic L1 caches");
}
