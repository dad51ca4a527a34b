/* Finds a parameter by its key, or the key that was probably meant. */
#include "uarch/design/design.h"

#include "base/nearest.h"
#include "base/util.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST_KEY = 80 };

/* Other words for a key, which spelling alone would not lead to. */
static void replace_synonym(char *key) {
    static const char *const synonyms[][2] = {
        {"ways", "assoc"},
        {"associativity", "assoc"},
        {"capacity", "size"},
        {"rob", "rob_size"},
        {"numrobentries", "rob_size"},
        {"bp", "branch_predictor"},
        {"predictor", "branch_predictor"},
        {"branchpred", "branch_predictor"},
    };
    char *dot = strrchr(key, '.');
    char *word = dot ? dot + 1 : key;
    for (size_t i = 0; i < COUNT_OF(synonyms); i++) {
        size_t size = strlen(synonyms[i][1]) + 1;
        if (strcmp(word, synonyms[i][0]) == 0 && (size_t)(word - key) + size <= LONGEST_KEY)
            memcpy(word, synonyms[i][1], size);
    }
}

/* NULL if none is close. A key of the core table may have lost its section. */
static const char *nearest_key(const char *key) {
    static const size_t section = sizeof "core." - 1;
    Nearest nearest = {.word = key};
    for (size_t i = 0; i < design_key_count(); i++)
        nearest_offer(&nearest, design_key(i));
    nearest_offer(&nearest, "name");
    nearest_offer(&nearest, "extra");
    for (size_t i = FIRST_CORE_KEY; i < BASIC_KEYS; i++)
        nearest_offer(&nearest, design_key(i) + section);
    for (size_t i = FIRST_CORE_KEY; i < BASIC_KEYS; i++)
        if (nearest.best == design_key(i) + section)
            return design_key(i);
    return nearest.best;
}

static void spell_plainly(const char *key, char plain[LONGEST_KEY + 1]) {
    size_t i = 0;
    for (; key[i] && i < LONGEST_KEY; i++)
        plain[i] = (char)(key[i] == '-' ? '_' : tolower((unsigned char)key[i]));
    plain[i] = 0;
}

bool design_has_key(const char *key, size_t *index) {
    char plain[LONGEST_KEY + 1];
    spell_plainly(key, plain);
    for (size_t i = 0; i < BASIC_KEYS || i < design_key_count(); i++)
        if (strcmp(plain, design_key(i)) == 0) {
            *index = i;
            return true;
        }
    return false;
}

bool design_find_key(const char *key, size_t *index, Error *error) {
    if (design_has_key(key, index))
        return true;
    if (strchr(key, ':'))
        return FAIL(error, "unknown key '%.80s'; put a space after the colon", key);
    char plain[LONGEST_KEY + 1];
    spell_plainly(key, plain);
    replace_synonym(plain);
    const char *nearest = nearest_key(plain);
    if (nearest)
        return FAIL(error, "unknown key '%.80s'; did you mean '%s'?", key, nearest);
    return FAIL(error,
                "unknown key '%.80s'; `tao info C` shows a design's keys, and hardware that tao "
                "does not model goes under extra:",
                key);
}
