/* Why one design is faster than another: the difference, split among their parameters. */
#pragma once
#include "dse/runner.h"

/* Parameters that change together. A cache's size and ways do, if one without the other cannot be
 * built. */
typedef struct Change {
    size_t first_axis, axis_count;
    Metrics share; /* of the difference in each metric: its Shapley value */
} Change;

typedef struct Comparison {
    Design from, to;
    Space space; /* each axis has the value in `from`, then that in `to` */
    size_t change_count;
    Change changes[SPACE_MAX_AXES]; /* the greatest share of the CPI first, once run */
    uint64_t *coalitions;
    size_t coalition_count;
    Metrics before, after;
} Comparison;

/* `from` and `to` must be set, and the rest zero. The study's space is then `space`. */
bool comparison_plan(Comparison *comparison, Error *error);
bool comparison_run(Comparison *comparison, const Study *study, Runner *runner, Error *error);
void comparison_free(Comparison *comparison);

typedef enum ChangePart { CHANGE_KEYS, CHANGE_FROM, CHANGE_TO } ChangePart;

/* "rob_size", "32" or "128". */
Phrase change_phrase(const Comparison *comparison, const Change *change, ChangePart part);

/* "rob_size 32 to 128" */
Phrase change_describe(const Comparison *comparison, const Change *change);

/* A sentence on which design is faster, and by how much. */
Phrase comparison_verdict(const Comparison *comparison);

/* Rounded as it is shown, so that next to nothing is not "-0.00". */
double shown_share(const Metrics *share, Metric metric);
