#include "uarch/design/space.h"

#include "base/blanks.h"

#include <stdlib.h>
#include <string.h>

static const double max_designs = 0x1p53;

static void remove_axis(Space *space, size_t key) {
    size_t kept = 0;
    for (size_t i = 0; i < space->axis_count; i++)
        if (space->axes[i].key != key)
            space->axes[kept++] = space->axes[i];
    space->axis_count = kept;
}

bool space_axis_add(SpaceAxis *axis, const char *text, Error *error) {
    int32_t value;
    if (!design_parse_value(axis->key, text, &value, error))
        return false;
    for (size_t i = 0; i < axis->count; i++)
        if (axis->values[i] == value)
            return true;
    if (axis->count == SPACE_MAX_VALUES)
        return FAIL(error, "%s has too many values (at most %d)", design_key(axis->key),
                    SPACE_MAX_VALUES);
    axis->values[axis->count++] = value;
    return true;
}

static bool needs_cycle_core(const SpaceAxis *axis) {
    KeyRange range = design_key_range(axis->key);
    bool needs = axis->key >= BASIC_KEYS;
    for (size_t i = 0; i < axis->count; i++)
        needs |= axis->values[i] < range.least || axis->values[i] > range.most;
    return needs;
}

void space_settle_core(Space *space) {
    for (size_t i = 0; i < space->axis_count; i++)
        if (needs_cycle_core(&space->axes[i]))
            design_choose_cycle_core(&space->base);
}

bool space_add_axis(Space *space, const SpaceAxis *axis, Error *error) {
    if (axis->count == 0)
        return FAIL(error, "%s has no values", design_key(axis->key));
    if (!design_uncover(&space->base, axis->key, error))
        return false;
    remove_axis(space, axis->key);
    if (space->axis_count == SPACE_MAX_AXES)
        return FAIL(error, "too many parameters vary (at most %d)", SPACE_MAX_AXES);
    if ((double)space_size(space) * (double)axis->count > max_designs)
        return FAIL(error, "too many designs (at most 2^53)");
    space->axes[space->axis_count++] = *axis;
    space_settle_core(space);
    return true;
}

bool space_fix(Space *space, size_t key, int32_t value, Error *error) {
    if (!design_uncover(&space->base, key, error))
        return false;
    remove_axis(space, key);
    design_put(&space->base, key, value);
    space_settle_core(space);
    return true;
}

/* A key's part may come from another axis, as an L3 does from l3.size. */
static bool is_idle(const Space *space, const SpaceAxis *axis) {
    Design design = space->base;
    design_put(&design, axis->key, axis->values[0]);
    for (const SpaceAxis *other = space->axes; other < space->axes + space->axis_count; other++)
        for (size_t i = 0; i < other->count; i++) {
            design_put(&design, other->key, other->values[i]);
            if (design_value(&design, axis->key) != KEY_UNSET)
                return false;
        }
    return true;
}

void space_note_idle_axes(const Space *space, const Notes *notes) {
    for (const SpaceAxis *axis = space->axes; axis < space->axes + space->axis_count; axis++)
        if (is_idle(space, axis))
            note(notes, "%s has no effect, since these designs lack its part",
                 design_key(axis->key));
}

static bool take_assignment(Space *space, char *assignment, Error *error) {
    char *values = strchr(assignment, '=');
    if (!values)
        return FAIL(error, "'%.80s' is not KEY=V1,V2, such as l1d.size=16KiB,32KiB", assignment);
    *values++ = 0;
    SpaceAxis axis = {0};
    if (!design_find_key(trim_blanks(assignment), &axis.key, error))
        return false;
    while (values)
        if (!space_axis_add(&axis, trim_blanks(strsep(&values, ",")), error))
            return false;
    return space_add_axis(space, &axis, error);
}

bool space_vary(Space *space, const char *assignment, Error *error) {
    char *copy = strdup(assignment);
    bool ok = copy ? take_assignment(space, copy, error) : FAIL(error, "out of memory");
    free(copy);
    return ok;
}

uint64_t space_size(const Space *space) {
    uint64_t size = 1;
    for (size_t i = 0; i < space->axis_count; i++)
        size *= space->axes[i].count;
    return size;
}

void space_positions(const Space *space, uint64_t index, size_t positions[SPACE_MAX_AXES]) {
    for (size_t i = space->axis_count; i-- > 0;) {
        positions[i] = index % space->axes[i].count;
        index /= space->axes[i].count;
    }
}

uint64_t space_index(const Space *space, const size_t positions[SPACE_MAX_AXES]) {
    uint64_t index = 0;
    for (size_t i = 0; i < space->axis_count; i++)
        index = index * space->axes[i].count + positions[i];
    return index;
}

Design space_design(const Space *space, uint64_t index) {
    Design design = space->base;
    memset(design.name, 0, sizeof design.name);
    size_t positions[SPACE_MAX_AXES] = {0};
    space_positions(space, index, positions);
    for (size_t i = 0; i < space->axis_count; i++)
        design_put(&design, space->axes[i].key, space->axes[i].values[positions[i]]);
    return design;
}

/* A seeded shuffle of the numbers of 2 * half_bits bits. A Feistel network needs no table. */
static uint64_t shuffled(uint64_t number, int half_bits, uint64_t seed) {
    uint64_t mask = ((uint64_t)1 << half_bits) - 1;
    uint64_t left = number >> half_bits;
    uint64_t right = number & mask;
    for (uint64_t round = 0; round < 8; round++) {
        uint64_t mixed = left ^ (hash_mix(seed + (right << 3) + round) & mask);
        left = right;
        right = mixed;
    }
    return left << half_bits | right;
}

size_t space_sample(const Space *space, Random *random, uint64_t *indices, size_t most) {
    uint64_t size = space_size(space);
    int half_bits = 2;
    while (size > (uint64_t)1 << 2 * half_bits)
        half_bits++;
    /* A vast space with hardly a possible design is given up on. */
    uint64_t tries = (1U << 20) + 64 * (uint64_t)most;
    uint64_t seed = random_next(random);
    size_t count = 0;
    for (uint64_t i = 0; count < most && i < tries && i >> 2 * half_bits == 0; i++) {
        uint64_t index = shuffled(i, half_bits, seed);
        if (index >= size)
            continue;
        Design design = space_design(space, index);
        Error unused;
        if (design_check(&design, &unused))
            indices[count++] = index;
    }
    return count;
}
