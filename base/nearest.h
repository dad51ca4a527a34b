/* "Did you mean": start with `Nearest nearest = {.word = typed}`, offer each known word, then read
 * `best`, which stays NULL if none is close. */
#pragma once

typedef struct Nearest {
    const char *word;
    const char *best; /* one of the offered pointers, not a copy */
    int distance;
} Nearest;

void nearest_offer(Nearest *nearest, const char *candidate);
