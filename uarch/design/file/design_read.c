/* A design from YAML, or from whatever file holds one. */
#include "uarch/design/design_file.h"
#include "uarch/design/file/settings.h"
#include "uarch/design/gem5_config.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool is_optional(size_t key) {
    return key >= FIRST_CORE_KEY || strstr(design_key(key), "tlb.");
}

static void note_defaults(const YamlNode *const *values, const char *origin, const Notes *notes) {
    char missing[256] = "";
    size_t length = 0;
    for (size_t i = 0; i < BASIC_KEYS; i++)
        if (!values[i] && !is_optional(i))
            length += (size_t)snprintf(missing + length, sizeof missing - length, "%s%s",
                                       length ? ", " : "", design_key(i));
    if (length)
        note(notes, "%s: not given, so taken from design C: %s", origin, missing);
}

static void note_idle_keys(const Design *design, const char *origin, const Notes *notes) {
    const char *first = NULL;
    int count = 0;
    for (int32_t i = 0; notes && i < design->given_count; i++)
        if (design_value(design, (size_t)design->given[i].key) == KEY_UNSET && !count++)
            first = design_key((size_t)design->given[i].key);
    if (count)
        note(notes, "%s: %s%s no effect, since the design lacks that part", origin, first,
             count > 1 ? " and others have" : " has");
}

static bool take_values(const YamlNode *const *values, Design *design, Error *error) {
    for (size_t i = 0; i < design_key_count(); i++) {
        int32_t value = design_get(design, i);
        if (values[i] && !settings_value(i, values[i], &value, error))
            return false;
        design_put(design, i, value);
    }
    return true;
}

bool design_parse_noting(const char *yaml, const char *origin, Design *design, const Notes *notes,
                         Error *error) {
    Design parsed = design_default();
    parsed.name[0] = 0;
    const YamlNode *values[MAX_DESIGN_KEYS];
    YamlTree *tree = yaml_tree_parse(yaml, error);
    bool ok = tree && settings_match(yaml_tree_root(tree), values, &parsed, error) &&
              take_values(values, &parsed, error) && design_check(&parsed, error);
    if (ok) {
        note_defaults(values, origin, notes);
        note_idle_keys(&parsed, origin, notes);
        design_note_unmodelled(&parsed, origin, notes);
        *design = parsed;
    } else {
        error_prefix(error, "%s", origin);
    }
    yaml_tree_free(tree);
    return ok;
}

bool design_parse(const char *yaml, const char *origin, Design *design, Error *error) {
    return design_parse_noting(yaml, origin, design, NULL, error);
}

/* File names come in any encoding, so only printable ASCII is kept. */
static void name_after_file(const char *path, Design *design) {
    const char *slash = strrchr(path, '/');
    const char *stem = slash ? slash + 1 : path;
    const char *dot = strrchr(stem, '.');
    size_t length = dot && dot != stem ? (size_t)(dot - stem) : strlen(stem);
    memset(design->name, 0, sizeof design->name);
    for (size_t i = 0; i < length && i + 1 < sizeof design->name; i++)
        design->name[i] = (char)(stem[i] >= ' ' && stem[i] < 127 ? stem[i] : '_');
}

bool design_load(const char *path, Design *design, const Notes *notes, Error *error) {
    if (!path) {
        *design = design_default();
        return true;
    }
    char *text = settings_read(path, error);
    if (!text)
        return false;
    bool ok = gem5_config_recognise(text) ? gem5_config_read(text, path, design, notes, error)
                                          : design_parse_noting(text, path, design, notes, error);
    free(text);
    if (ok && !design->name[0])
        name_after_file(path, design);
    return ok;
}
