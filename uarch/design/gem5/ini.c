#include "uarch/design/gem5/ini.h"

#include "base/blanks.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static int by_place(const void *left, const void *right) {
    const IniEntry *a = left;
    const IniEntry *b = right;
    int order = strcmp(a->section, b->section);
    return order ? order : strcasecmp(a->key, b->key);
}

static int by_place_and_line(const void *left, const void *right) {
    int order = by_place(left, right);
    return order ? order : ((const IniEntry *)left)->line - ((const IniEntry *)right)->line;
}

/* Without the blanks or the quotes around it. */
static char *bare(char *text) {
    text = trim_blanks(text);
    size_t length = strlen(text);
    if (length < 2 || *text != '"' || text[length - 1] != '"')
        return text;
    text[length - 1] = 0;
    return text + 1;
}

static bool parse_lines(Ini *ini, Error *error) {
    const char *section = NULL;
    int section_line = 0;
    char *rest = ini->text;
    for (int number = 1; rest; number++) {
        char *line = bare(strsep(&rest, "\n"));
        char *end = strchr(line, *line == '[' ? ']' : '=');
        if (!*line || *line == '#' || *line == ';')
            continue;
        if (!end || (*line != '[' && !section))
            return FAIL(error, "line %d: expected [section] or key=value, not '%.60s'", number,
                        line);
        bool is_section = *line == '[';
        *end = 0;
        if (is_section) {
            section = line + 1;
            section_line = number;
        } else {
            ini->entries[ini->count++] =
                (IniEntry){section, bare(line), bare(end + 1), number, section_line, false};
        }
    }
    return true;
}

/* Ruby's networks print some objects twice. */
static bool drop_repeats(Ini *ini, Error *error) {
    size_t kept = 0;
    for (IniEntry *entry = ini->entries; entry < ini->entries + ini->count; entry++) {
        const IniEntry *last = kept ? &ini->entries[kept - 1] : NULL;
        bool repeated = last && !by_place(last, entry);
        if (repeated && last->section_line == entry->section_line)
            return FAIL(error, "line %d: '%.60s' is given twice (also on line %d)", entry->line,
                        entry->key, last->line);
        if (last && !strcmp(last->section, entry->section))
            entry->section = last->section;
        if (!repeated)
            ini->entries[kept++] = *entry;
    }
    ini->count = kept;
    return true;
}

bool ini_parse(const char *text, Ini *ini, Error *error) {
    size_t most = 0;
    for (const char *at = text; *at; at++)
        most += *at == '=';
    *ini = (Ini){strdup(text), allocate(most, sizeof(IniEntry), error), 0};
    if (!ini->text || !ini->entries)
        return FAIL(error, "out of memory");
    if (!parse_lines(ini, error))
        return false;
    qsort(ini->entries, ini->count, sizeof(IniEntry), by_place_and_line);
    return drop_repeats(ini, error);
}

void ini_free(Ini *ini) {
    free(ini->text);
    free(ini->entries);
}

IniEntry *ini_entry(const Ini *ini, const char *section, const char *key) {
    IniEntry wanted = {.section = section, .key = key};
    return section ? bsearch(&wanted, ini->entries, ini->count, sizeof wanted, by_place) : NULL;
}

const char *ini_value(const Ini *ini, const char *section, const char *key) {
    const IniEntry *entry = ini_entry(ini, section, key);
    return entry ? entry->value : NULL;
}

IniEntry *ini_first(const Ini *ini, const char *section) {
    size_t low = 0;
    size_t high = section ? ini->count : 0;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (strcmp(ini->entries[middle].section, section) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    bool found = section && low < ini->count && !strcmp(ini->entries[low].section, section);
    return found ? &ini->entries[low] : NULL;
}

IniEntry *ini_next(const Ini *ini, IniEntry *entry) {
    return entry + 1 < ini->entries + ini->count && entry[1].section == entry->section ? entry + 1
                                                                                       : NULL;
}

uint64_t ini_number(const Ini *ini, const char *section, const char *key, uint64_t otherwise) {
    const char *value = ini_value(ini, section, key);
    return value && isdigit((unsigned char)*value) ? strtoull(value, NULL, 10) : otherwise;
}

bool ini_next_word(const char **list, IniWord *word) {
    if (!*list)
        return false;
    *list += strspn(*list, " ");
    size_t length = strcspn(*list, " ");
    snprintf(word->text, sizeof word->text, "%.*s", (int)length, *list);
    *list += length;
    return length;
}

const char *ini_section(const Ini *ini, const char *name) {
    const IniEntry *first = ini_first(ini, name);
    return first ? first->section : NULL;
}
