#include "uarch/memory/stack_depths.h"

#include "base/util.h"

#include <stdlib.h>

static int shape_sets(CacheShape shape) {
    return shape.size / LINE_BYTES / shape.assoc;
}

static size_t nearest_stack(const StackDepths *depths, int sets) {
    size_t best = 0;
    for (size_t i = 1; i < depths->count; i++)
        if (abs((int)depths->stacks[i].lines.sets - sets) <
            abs((int)depths->stacks[best].lines.sets - sets))
            best = i;
    return best;
}

bool stack_depths_add(StackDepths *depths, CacheShape shape, Error *error) {
    int sets = shape_sets(shape);
    DepthStack *stack = &depths->stacks[nearest_stack(depths, sets)];
    if ((int)stack->lines.sets != sets && depths->count < MAX_STACKS) {
        stack = &depths->stacks[depths->count++];
        stack->lines.sets = (uint32_t)sets;
        stack->least_ways = shape.assoc;
    }
    stack->least_ways = MIN(stack->least_ways, shape.assoc);
    if (shape.assoc <= stack->lines.assoc)
        return true;
    int lines = (int)stack->lines.sets * shape.assoc;
    cache_release(&stack->lines);
    free(stack->at_depth);
    stack->at_depth = allocate((size_t)shape.assoc + 1, sizeof *stack->at_depth, error);
    return stack->at_depth && cache_init(&stack->lines, lines, shape.assoc, error);
}

void stack_depths_free(StackDepths *depths) {
    for (size_t i = 0; i < depths->count; i++) {
        cache_release(&depths->stacks[i].lines);
        free(depths->stacks[i].at_depth);
    }
    *depths = (StackDepths){0};
}

bool stack_depths_access(StackDepths *depths, uint64_t line) {
    bool missed = false;
    for (DepthStack *stack = depths->stacks; stack < depths->stacks + depths->count; stack++) {
        uint64_t *set = cache_set(&stack->lines, line);
        int depth = cache_touch(&stack->lines, set, line);
        if (depth == CACHE_MISS) {
            cache_insert(&stack->lines, set, line, 0);
            depth = stack->lines.assoc;
        }
        stack->at_depth[depth]++;
        missed |= depth >= stack->least_ways;
    }
    return missed;
}

uint64_t stack_depths_misses(const StackDepths *depths, CacheShape shape) {
    const DepthStack *stack = &depths->stacks[nearest_stack(depths, shape_sets(shape))];
    uint64_t misses = 0;
    for (int depth = shape.assoc; depth <= stack->lines.assoc; depth++)
        misses += stack->at_depth[depth];
    return misses;
}
