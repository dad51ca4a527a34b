/* The parts of a gem5 system that the first release looked at. */
#pragma once
#include "uarch/design/gem5/ini.h"

typedef enum SystemPart {
    PART_ROOT,
    PART_SYSTEM,
    PART_CPU,
    PART_PREDICTOR,
    PART_BTB,
    PART_RAS,
    PART_INDIRECT,
    PART_L1D,
    PART_L1I,
    PART_L2,
    PART_L3,
    PART_CONTROLLER,
    PART_DRAM,
    PART_COUNT
} SystemPart;

typedef struct FirstSystem {
    Ini ini;
    const char *sections[PART_COUNT]; /* NULL for a part that it lacks */
    int o3_cpus, memory_channels;
    uint64_t period; /* the CPU's ticks a cycle; 0 if unknown */
} FirstSystem;

/* Needs an O3 CPU with two L1 caches. Call ini_free(&system->ini) even if this fails. */
bool first_system_read(const char *text, FirstSystem *system, Error *error);
