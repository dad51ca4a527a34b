/* A design space: every combination of some parameters' values, on top of a base design. */
#pragma once
#include "base/random.h"
#include "uarch/design/design.h"

enum { SPACE_MAX_AXES = 32, SPACE_MAX_VALUES = 64 };

typedef struct SpaceAxis {
    size_t key; /* for design_key, design_get and design_put */
    size_t count;
    int32_t values[SPACE_MAX_VALUES]; /* distinct, in the order given */
} SpaceAxis;

/* Plain data. With no axes it holds the base alone: `Space space = {.base = design};` */
typedef struct Space {
    Design base;
    size_t axis_count;
    SpaceAxis axes[SPACE_MAX_AXES];
} Space;

/* A space file is a design file in which any value may be a list. What it names replaces what
 * `space` had: single values go into the base, and lists become axes. `path` may also be the name
 * of a shipped space, such as "space". */
bool space_load(const char *path, Space *space, Error *error);
bool space_parse(const char *yaml, const char *origin, Space *space, Error *error);

/* Adds the axis "KEY=V1,V2...", in place of any that the key has. */
bool space_vary(Space *space, const char *assignment, Error *error);

/* What those are made of: an axis's next value, the axis, and one value in place of any axis. */
bool space_axis_add(SpaceAxis *axis, const char *text, Error *error);
bool space_add_axis(Space *space, const SpaceAxis *axis, Error *error);
bool space_fix(Space *space, size_t key, int32_t value, Error *error);

/* Warns of an axis such as l3.latency where no design has an L3. */
void space_note_idle_axes(const Space *space, const Notes *notes);

/* If any design may need the cycle-level core, all get it, so that results do not jump between
 * cores. The functions above do this; call it after making axes by hand. */
void space_settle_core(Space *space);

/* At most 2^53. */
uint64_t space_size(const Space *space);

/* The design at `index`, with no name; the last axis changes fastest. A combination may be
 * impossible: ask design_check. */
Design space_design(const Space *space, uint64_t index);

/* Between an index and a position on each axis. */
void space_positions(const Space *space, uint64_t index, size_t positions[SPACE_MAX_AXES]);
uint64_t space_index(const Space *space, const size_t positions[SPACE_MAX_AXES]);

/* Draws up to `most` distinct indices of designs that can be built, and returns how many. */
size_t space_sample(const Space *space, Random *random, uint64_t *indices, size_t most);
