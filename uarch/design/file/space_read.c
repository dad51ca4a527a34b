/* A space from YAML. */
#include "uarch/design/file/settings.h"
#include "uarch/design/space.h"

#include <stdlib.h>
#include <string.h>

static bool take_list(Space *space, size_t key, const YamlNode *list, Error *error) {
    SpaceAxis axis = {.key = key};
    for (const YamlNode *item = list->first; item; item = item->next) {
        if (item->kind != YAML_TEXT)
            return FAIL(error, "%s takes a flat list of values", design_key(key));
        if (!space_axis_add(&axis, item->text, error))
            return false;
    }
    return space_add_axis(space, &axis, error);
}

static bool take_entry(Space *space, size_t key, const YamlNode *entry, Error *error) {
    if (entry->kind == YAML_LIST) {
        if (take_list(space, key, entry, error))
            return true;
        error_prefix(error, "line %d", entry->line);
        return false;
    }
    if (strstr(entry->text, ", "))
        return FAIL(error, "line %d: %s: put a list in brackets: [%.80s]", entry->line,
                    design_key(key), entry->text);
    int32_t value;
    return settings_value(key, entry, &value, error) && space_fix(space, key, value, error);
}

bool space_parse(const char *yaml, const char *origin, Space *space, Error *error) {
    Space parsed = *space;
    const YamlNode *values[MAX_DESIGN_KEYS];
    YamlTree *tree = yaml_tree_parse(yaml, error);
    bool ok = tree && settings_match(yaml_tree_root(tree), values, &parsed.base, error);
    for (size_t key = 0; ok && key < design_key_count(); key++)
        ok = !values[key] || take_entry(&parsed, key, values[key], error);
    yaml_tree_free(tree);
    if (ok)
        *space = parsed;
    else
        error_prefix(error, "%s", origin);
    return ok;
}

bool space_load(const char *path, Space *space, Error *error) {
    char *text = settings_read(path, error);
    bool ok = text && space_parse(text, path, space, error);
    free(text);
    return ok;
}
