/* The sections and "key=value" lines of gem5's config.ini. */
#pragma once
#include "base/error.h"

typedef struct IniEntry {
    const char *section, *key, *value;
    int line;
} IniEntry;

/* The entries are sorted by section and key. */
typedef struct Ini {
    char *text;
    IniEntry *entries;
    size_t count;
} Ini;

/* Messages begin with the line. Call ini_free even if this fails. */
bool ini_parse(const char *text, Ini *ini, Error *error);
void ini_free(Ini *ini);

/* Each gives NULL if there is none, as it does for a NULL section. */
const IniEntry *ini_entry(const Ini *ini, const char *section, const char *key);
const char *ini_value(const Ini *ini, const char *section, const char *key);
