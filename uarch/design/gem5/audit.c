/* Finds and lists what a config.ini has that tao does not model. */
#include "base/random.h"
#include "base/util.h"
#include "uarch/design/gem5/reading.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { DEEPEST_CHILD = 3 };

/* What any object may have: its wiring, its power model, and where it runs in the simulator. */
static const char untimed[] =
    "type; children; eventq_index; clk_domain; system; sys; numThreads; power_model; power_state; "
    "default_p_state; p_state_clk_gate_bins; p_state_clk_gate_max; p_state_clk_gate_min; cpu_side; "
    "mem_side; cpu_side_ports; mem_side_ports; cpu_side_port; mem_side_port; master; slave; port";

static void mix(Reading *reading, const char *text) {
    do
        reading->unmodelled_hash = hash_mix(reading->unmodelled_hash + (unsigned char)*text);
    while (*text++);
}

/* Text from the file is shown and stored, so only printable ASCII is kept. */
static void copy_printable(char *to, size_t size, const char *from) {
    size_t length = 0;
    for (; from[length] && length + 1 < size; length++)
        to[length] = (char)(from[length] >= ' ' && from[length] < 127 ? from[length] : '_');
    to[length] = 0;
    if (from[length])
        memcpy(to + size - sizeof "...", "...", sizeof "...");
}

static void add_to(char *list, size_t size, const char *more) {
    char joined[1024];
    snprintf(joined, sizeof joined, "%s%s%s", list, *list ? ", " : "", more);
    copy_printable(list, size, joined);
}

void reading_report(Reading *reading, const char *part, const char *treated_as, const char *format,
                    ...) {
    char what[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(what, sizeof what, format, arguments);
    va_end(arguments);
    mix(reading, what);
    Design *design = &reading->design;
    Unmodelled named = {0};
    copy_printable(named.part, sizeof named.part, part);
    Unmodelled *entry = design->unmodelled;
    Unmodelled *last = design->unmodelled + MAX_UNMODELLED - 1;
    while (entry < last && *entry->part && strcmp(entry->part, named.part) != 0)
        entry++;
    if (entry == last) {
        strcpy(named.part, "other parts");
        snprintf(what, sizeof what, "%s", strrchr(part, '.') ? strrchr(part, '.') + 1 : part);
        treated_as = "the nearest that tao takes";
    }
    if (!*entry->part) {
        *entry = named;
        design->unmodelled_count++;
    }
    if (!strstr(entry->what, what))
        add_to(entry->what, sizeof entry->what, what);
    if (!strstr(entry->treated_as, treated_as))
        add_to(entry->treated_as, sizeof entry->treated_as, treated_as);
}

static bool is_child(const char *section, const char *name) {
    size_t length = strlen(section);
    return !strncmp(name, section, length) && name[length] == '.';
}

/* Two sizes of one unknown part are two designs, whatever the objects are called. */
static void mix_object(Reading *reading, const char *section) {
    const Ini *ini = &reading->ini;
    size_t length = strlen(section);
    for (const IniEntry *entry = ini_first(ini, section);
         entry && entry < ini->entries + ini->count && !strncmp(entry->section, section, length);
         entry++)
        if ((entry->section == section || is_child(section, entry->section)) &&
            !ini_section(ini, entry->value))
            mix(reading, entry->value);
}

void reading_report_object(Reading *reading, const char *section, const char *treated_as) {
    const char *type = ini_value(&reading->ini, section, "type");
    reading_report(reading, section, treated_as, "%s", type ? type : "an object of no type");
    mix_object(reading, section);
}

/* What follows `name` in a list such as "a; b=1", or NULL. */
static const char *listed(const char *list, const char *name, const char *followers) {
    size_t length = strlen(name);
    for (; list && *list; list += strcspn(list, ";"), list += strspn(list, "; "))
        if (!strncasecmp(list, name, length) && strchr(followers, list[length]))
            return list + length;
    return NULL;
}

/* `rule` is such as "=a|b; ...". */
static bool is_among(const char *value, const char *rule) {
    for (size_t length; *rule == '=' || *rule == '|'; rule += length) {
        length = strcspn(++rule, "|;");
        if (strlen(value) == length && !strncasecmp(value, rule, length))
            return true;
    }
    return false;
}

static bool is_read(const Ini *ini, const char *section) {
    for (IniEntry *entry = ini_first(ini, section); entry; entry = ini_next(ini, entry))
        if (entry->used)
            return true;
    return false;
}

typedef struct Audit {
    Reading *reading;
    const char *part, *fixed;
} Audit;

/* NOLINTNEXTLINE(misc-no-recursion): bounded by DEEPEST_CHILD */
static void audit_section(const Audit *audit, const char *section, const char *prefix, int depth) {
    static const char treated_as[] = "gem5's default";
    const Ini *ini = &audit->reading->ini;
    for (IniEntry *entry = ini_first(ini, section); entry; entry = ini_next(ini, entry)) {
        if (entry->used)
            continue;
        entry->used = true;
        char name[200];
        snprintf(name, sizeof name, "%.100s%.90s", prefix, entry->key);
        const char *rule = listed(audit->fixed, name, "=;");
        if (rule && *rule == '=') {
            if (is_among(entry->value, rule))
                continue;
            if (!strcasecmp(name, "type"))
                reading_report(audit->reading, audit->part, "gem5's usual class", "%s",
                               entry->value);
            else
                reading_report(audit->reading, audit->part, treated_as, "%s=%s", name,
                               entry->value);
            continue;
        }
        if (rule || listed(untimed, entry->key, ";") || !*entry->value ||
            !strcasecmp(entry->value, "Null"))
            continue;
        const char *child = ini_section(ini, entry->value);
        char inner[sizeof name + 1];
        snprintf(inner, sizeof inner, "%s.", name);
        if (child && depth < DEEPEST_CHILD &&
            (is_read(ini, child) || (audit->fixed && strstr(audit->fixed, inner))))
            audit_section(audit, child, inner, depth + 1);
        else if (child)
            reading_report_object(audit->reading, child, "absent");
        else
            reading_report(audit->reading, audit->part, treated_as, "%s=%.24s", name, entry->value);
    }
}

void reading_audit(Reading *reading, const char *section, const char *fixed) {
    audit_section(&(Audit){reading, section, fixed}, section, "", 0);
}
