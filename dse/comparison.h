/* Why one design is faster than another: the difference, split among their parameters. */
#pragma once
#include "dse/study/runner.h"

/* Parameters that change together. A cache's size and ways do, if one without the other cannot be
 * built. So do all those of one part of the machine, if too many differ to tell them apart. */
typedef struct Change {
    const char *part; /* NULL unless it is a whole part */
    size_t first_key, key_count;
    Metrics share; /* of the difference in each metric: its Shapley value */
} Change;

typedef struct Comparison {
    Design from, to;
    size_t key_count;
    size_t keys[BASIC_KEYS + 2 * MAX_GIVEN_KEYS]; /* that differ, change by change */
    size_t change_count;
    Change changes[SPACE_MAX_AXES]; /* the greatest share of the CPI first, once run */
    uint64_t *coalitions;
    size_t coalition_count;
    /* The study's designs: on the timestamp core a space, which can share samples, whose axes have
     * the value in `from`, then that in `to`; otherwise a list with one for each coalition. */
    Space space;
    Design *designs;
    Metrics before, after;
} Comparison;

/* `from` and `to` must be set, and the rest zero. */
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
