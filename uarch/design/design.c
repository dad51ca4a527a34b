/* What a design holds, key by key. */
#include "uarch/design/design.h"

#include <string.h>

enum { KIB = 1 << 10, MIB = 1 << 20 };

Design design_default(void) {
    Design design = {
        .name = "C",
        .fetch_width = 4,
        .rob_size = 128,
        .branch_predictor = PREDICTOR_TOURNAMENT,
        .l1d = {64 * KIB, 8},
        .l1i = {32 * KIB, 8},
        .l2 = {4 * MIB, 8},
        .dtlb = {0, 4},
        .itlb = {0, 4},
    };
#define X(name, kind, value, ...) design.core.name = (value);
    CORE_PARAMETERS(X)
#undef X
    return design;
}

/* Where a further key is, or belongs. */
static int32_t place_of(const Design *design, size_t index) {
    int32_t low = 0;
    int32_t high = design->given_count;
    while (low < high) {
        int32_t middle = (low + high) / 2;
        if ((size_t)design->given[middle].key < index)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool is_at(const Design *design, int32_t place, size_t index) {
    return place < design->given_count && (size_t)design->given[place].key == index;
}

bool design_gives_any(const Design *design, size_t first, size_t end) {
    return place_of(design, first) < place_of(design, end);
}

/* The basic keys' values lie in a row. */
static size_t basic_offset(size_t index) {
    _Static_assert(offsetof(Design, given_count) - offsetof(Design, fetch_width) ==
                       BASIC_KEYS * sizeof(int32_t),
                   "no gaps");
    return offsetof(Design, fetch_width) + index * sizeof(int32_t);
}

int32_t design_get(const Design *design, size_t index) {
    if (index >= BASIC_KEYS) {
        int32_t place = place_of(design, index);
        return is_at(design, place, index) ? design->given[place].value : KEY_UNSET;
    }
    int32_t value;
    memcpy(&value, (const char *)design + basic_offset(index), sizeof value);
    return value;
}

void design_put(Design *design, size_t index, int32_t value) {
    if (index < BASIC_KEYS) {
        memcpy((char *)design + basic_offset(index), &value, sizeof value);
        return;
    }
    int32_t place = place_of(design, index);
    KeyValue *at = &design->given[place];
    bool present = is_at(design, place, index);
    if (present && value != KEY_UNSET) {
        at->value = value;
    } else if (present) {
        memmove(at, at + 1, (size_t)(--design->given_count - place) * sizeof *at);
        design->given[design->given_count] = (KeyValue){0};
    } else if (value != KEY_UNSET && design->given_count <= MAX_GIVEN_KEYS) {
        memmove(at + 1, at, (size_t)(design->given_count++ - place) * sizeof *at);
        *at = (KeyValue){(int32_t)index, value};
    }
}

bool design_equal(const Design *a, const Design *b) {
    for (size_t i = 0; i < BASIC_KEYS; i++)
        if (design_get(a, i) != design_get(b, i))
            return false;
    return a->given_count == b->given_count &&
           !memcmp(a->given, b->given, (size_t)a->given_count * sizeof *a->given) &&
           !strcmp(a->extra, b->extra);
}

void design_note_unmodelled(const Design *design, const char *origin, const Notes *notes) {
    enum { LINES = 3 };
    int32_t count = design->unmodelled_count;
    int32_t whole = count > LINES ? LINES - 1 : count;
    for (const Unmodelled *entry = design->unmodelled; entry < design->unmodelled + whole; entry++)
        note(notes, "%s: %s: not modelled: %s; treated as %s", origin, entry->part, entry->what,
             entry->treated_as);
    if (count > whole)
        note(notes, "%s: %d more parts are not modelled; `tao info` lists them", origin,
             count - whole);
}

static int32_t stored_value(CoreParameterKind kind, int32_t value, const char *yaml,
                            const char *key) {
    return kind == CORE_SWITCH && !strstr(yaml, key) ? 0 : value;
}

void core_table_turn_off_unnamed(CoreTable *table, const char *yaml) {
#define X(name, kind, ...) table->name = stored_value(kind, table->name, yaml, " " #name ":");
    CORE_PARAMETERS(X)
#undef X
}
