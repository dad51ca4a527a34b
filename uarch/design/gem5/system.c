#include "uarch/design/gem5/system.h"

#include "base/util.h"

#include <string.h>
#include <strings.h>

/* The object of a port such as "system.l2bus.cpu_side_ports[1]". */
static const char *port_owner(const Ini *ini, IniWord port) {
    char *dot = strrchr(port.text, '.');
    if (dot)
        *dot = 0;
    return ini_section(ini, port.text);
}

static const char *toward_memory(const Ini *ini, const char *section) {
    static const char *const keys[] = {"mem_side", "mem_side_ports", "mem_side_port", "master"};
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (ini_value(ini, section, keys[i]))
            return ini_value(ini, section, keys[i]);
    return NULL;
}

/* Boot ROMs and devices' memories are not reported to the program as memory. */
static bool is_main_memory(const Ini *ini, const char *section) {
    const char *reported = ini_value(ini, section, "conf_table_reported");
    return ini_value(ini, section, "static_frontend_latency") ||
           (reported && strcasecmp(reported, "false") != 0);
}

static HopKind kind_of(const Ini *ini, const char *section) {
    if (ini_value(ini, section, "mshrs"))
        return HOP_CACHE;
    if (is_main_memory(ini, section))
        return HOP_MEMORY;
    if (ini_value(ini, section, "frontend_latency"))
        return HOP_CROSSBAR;
    return ini_value(ini, section, "ruby_system") ? HOP_RUBY : HOP_OTHER;
}

/* A crossbar also feeds devices. Of the objects at `ports`, the kind that is listed first. */
static Hop best_hop(const Ini *ini, const char *ports) {
    Hop best = {0};
    for (IniWord port; ini_next_word(&ports, &port);) {
        const char *section = port_owner(ini, port);
        HopKind kind = kind_of(ini, section);
        if (!section || (kind == HOP_OTHER && !toward_memory(ini, section)))
            continue;
        if (!best.section || kind < best.kind)
            best = (Hop){section, kind, 0};
        best.peers += kind == best.kind;
    }
    return best;
}

static bool check_ports(const Ini *ini, const char *ports, Error *error) {
    for (IniWord port; ini_next_word(&ports, &port);)
        if (!port_owner(ini, port))
            return FAIL(error, "nothing has the port %.100s; is the file whole?", port.text);
    return true;
}

static bool follow(const Ini *ini, const char *ports, Route *route, Error *error) {
    while (route->count < MOST_HOPS) {
        if (!check_ports(ini, ports, error))
            return false;
        Hop hop = best_hop(ini, ports);
        if (!hop.section)
            break;
        route->hops[route->count++] = hop;
        ports = hop.kind == HOP_RUBY ? NULL : toward_memory(ini, hop.section);
    }
    return true;
}

uint64_t gem5_period(const Ini *ini, const char *object) {
    uint64_t divider = 1;
    for (int hops = 0; object && hops < MOST_HOPS; hops++) {
        object = ini_value(ini, object, "clk_domain");
        if (ini_value(ini, object, "clock"))
            return divider * ini_number(ini, object, "clock", 0);
        divider *= ini_number(ini, object, "clk_divider", 1);
    }
    return 0;
}

const char *gem5_first_with(const Ini *ini, const char *key) {
    const IniEntry *first = NULL;
    for (const IniEntry *entry = ini->entries; entry < ini->entries + ini->count; entry++)
        if (!strcasecmp(entry->key, key) && (!first || entry->line < first->line))
            first = entry;
    return first ? first->section : NULL;
}

bool gem5_system_find(const Ini *ini, Gem5System *system, Error *error) {
    *system = (Gem5System){.cpu = gem5_first_with(ini, "numROBEntries")};
    /* A CPU that is switched in later has no ports yet, and takes those of the one before it. */
    const char *wired = ini_value(ini, system->cpu, "dcache_port")
                            ? system->cpu
                            : gem5_first_with(ini, "dcache_port");
    if (!system->cpu) {
        const char *type = ini_value(ini, wired, "type");
        return FAIL(error,
                    "this system has no O3 CPU%s%.60s, and tao models no other; give the "
                    "config.ini of the out-of-order run",
                    type ? ", only " : "", type ? type : "");
    }
    if (!wired)
        return FAIL(error, "[%.100s] has no dcache_port; is the file whole?", system->cpu);
    for (const IniEntry *entry = ini->entries; entry < ini->entries + ini->count; entry++)
        system->cores +=
            !strcasecmp(entry->key, "dcache_port") && ini_value(ini, entry->section, "icache_port");
    if (!follow(ini, ini_value(ini, wired, "icache_port"), &system->code, error) ||
        !follow(ini, ini_value(ini, wired, "dcache_port"), &system->data, error))
        return false;
    if (!system->code.count || !system->data.count)
        return FAIL(error, "the ports of [%.100s] lead nowhere; is the file whole?", wired);
    return true;
}
