#include "features/groups.h"

#include "base/util.h"
#include "features/features.h"

#include <stdio.h>
#include <string.h>

static const struct {
    const char *name;
    unsigned mask;
} GROUPS[] = {
    {"opcode", FEATURE_OPCODE},
    {"registers", FEATURE_REGISTERS},
    {"branch-history", FEATURE_BRANCH_HISTORY},
    {"access-distance", FEATURE_ACCESS_DISTANCE},
    {"dependences", FEATURE_DEPENDENCES},
    {"design-context", FEATURE_DESIGN_CONTEXT},
    {"behaviour", FEATURE_BEHAVIOUR},
    {"dataflow", FEATURE_DATAFLOW},
    {"paper", FEATURES_PAPER},
    {"agnostic", FEATURES_AGNOSTIC},
    {"all", FEATURES_ALL},
};

static unsigned mask_of(const char *name, size_t length) {
    for (size_t i = 0; i < COUNT_OF(GROUPS); i++)
        if (strlen(GROUPS[i].name) == length && !strncmp(GROUPS[i].name, name, length))
            return GROUPS[i].mask;
    return 0;
}

bool feature_groups_parse(const char *text, unsigned *features, Error *error) {
    unsigned chosen = strncmp(text, "no-", 3) != 0 ? 0 : FEATURES_ALL;
    do {
        bool removes = !strncmp(text, "no-", 3);
        text += removes ? 3 : 0;
        size_t length = strcspn(text, ",");
        unsigned mask = mask_of(text, length);
        if (!mask)
            return FAIL(error,
                        "'%.*s' is not a group of features; use all, agnostic, paper or some of %s",
                        (int)MIN(length, 64), text,
                        feature_groups_format(FEATURES_ALL | FEATURES_OBSERVED).text);
        chosen = removes ? chosen & ~mask : chosen | mask;
        text += length;
    } while (*text++);
    if (!chosen)
        return FAIL(error, "no group of features is left");
    *features = chosen;
    return true;
}

GroupNames feature_groups_format(unsigned features) {
    GroupNames names = {""};
    int length = 0;
    for (size_t i = 0; GROUPS[i].mask != FEATURES_PAPER; i++)
        if (features & GROUPS[i].mask)
            length += snprintf(names.text + length, sizeof names.text - (size_t)length, "%s%s",
                               length ? "," : "", GROUPS[i].name);
    return names;
}
