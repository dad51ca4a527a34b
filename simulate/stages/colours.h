/* Where a way of the L1I is larger than a page, the frames of the code's pages decide which lines
 * conflict. A trace does not say what they were, so this counts the misses under several guesses.
 */
#pragma once
#include "functrace/record.h"
#include "uarch/design/design.h"

enum { COLOURINGS = 12 };

/* Adds each colouring's misses, from a cold cache. Adds none if the frames cannot matter. */
void colours_count_misses(CacheShape l1i, const Row *rows, size_t count, double weight,
                          double misses[COLOURINGS]);

/* From the luckiest to the unluckiest: two more draws differ by less, about nine times in ten. */
double colours_spread(const double misses[COLOURINGS]);
