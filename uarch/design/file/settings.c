#include "uarch/design/file/settings.h"

#include "base/nearest.h"
#include "base/paths.h"
#include "base/text.h"
#include "uarch/design/gem5_config.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

static bool find_shipped(const char *name, Path *path) {
    char relative[128];
    Error unused;
    size_t length = strlen(name);
    bool has_suffix = length > 5 && strcmp(name + length - 5, ".yaml") == 0;
    snprintf(relative, sizeof relative, "configs/%.100s%s", name, has_suffix ? "" : ".yaml");
    return !strchr(name, '/') && path_shipped(relative, path, &unused);
}

/* Text copied from a web page has no-break spaces, which look like spaces but are not to YAML. */
static char *read_text(const char *path, Error *error) {
    char *text = text_read_file(path, GEM5_CONFIG_MAX_BYTES, error);
    if (!text)
        return NULL;
    char *end = text;
    for (const char *c = text; *c; c++) {
        bool no_break = c[0] == '\xc2' && c[1] == '\xa0';
        *end++ = (char)(no_break ? ' ' : *c);
        c += no_break;
    }
    *end = 0;
    return text;
}

char *settings_read(const char *path, Error *error) {
    struct stat status = {0};
    bool missing = stat(path, &status) != 0 && errno == ENOENT;
    Path shipped;
    /* A folder of B's traces is often called B. */
    if ((missing || S_ISDIR(status.st_mode)) && find_shipped(path, &shipped))
        return read_text(shipped.text, error);
    if (missing && !strchr(path, '/') && strcmp(path, "-") != 0) {
        error_set(error,
                  "%s: no such file, and none of that name is shipped (A, B, C, gem5-se, "
                  "gem5-stdlib, cortex-a15, neoverse-v2, server, space)",
                  path);
        return NULL;
    }
    return read_text(path, error);
}

static bool is_nothing(const YamlNode *node) {
    if (node->kind != YAML_TEXT)
        return !node->first;
    return !*node->text || strcmp(node->text, "~") == 0 || strcasecmp(node->text, "null") == 0;
}

static bool take_text(const YamlNode *node, char *text, size_t size, Error *error) {
    size_t length = strlen(node->text);
    if (node->kind != YAML_TEXT || length >= size)
        return FAIL(error, "line %d: %s must be text of at most %zu bytes", node->line, node->key,
                    size - 1);
    for (size_t i = 0; i < length; i++)
        if ((unsigned char)node->text[i] < ' ' || node->text[i] == 127)
            return FAIL(error, "line %d: %s holds a control character", node->line, node->key);
    memcpy(text, node->text, length + 1);
    return true;
}

static bool take_part(const YamlNode *item, Unmodelled *part, Error *error) {
    *part = (Unmodelled){0};
    const YamlNode *field = item->kind == YAML_MAP ? item->first : NULL;
    for (; field; field = field->next) {
        bool ok = true;
        if (!strcasecmp(field->key, "part"))
            ok = take_text(field, part->part, sizeof part->part, error);
        else if (!strcasecmp(field->key, "what"))
            ok = take_text(field, part->what, sizeof part->what, error);
        else if (!strcasecmp(field->key, "treated_as"))
            ok = take_text(field, part->treated_as, sizeof part->treated_as, error);
        else
            break;
        if (!ok)
            return false;
    }
    return (!field && *part->part) ||
           FAIL(error, "line %d: an item of unmodelled has part, what and treated_as", item->line);
}

static bool take_unmodelled(const YamlNode *node, Design *design, Error *error) {
    design->unmodelled_count = 0;
    if (node->kind != YAML_LIST && !is_nothing(node))
        return FAIL(error, "line %d: unmodelled is a list of parts", node->line);
    for (const YamlNode *item = node->first; item; item = item->next) {
        if (design->unmodelled_count == MAX_UNMODELLED)
            return FAIL(error, "line %d: unmodelled lists at most %d parts", item->line,
                        MAX_UNMODELLED);
        if (!take_part(item, &design->unmodelled[design->unmodelled_count++], error))
            return false;
    }
    return true;
}

static bool take_no_range(const YamlNode *node, Design *design, Error *error) {
    design->no_range = !strcasecmp(node->text, "true");
    return design->no_range || !strcasecmp(node->text, "false") ||
           FAIL(error, "line %d: no_range is true or false", node->line);
}

static bool take_extra(const YamlNode *node, Design *design, Error *error) {
    memset(design->extra, 0, sizeof design->extra);
    return is_nothing(node) || yaml_tree_format(node, design->extra, sizeof design->extra) ||
           FAIL(error, "line %d: extra is too long (at most 2,000 bytes)", node->line);
}

static bool claim(const YamlNode **slot, const YamlNode *node, const char *key, Error *error) {
    if (*slot)
        return FAIL(error, "line %d: '%s' is given twice (also on line %d)", node->line, key,
                    (*slot)->line);
    *slot = node;
    return true;
}

static bool match_key(const char *key, const YamlNode *node, const YamlNode **values,
                      Error *error) {
    size_t index;
    if (design_find_key(key, &index, error))
        return claim(&values[index], node, design_key(index), error);
    error_prefix(error, "line %d", node->line);
    return false;
}

/* The first key of a section such as "l1d", or NULL if it is not one. */
static const char *first_key_of(const char *section) {
    size_t length = strlen(section);
    for (size_t i = 0, count = design_key_count(); i < count; i++) {
        const char *key = design_key(i);
        /* The cheap tests come first, since this runs for every line of a design and every key. */
        if (strlen(key) > length && key[length] == '.' && strncasecmp(key, section, length) == 0)
            return key;
    }
    return NULL;
}

/* `key` is the entry's, after those of the sections around it. */
static bool match_entry(const char *key, const YamlNode *entry, const YamlNode **values,
                        Error *error) {
    const char *example = first_key_of(key);
    if (example && is_nothing(entry))
        return true;
    if (example && entry->kind != YAML_MAP)
        return FAIL(error, "line %d: %s is a section; write '%s: {%s: ...}'", entry->line, key,
                    entry->key, example + strlen(key) + 1);
    size_t index;
    Nearest extra = {.word = key};
    nearest_offer(&extra, "extra");
    if (entry->kind != YAML_MAP || !entry->first || extra.best || design_has_key(key, &index))
        return match_key(key, entry, values, error);
    for (const YamlNode *child = entry->first; child; child = child->next) {
        char inner[192];
        snprintf(inner, sizeof inner, "%.90s.%.90s", key, child->key);
        if (!match_entry(inner, child, values, error))
            return false;
    }
    return true;
}

static bool is_version(const YamlNode *entry) {
    return strcasecmp(entry->key, "format_version") == 0;
}

/* Comes first, so that a later version's new keys do not hide the cause. */
static bool check_version(const YamlNode *root, Error *error) {
    for (const YamlNode *entry = root->first; entry; entry = entry->next)
        if (is_version(entry) && strcmp(entry->text, "1") != 0 && strcmp(entry->text, "2") != 0)
            return FAIL(error, "line %d: format_version is '%.20s', but this tao reads up to 2",
                        entry->line, entry->text);
    return true;
}

bool settings_match(const YamlNode *root, const YamlNode *values[MAX_DESIGN_KEYS], Design *design,
                    Error *error) {
    if (root->kind != YAML_MAP)
        return FAIL(error, "line %d: not a design: expected lines such as 'rob_size: 96'",
                    root->line);
    if (!check_version(root, error))
        return false;
    for (size_t i = 0; i < design_key_count(); i++)
        values[i] = NULL;
    const YamlNode *name = NULL;
    const YamlNode *extra = NULL;
    for (const YamlNode *entry = root->first; entry; entry = entry->next) {
        bool ok;
        if (strcasecmp(entry->key, "name") == 0)
            ok = claim(&name, entry, "name", error) &&
                 take_text(entry, design->name, sizeof design->name, error);
        else if (strcasecmp(entry->key, "extra") == 0)
            ok = claim(&extra, entry, "extra", error) && take_extra(entry, design, error);
        else if (strcasecmp(entry->key, "unmodelled") == 0)
            ok = take_unmodelled(entry, design, error);
        else if (strcasecmp(entry->key, "no_range") == 0)
            ok = take_no_range(entry, design, error);
        else
            ok = is_version(entry) || match_entry(entry->key, entry, values, error);
        if (!ok)
            return false;
    }
    return true;
}

bool settings_value(size_t key, const YamlNode *node, int32_t *value, Error *error) {
    if (node->kind != YAML_TEXT)
        return FAIL(error, "line %d: %s takes one value%s", node->line, design_key(key),
                    node->kind == YAML_LIST ? "; lists belong in a space file (--space)" : "");
    if (design_parse_value(key, node->text, value, error))
        return true;
    error_prefix(error, "line %d", node->line);
    return false;
}
