/* Finds the parts of a system in gem5's config.ini by how they are wired, whatever their names. */
#pragma once
#include "uarch/design/ini.h"

#include <stdint.h>

typedef enum SystemPart {
    GEM5_ROOT,
    GEM5_SYSTEM,
    GEM5_CPU,
    GEM5_PREDICTOR,
    GEM5_BTB,
    GEM5_RAS,
    GEM5_INDIRECT,
    GEM5_L1D,
    GEM5_L1I,
    GEM5_L2,
    GEM5_L3,
    GEM5_CONTROLLER,
    GEM5_DRAM,
    GEM5_PARTS
} SystemPart;

typedef struct Gem5System {
    Ini ini;
    const char *sections[GEM5_PARTS]; /* NULL for a part that it lacks */
    int o3_cpus, memory_channels;
    uint64_t period; /* the CPU's ticks a cycle; 0 if unknown */
} Gem5System;

/* Needs an O3 CPU with two L1 caches. Call ini_free(&system->ini) even if this fails. */
bool gem5_system_read(const char *text, Gem5System *system, Error *error);

/* A whole number, or `otherwise`. Of a list, the first. */
uint64_t gem5_number(const Ini *ini, const char *section, const char *key, uint64_t otherwise);
