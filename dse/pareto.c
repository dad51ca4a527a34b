#include "dse/pareto.h"

#include <stdlib.h>

static int by_cost(const void *a, const void *b) {
    const Candidate *first = a;
    const Candidate *second = b;
    if (first->cost != second->cost)
        return first->cost < second->cost ? -1 : 1;
    if (first->cpi != second->cpi)
        return first->cpi < second->cpi ? -1 : 1;
    return (first->design > second->design) - (first->design < second->design);
}

size_t pareto_front(Candidate *candidates, size_t count, double gain) {
    qsort(candidates, count, sizeof *candidates, by_cost);
    size_t length = 0;
    for (size_t i = 0; i < count; i++) {
        Candidate candidate = candidates[i];
        if (length && candidate.cpi >= candidates[length - 1].cpi * (1 - gain))
            continue;
        candidates[i] = candidates[length];
        candidates[length++] = candidate;
    }
    return length;
}
