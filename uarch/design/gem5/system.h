/* Finds the parts of a system in gem5's config.ini by how they are wired, whatever their names. */
#pragma once
#include "uarch/design/gem5/ini.h"

enum { MOST_HOPS = 24 };

typedef enum HopKind { HOP_CACHE, HOP_MEMORY, HOP_CROSSBAR, HOP_RUBY, HOP_OTHER } HopKind;

/* An object on the way from a port of the CPU to memory. */
typedef struct Hop {
    const char *section;
    HopKind kind;
    int peers; /* objects of its kind, itself included, that the hop before feeds */
} Hop;

typedef struct Route {
    int count;
    Hop hops[MOST_HOPS];
} Route;

typedef struct Gem5System {
    const char *cpu; /* the first O3 CPU */
    int cores;
    Route code, data;
} Gem5System;

/* Needs an O3 CPU. */
bool gem5_system_find(const Ini *ini, Gem5System *system, Error *error);

/* Ticks in a cycle of an object's clock; 0 if unknown. */
uint64_t gem5_period(const Ini *ini, const char *object);

/* The first section, in the file's order, that has this key. */
const char *gem5_first_with(const Ini *ini, const char *key);
