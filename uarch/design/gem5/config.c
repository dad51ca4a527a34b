#include "uarch/design/gem5_config.h"

#include "base/text.h"
#include "uarch/design/gem5/reading.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static Isa find_isa(const Ini *ini, const char *cpu) {
    const char *list = ini_value(ini, cpu, "isa");
    IniWord first;
    const char *type = ini_next_word(&list, &first) ? ini_value(ini, first.text, "type") : NULL;
    if (type && !strncmp(type, "X86", strlen("X86")))
        return ISA_X86_64;
    return type && !strncmp(type, "Riscv", strlen("Riscv")) ? ISA_RISCV64 : ISA_AARCH64;
}

/* The file does not name its release, but the predictor's objects changed with its behaviour. */
static void read_release(Reading *reading) {
    const Ini *ini = &reading->ini;
    const char *cpu = reading->system.cpu;
    const char *unit = ini_value(ini, cpu, "branchPred");
    if (ini_value(ini, unit, "conditionalBranchPred") || ini_value(ini, cpu, "instQueues") ||
        ini_value(ini, unit, "takenOnlyHistory"))
        reading_put(reading, key_table()->gem5, 25);
    if (ini_value(ini, unit, "BTBEntries"))
        reading_report(reading, "root", "gem5 24.0", "a gem5 older than 23.1");
    if (reading_number(reading, "root", "full_system", 0))
        reading_report(reading, "root", "one program alone", "an operating system");
}

static void read_system(Reading *reading) {
    const Gem5System *system = &reading->system;
    reading->isa = find_isa(&reading->ini, system->cpu);
    reading_map_clock(reading, system->cpu, MACHINE_KEY(clock));
    reading_map(reading, ini_value(&reading->ini, system->cpu, "system"), "cache_line_size",
                MACHINE_KEY(line_size));
    read_release(reading);
    if (system->data.hops[system->data.count - 1].kind == HOP_RUBY)
        read_ruby(reading);
    else
        read_caches(reading);
    read_cpu(reading);
    read_memory(reading);
    /* A model that is fine-tuned for what tao lacks belongs to this system alone. */
    if (reading->design.unmodelled_count)
        snprintf(reading->design.extra, sizeof reading->design.extra, "{unmodelled: x%012llx}",
                 (unsigned long long)reading->unmodelled_hash >> 16);
}

static bool read_design(Reading *reading, const char *text, Error *error) {
    reading->design = design_default();
    memset(reading->design.name, 0, sizeof reading->design.name);
    reading->stale = true;
    if (!ini_parse(text, &reading->ini, error) ||
        !gem5_system_find(&reading->ini, &reading->system, error))
        return false;
    read_system(reading);
    if (reading->failed)
        *error = reading->error;
    return !reading->failed && design_check(&reading->design, error);
}

bool gem5_config_read(const char *text, const char *origin, Design *design, const Notes *notes,
                      Error *error) {
    Reading *reading = allocate(1, sizeof *reading, error);
    if (!reading)
        return false;
    bool ok = read_design(reading, text, error);
    if (ok) {
        *design = reading->design;
        design_note_unmodelled(design, origin, notes);
    } else {
        error_prefix(error, "%s", origin);
    }
    ini_free(&reading->ini);
    free(reading);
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
    char *text = text_read_file(path, GEM5_CONFIG_MAX_BYTES, &error);
    Ini ini = {0};
    uint64_t period = 0;
    if (text && gem5_config_recognise(text) && ini_parse(text, &ini, &error))
        period = gem5_period(&ini, gem5_first_with(&ini, "numROBEntries"));
    ini_free(&ini);
    free(text);
    return period;
}
