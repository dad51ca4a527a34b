/* The sections and "key=value" lines of gem5's config.ini. */
#pragma once
#include "base/error.h"

#include <stdint.h>

typedef struct IniEntry {
    const char *section, *key, *value;
    int line, section_line;
    bool used; /* for the caller to mark */
} IniEntry;

/* The entries are sorted by section and key. Of a repeated section, the first counts. */
typedef struct Ini {
    char *text;
    IniEntry *entries;
    size_t count;
} Ini;

/* Messages begin with the line. Call ini_free even if this fails. */
bool ini_parse(const char *text, Ini *ini, Error *error);
void ini_free(Ini *ini);

/* Each gives NULL if there is none, as it does for a NULL section. */
IniEntry *ini_entry(const Ini *ini, const char *section, const char *key);
const char *ini_value(const Ini *ini, const char *section, const char *key);
IniEntry *ini_first(const Ini *ini, const char *section);
IniEntry *ini_next(const Ini *ini, IniEntry *entry);

/* A whole number, or `otherwise`. Of a list, the first. */
uint64_t ini_number(const Ini *ini, const char *section, const char *key, uint64_t otherwise);

/* Takes the next word of a list such as "system.a system.b". False at its end, or for NULL. */
typedef struct IniWord {
    char text[256];
} IniWord;

bool ini_next_word(const char **list, IniWord *word);

/* The section of that name, as a pointer that is the same for one section. */
const char *ini_section(const Ini *ini, const char *name);
