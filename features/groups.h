/* Feature masks as text. */
#pragma once
#include "base/error.h"

/* "all", "agnostic", "paper", or groups such as "opcode,registers". "no-GROUP" takes one away: from
 * all of them, if it comes first. */
bool feature_groups_parse(const char *text, unsigned *features, Error *error);

typedef struct GroupNames {
    char text[128];
} GroupNames;

GroupNames feature_groups_format(unsigned features);
