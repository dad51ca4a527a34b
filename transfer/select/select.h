/* Chooses the two designs to pretrain on: those whose performance differs most. */
#pragma once
#include "transfer/select/metrics.h"

typedef enum SelectBy { SELECT_MAHALANOBIS, SELECT_EUCLIDEAN, SELECT_RANDOM, SELECT_WAYS } SelectBy;

typedef struct Selection {
    size_t first, second; /* first < second */
    double mahalanobis, euclidean;
    /* Of the sample covariance. Below SELECT_COLUMNS it is singular, and `dropped` marks the
     * metrics that are constant or follow from those before them. */
    int rank;
    bool dropped[SELECT_COLUMNS];
    bool equidistant; /* so few designs that all Mahalanobis distances are equal */
} Selection;

/* Takes two designs or more. Of pairs equally far apart, the one farthest in standard deviations
 * wins. `seed` matters to SELECT_RANDOM only. */
bool select_designs(const DesignRates *designs, size_t count, SelectBy by, uint64_t seed,
                    Selection *selection, Error *error);
