/* Turning config.ini into a design. Each parameter that is read is marked, and an audit of its
 * section then reports the rest, so that a parameter unknown to tao is never dropped in silence. */
#pragma once
#include "uarch/design/gem5/system.h"
#include "uarch/design/keys.h"

typedef struct Reading {
    Ini ini;
    Gem5System system;
    Isa isa;
    Design design;
    Machine machine; /* of `design`, unless stale */
    bool stale;
    uint64_t unmodelled_hash;
    bool failed; /* the first failure stays in `error` */
    Error error;
} Reading;

/* Marks and returns a parameter, or NULL. `name` is as in PluginParameter. */
IniEntry *reading_take(Reading *reading, const char *section, const char *name);
const char *reading_text(Reading *reading, const char *section, const char *name);
uint64_t reading_number(Reading *reading, const char *section, const char *name,
                        uint64_t otherwise);

/* The section that a parameter names; NULL for Null. */
const char *reading_object(Reading *reading, const char *section, const char *name);

/* The next section of a list of them; NULL at its end. */
const char *reading_next_object(Reading *reading, const char **list);

void reading_fail(Reading *reading, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* The design so far. */
const Machine *reading_machine(Reading *reading);

/* Gives the key only if the design would otherwise have another value, so a key must be set before
 * those that follow it. A value out of range becomes the nearest, and is reported for `section`. */
void reading_set(Reading *reading, const char *section, size_t key, int64_t value);
void reading_put(Reading *reading, size_t key, int32_t value);

/* Sets a key from a parameter, if the section has it. */
bool reading_map(Reading *reading, const char *section, const char *name, size_t key);
void reading_map_span(Reading *reading, const char *section, KeySpan span);
void reading_map_clock(Reading *reading, const char *section, size_t key);

/* Reports the unmarked parameters of a section and its children. `fixed` is as in Plugin. */
void reading_audit(Reading *reading, const char *section, const char *fixed);

/* Lists a part as not modelled, or adds to what is said of it. */
void reading_report(Reading *reading, const char *part, const char *treated_as, const char *format,
                    ...) __attribute__((format(printf, 4, 5)));

/* The same for a whole object, by its class. */
void reading_report_object(Reading *reading, const char *section, const char *treated_as);

/* The plugin of an object's class, or false. Reading it sets its parameters but not the choice. */
bool reading_find_plugin(Reading *reading, const char *section, PluginKind kind, size_t *index);
void reading_plugin(Reading *reading, const char *section, const PluginKeys *keys, size_t index);
void reading_policy(Reading *reading, const char *section, const PluginKeys *keys);

/* The parts, each in a file of its own. */
void read_cpu(Reading *reading);
void read_units(Reading *reading);
void read_predictor(Reading *reading);
void read_caches(Reading *reading);
void read_ruby(Reading *reading);
void read_memory(Reading *reading);
