/* The designs that no other beats in both cost and CPI. */
#pragma once
#include <stddef.h>
#include <stdint.h>

typedef struct Candidate {
    uint64_t cost;
    double cpi;
    uint64_t design;
} Candidate;

/* Moves the front to the start of the array, cheapest first, and returns its length. Each member
 * lowers the CPI of the one before by more than the share `gain`. The rest is left in any order. */
size_t pareto_front(Candidate *candidates, size_t count, double gain);
