#include "features/behaviour/locality.h"

#include "base/util.h"
#include "uarch/design/design.h"

#include <stdlib.h>

enum { LINE_BITS = 19, PAGE_BITS = 14, LINES_TO_A_PAGE = 64 };
enum { STRIDE_BITS = 11, TRAIL_BITS = 9, SEQUEL_BITS = 12, FRESH_BITS = 10, SUCCESSOR_BITS = 16 };

typedef struct Stride {
    uint64_t pc, address;
    int64_t stride;
    uint32_t repeats;
} Stride;

/* The cold lines of one page. */
typedef struct Trail {
    uint64_t line;
    uint16_t steps; /* the last two, a byte each */
    uint8_t foreseen;
} Trail;

struct Locality {
    Reuse *lines, *pages;
    uint64_t accesses, last_line, last_cold;
    uint32_t succession;
    Stride strides[1 << STRIDE_BITS];
    Trail trails[1 << TRAIL_BITS];
    int8_t sequels[1 << SEQUEL_BITS]; /* the step that last followed two steps */
    struct {
        uint64_t line, when;
    } fresh[1 << FRESH_BITS];
    uint16_t successors[1 << SUCCESSOR_BITS];
};

Locality *locality_create(Error *error) {
    Locality *locality = allocate(1, sizeof *locality, error);
    if (locality && (locality->lines = reuse_create(LINE_BITS, error)) &&
        (locality->pages = reuse_create(PAGE_BITS, error)))
        return locality;
    locality_free(locality);
    return NULL;
}

void locality_free(Locality *locality) {
    if (!locality)
        return;
    reuse_free(locality->lines);
    reuse_free(locality->pages);
    free(locality);
}

static inline size_t slot(uint64_t key, int bits) {
    return key * 0x9e3779b97f4a7c15U >> (64 - bits);
}

static void pass_stride(Locality *locality, uint64_t pc, uint64_t address, int8_t *values) {
    Stride *entry = &locality->strides[slot(pc, STRIDE_BITS)];
    if (entry->pc != pc) {
        *entry = (Stride){.pc = pc, .address = address};
        return;
    }
    int64_t stride = (int64_t)(address - entry->address);
    *entry = (Stride){pc, address, stride, stride == entry->stride ? entry->repeats + 1 : 0};
    values[BEHAVIOUR_STRIDE] = signed_code(stride, 4);
    values[BEHAVIOUR_STRIDE_REPEATS] = octave_code(MIN(entry->repeats, 255), 12);
}

static void pass_trail(Locality *locality, uint64_t line, int8_t *values) {
    Trail *trail = &locality->trails[slot(line / LINES_TO_A_PAGE, TRAIL_BITS)];
    if (trail->line / LINES_TO_A_PAGE != line / LINES_TO_A_PAGE) {
        *trail = (Trail){.line = line};
        return;
    }
    int8_t step = (int8_t)(line - trail->line);
    int8_t *sequel = &locality->sequels[slot(trail->steps, SEQUEL_BITS)];
    *trail = (Trail){line, (uint16_t)(trail->steps << 8 | (uint8_t)step),
                     (uint8_t)(*sequel == step ? MIN(trail->foreseen + 1, 63) : 0)};
    *sequel = step;
    values[BEHAVIOUR_STEP_IN_PAGE] = signed_code(step, 16);
    values[BEHAVIOUR_STEP_FORESEEN] = octave_code(trail->foreseen, 16);
}

static void pass_cold_line(Locality *locality, uint64_t line, int8_t *values) {
    pass_trail(locality, line, values);
    values[BEHAVIOUR_BELOW] = reuse_code(reuse_peek(locality->lines, line - 1));
    values[BEHAVIOUR_ABOVE] = reuse_code(reuse_peek(locality->lines, line + 1));
    uint16_t *successor = &locality->successors[slot(locality->last_cold, SUCCESSOR_BITS)];
    uint16_t name = (uint16_t)slot(line, 16);
    locality->succession = *successor == name ? MIN(locality->succession + 1, 63) : 0;
    values[BEHAVIOUR_SUCCESSION] = octave_code(locality->succession, 16);
    *successor = name;
    locality->last_cold = line;
}

void locality_pass(Locality *locality, uint64_t pc, uint64_t address, int8_t values[BEHAVIOURS]) {
    uint64_t line = address / LINE_BYTES, page = line / LINES_TO_A_PAGE;
    uint32_t distance = reuse_touch(locality->lines, line);
    values[BEHAVIOUR_LINE_REUSE] = reuse_code(distance);
    values[BEHAVIOUR_PAGE_REUSE] = reuse_code(reuse_touch(locality->pages, page));
    values[BEHAVIOUR_LINE_STEP] = signed_code((int64_t)(line - locality->last_line), 6);
    values[BEHAVIOUR_PAGE_STEP] =
        signed_code((int64_t)(page - locality->last_line / LINES_TO_A_PAGE), 4);
    locality->last_line = line;
    pass_stride(locality, pc, address, values);

    size_t at = slot(line, FRESH_BITS);
    locality->accesses++;
    if (distance >= COLD_REUSE) {
        pass_cold_line(locality, line, values);
        locality->fresh[at].line = line;
        locality->fresh[at].when = locality->accesses;
    }
    uint64_t age = locality->accesses - locality->fresh[at].when;
    if (locality->fresh[at].line == line && age < 255)
        values[BEHAVIOUR_FRESHNESS] = (int8_t)(BEHAVIOUR_UNIT - octave_code(age, 8));
}

void locality_skip(Locality *locality, uint64_t line) {
    reuse_touch(locality->lines, line);
    reuse_touch(locality->pages, line / LINES_TO_A_PAGE);
    locality->accesses++;
}
