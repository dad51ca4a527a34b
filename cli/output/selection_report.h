/* The pair that `tao select` chose, for people and for scripts. */
#pragma once
#include "transfer/select/select.h"

typedef struct Candidates {
    size_t count;
    DesignRates *metrics;
    Design *designs; /* NULL if the metrics came from a file */
} Candidates;

void selection_report(const Candidates *candidates, const Selection *selection, SelectBy by,
                      bool as_json);
