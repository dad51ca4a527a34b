#include "dse/shapley.h"

#include "base/random.h"

#include <stdlib.h>

enum { SAMPLED_ORDERS = 48 };

/* Each odd order is the one before reversed, which makes the effects of pairs exact. */
static void sampled_order(int players, int number, int order[SHAPLEY_MOST_PLAYERS]) {
    Random random = {(uint64_t)(number / 2)};
    int shuffled[SHAPLEY_MOST_PLAYERS] = {0};
    for (int i = 0; i < players; i++) {
        uint64_t place = random_below(&random, (uint64_t)i + 1);
        shuffled[i] = shuffled[place];
        shuffled[place] = i;
    }
    for (int i = 0; i < players; i++)
        order[i] = shuffled[number % 2 ? players - 1 - i : i];
}

static int ascending(const void *a, const void *b) {
    uint64_t first = *(const uint64_t *)a;
    uint64_t second = *(const uint64_t *)b;
    return (first > second) - (first < second);
}

uint64_t *shapley_coalitions(int players, size_t *count, Error *error) {
    bool exact = players <= SHAPLEY_EXACT_PLAYERS;
    size_t listed = exact ? (size_t)1 << players : (size_t)players * SAMPLED_ORDERS + 1;
    uint64_t *coalitions = allocate(listed, sizeof *coalitions, error);
    if (!coalitions)
        return NULL;
    for (size_t i = 0; exact && i < listed; i++)
        coalitions[i] = i;
    for (int number = 0, next = 1; !exact && number < SAMPLED_ORDERS; number++) {
        int order[SHAPLEY_MOST_PLAYERS];
        sampled_order(players, number, order);
        uint64_t joined = 0;
        for (int i = 0; i < players; i++)
            coalitions[next++] = joined |= (uint64_t)1 << order[i];
    }
    qsort(coalitions, listed, sizeof *coalitions, ascending);
    *count = 1;
    for (size_t i = 1; i < listed; i++)
        if (coalitions[i] != coalitions[*count - 1])
            coalitions[(*count)++] = coalitions[i];
    return coalitions;
}

/* The chance that exactly one given set of `size` players comes before another given player. */
static double chance_before(int players, int size) {
    double chance = 1.0 / players;
    for (int i = 1; i <= size; i++)
        chance *= (double)i / (players - i);
    return chance;
}

static void exact_shares(int players, const double *values, double *shares) {
    for (uint64_t before = 0; before < (uint64_t)1 << players; before++)
        for (int player = 0; player < players; player++)
            if (!(before >> player & 1))
                shares[player] += chance_before(players, __builtin_popcountll(before)) *
                                  (values[before | (uint64_t)1 << player] - values[before]);
}

void shapley_shares(int players, const uint64_t *coalitions, const double *values, size_t count,
                    double *shares) {
    for (int player = 0; player < players; player++)
        shares[player] = 0;
    if (players <= SHAPLEY_EXACT_PLAYERS) {
        exact_shares(players, values, shares);
        return;
    }
    for (int number = 0; number < SAMPLED_ORDERS; number++) {
        int order[SHAPLEY_MOST_PLAYERS];
        sampled_order(players, number, order);
        uint64_t joined = 0;
        double before = values[0];
        for (int i = 0; i < players; i++) {
            joined |= (uint64_t)1 << order[i];
            const uint64_t *found = bsearch(&joined, coalitions, count, sizeof joined, ascending);
            shares[order[i]] += (values[found - coalitions] - before) / SAMPLED_ORDERS;
            before = values[found - coalitions];
        }
    }
}
