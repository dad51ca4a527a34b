#include "uarch/design/ini.h"

#include "base/blanks.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static int by_place(const void *left, const void *right) {
    const IniEntry *a = left;
    const IniEntry *b = right;
    int order = strcmp(a->section, b->section);
    return order ? order : strcasecmp(a->key, b->key);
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
        if (is_section)
            section = line + 1;
        else
            ini->entries[ini->count++] = (IniEntry){section, bare(line), bare(end + 1), number};
    }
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
    qsort(ini->entries, ini->count, sizeof(IniEntry), by_place);
    for (const IniEntry *entry = ini->entries + 1; entry < ini->entries + ini->count; entry++)
        if (!by_place(entry - 1, entry))
            return FAIL(error, "line %d: '%.60s' is given twice (also on line %d)", entry->line,
                        entry->key, entry[-1].line);
    return true;
}

void ini_free(Ini *ini) {
    free(ini->text);
    free(ini->entries);
}

const IniEntry *ini_entry(const Ini *ini, const char *section, const char *key) {
    IniEntry wanted = {.section = section, .key = key};
    return section ? bsearch(&wanted, ini->entries, ini->count, sizeof wanted, by_place) : NULL;
}

const char *ini_value(const Ini *ini, const char *section, const char *key) {
    const IniEntry *entry = ini_entry(ini, section, key);
    return entry ? entry->value : NULL;
}
