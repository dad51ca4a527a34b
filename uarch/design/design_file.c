#include "uarch/design/design_file.h"

#include "uarch/design/gem5_config.h"
#include "uarch/design/settings.h"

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

static bool take_values(const YamlNode *const *values, Design *design, Error *error) {
    for (size_t i = 0; i < design_key_count(); i++) {
        int32_t value = design_get(design, i);
        if (values[i] && !settings_value(i, values[i], &value, error))
            return false;
        design_put(design, i, value);
    }
    return true;
}

static bool parse(const char *yaml, const char *origin, Design *design, const Notes *notes,
                  Error *error) {
    Design parsed = design_default();
    parsed.name[0] = 0;
    const YamlNode *values[MAX_DESIGN_KEYS];
    YamlTree *tree = yaml_tree_parse(yaml, error);
    bool ok = tree && settings_match(yaml_tree_root(tree), values, &parsed, error) &&
              take_values(values, &parsed, error) && design_check(&parsed, error);
    if (ok) {
        note_defaults(values, origin, notes);
        *design = parsed;
    } else {
        error_prefix(error, "%s", origin);
    }
    yaml_tree_free(tree);
    return ok;
}

bool design_parse(const char *yaml, const char *origin, Design *design, Error *error) {
    return parse(yaml, origin, design, NULL, error);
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
                                          : parse(text, path, design, notes, error);
    free(text);
    if (ok && !design->name[0])
        name_after_file(path, design);
    return ok;
}

static void write_cache(FILE *file, const char *name, CacheShape cache) {
    size_t size_key = 0;
    while (design_key_kind(size_key) != KEY_BYTES)
        size_key++;
    fprintf(file, "%s: {size: %s, assoc: %d}\n", name,
            design_format_value(size_key, cache.size).text, cache.assoc);
}

static void write_tlb(FILE *file, const char *name, TlbShape tlb, TlbShape usual) {
    if (tlb.entries != usual.entries || tlb.assoc != usual.assoc)
        fprintf(file, "%s: {entries: %d, assoc: %d}\n", name, tlb.entries, tlb.assoc);
}

static void write_core(FILE *file, const Design *design, const Design *usual, bool whole_table) {
    const char *heading = "core:\n";
    for (size_t i = FIRST_CORE_KEY; i < BASIC_KEYS; i++) {
        int32_t value = design_get(design, i);
        if (!whole_table && value == design_get(usual, i))
            continue;
        fprintf(file, "%s  %s: %s\n", heading, design_key(i) + strlen("core."),
                design_format_value(i, value).text);
        heading = "";
    }
}

static void write_design(FILE *file, const Design *design, bool whole_table) {
    Design usual = design_default();
    char name[4 * sizeof design->name + 8];
    if (design->name[0] && yaml_tree_format(&(YamlNode){.text = design->name}, name, sizeof name))
        fprintf(file, "name: %s\n", name);
    fprintf(file, "fetch_width: %d\nrob_size: %d\nbranch_predictor: %s\n", design->fetch_width,
            design->rob_size, predictor_name((PredictorKind)design->branch_predictor));
    write_cache(file, "l1d", design->l1d);
    write_cache(file, "l1i", design->l1i);
    write_cache(file, "l2", design->l2);
    write_tlb(file, "dtlb", design->dtlb, usual.dtlb);
    write_tlb(file, "itlb", design->itlb, usual.itlb);
    write_core(file, design, &usual, whole_table);
    for (int32_t i = 0; i < design->given_count; i++)
        fprintf(file, "%s: %s\n", design_key(design->given[i].key), design_format_value(design->given[i].key, design->given[i].value).text);
    if (design->extra[0])
        fprintf(file, "extra: %s\n", design->extra);
}

char *design_format(const Design *design, bool whole_table, Error *error) {
    char *text = NULL;
    size_t size = 0;
    FILE *file = open_memstream(&text, &size);
    if (file) {
        write_design(file, design, whole_table);
        bool written = !ferror(file);
        if (fclose(file) == 0 && written)
            return text;
    }
    free(text);
    error_set(error, "out of memory");
    return NULL;
}

void design_json(Json *json, const char *key, const Design *design) {
    json_begin_object(json, key);
    for (size_t i = 0; i < BASIC_KEYS; i++) {
        int32_t value = design_get(design, i);
        if (design_key_kind(i) == KEY_PREDICTOR)
            json_string(json, design_key(i), predictor_name((PredictorKind)value));
        else if (design_key_kind(i) == KEY_SWITCH)
            json_bool(json, design_key(i), value);
        else
            json_integer(json, design_key(i), value);
    }
    if (design->extra[0])
        json_string(json, "extra", design->extra);
    json_end_object(json);
}
