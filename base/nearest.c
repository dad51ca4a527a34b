#include "base/nearest.h"

#include "base/util.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>

enum { MAX_WORD = 64, MIN_PART = 3 };

static bool same(char a, char b) {
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Insertions, deletions, substitutions and swaps of neighbours, ignoring case. */
static int edit_distance(const char *a, int a_length, const char *b, int b_length) {
    int cost[MAX_WORD + 1][MAX_WORD + 1] = {0};
    for (int i = 0; i <= a_length; i++)
        for (int j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            int best = MIN(cost[i - 1][j], cost[i][j - 1]) + 1;
            best = MIN(best, cost[i - 1][j - 1] + !same(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same(a[i - 1], b[j - 2]) && same(a[i - 2], b[j - 1]))
                best = MIN(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    return cost[a_length][b_length];
}

void nearest_offer(Nearest *nearest, const char *candidate) {
    const char *word = nearest->word;
    int typed = (int)strnlen(word, MAX_WORD + 1), known = (int)strnlen(candidate, MAX_WORD + 1);
    if (typed > MAX_WORD || known > MAX_WORD)
        return;
    int distance = edit_distance(word, typed, candidate, known);
    bool part = MIN(typed, known) >= MIN_PART &&
                (strcasestr(candidate, word) || strcasestr(word, candidate));
    if (!part && distance > (MAX(typed, known) + 1) / 3)
        return;
    if (!nearest->best || distance < nearest->distance) {
        nearest->best = candidate;
        nearest->distance = distance;
    }
}
