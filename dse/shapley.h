/* Shapley values: each player's gain, averaged over the orders in which all could join. A coalition
 * is a mask of players. The shares always sum to the value of all less the value of none. */
#pragma once
#include "base/error.h"

#include <stdint.h>

/* With more players than the first, a fixed sample of orders stands for them all. */
enum { SHAPLEY_EXACT_PLAYERS = 10, SHAPLEY_MOST_PLAYERS = 32 };

/* The coalitions whose values are needed, ascending, for free(). */
uint64_t *shapley_coalitions(int players, size_t *count, Error *error);

/* values[i] is that of coalitions[i]. */
void shapley_shares(int players, const uint64_t *coalitions, const double *values, size_t count,
                    double *shares);
