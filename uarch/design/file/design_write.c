/* A design as YAML and as JSON. */
#include "base/util.h"
#include "uarch/design/design_file.h"
#include "uarch/design/file/yaml_tree.h"
#include "uarch/design/keys.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LINE_WIDTH = 100 };

typedef struct Writer {
    FILE *file;
    const Design *design;
    bool wanted[MAX_DESIGN_KEYS];
    size_t key_count;
} Writer;

static void write_text(FILE *file, const char *before, const char *text, const char *after) {
    /* A bare ": system.l2" is how a gem5 log is recognised. */
    bool looks_logged =
        !strncmp(text, "system.", strlen("system.")) || !strncmp(text, "board.", strlen("board."));
    char quoted[4 * sizeof(Unmodelled)];
    if (yaml_tree_format(&(YamlNode){.text = text}, quoted, sizeof quoted))
        fprintf(file, looks_logged && *quoted != '"' ? "%s\"%s\"%s" : "%s%s%s", before, quoted,
                after);
}

/* Writes the wanted keys of the section of `first`: the core's one to a line, others in braces. */
static void write_section(Writer *writer, size_t first) {
    const char *section = design_key(first);
    int length = (int)strcspn(section, ".");
    bool one_to_a_line = !strncmp(section, "core.", strlen("core."));
    int indent = fprintf(writer->file, one_to_a_line ? "%.*s:\n" : "%.*s: {", length, section);
    int column = indent;
    for (size_t key = first; key < writer->key_count; key++) {
        if (!writer->wanted[key] || strncmp(design_key(key), section, (size_t)length + 1) != 0)
            continue;
        writer->wanted[key] = false;
        char member[128];
        int width = snprintf(member, sizeof member, "%s: %s", design_key(key) + length + 1,
                             design_format_value(key, design_get(writer->design, key)).text);
        if (one_to_a_line)
            fprintf(writer->file, "  %s\n", member);
        else if (column + width + 3 > LINE_WIDTH && key != first)
            column = fprintf(writer->file, ",\n%*s%s", indent, "", member) - 2;
        else
            column += fprintf(writer->file, "%s%s", key == first ? "" : ", ", member);
    }
    if (!one_to_a_line)
        fputs("}\n", writer->file);
}

static void write_keys(Writer *writer, size_t first, size_t end, bool sections) {
    for (size_t key = first; key < end; key++) {
        bool in_section = strchr(design_key(key), '.');
        if (!writer->wanted[key] || in_section != sections)
            continue;
        if (in_section)
            write_section(writer, key);
        else
            fprintf(writer->file, "%s: %s\n", design_key(key),
                    design_format_value(key, design_get(writer->design, key)).text);
    }
}

static void choose_keys(Writer *writer, bool whole_table) {
    const Design *design = writer->design;
    Design usual = design_default();
    for (size_t key = 0; key < BASIC_KEYS; key++)
        writer->wanted[key] = key < BASIC_KEY(dtlb) || (whole_table && key >= FIRST_CORE_KEY) ||
                              design_get(design, key) != design_get(&usual, key);
    for (size_t key = BASIC_KEY(dtlb); key < FIRST_CORE_KEY; key += 2)
        writer->wanted[key] = writer->wanted[key + 1] =
            writer->wanted[key] || writer->wanted[key + 1];
    for (int32_t i = 0; i < design->given_count; i++)
        writer->wanted[design->given[i].key] = true;
    writer->key_count = design->given_count ? design_key_count() : BASIC_KEYS;
}

static void write_unmodelled(FILE *file, const Design *design) {
    for (int32_t i = 0; i < design->unmodelled_count; i++) {
        const Unmodelled *entry = &design->unmodelled[i];
        write_text(file, i ? "  - part: " : "unmodelled:\n  - part: ", entry->part, "\n");
        write_text(file, "    what: ", entry->what, "\n");
        write_text(file, "    treated_as: ", entry->treated_as, "\n");
    }
    if (design->no_range)
        fputs("no_range: true\n", file);
}

/* A design that the first release can read is written as that release wrote it. */
static void write_design(FILE *file, const Design *design, bool whole_table) {
    Writer writer = {.file = file, .design = design};
    choose_keys(&writer, whole_table);
    if (design->given_count || design->unmodelled_count || design->no_range ||
        design_needs_cycle_core(design))
        fprintf(file, "format_version: %d\n", DESIGN_FORMAT_VERSION);
    if (design->name[0])
        write_text(file, "name: ", design->name, "\n");
    write_keys(&writer, 0, writer.key_count, false);
    write_keys(&writer, 0, writer.key_count, true);
    if (design->extra[0])
        fprintf(file, "extra: %s\n", design->extra);
    write_unmodelled(file, design);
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

void design_json_value(Json *json, size_t key, int32_t value) {
    KeyKind kind = design_key_kind(key);
    ShortText shown = design_format_value(key, value);
    if (kind == KEY_SWITCH && value != KEY_UNSET)
        json_bool(json, design_key(key), value);
    else if (kind == KEY_WORD || shown.text[0] > '9')
        json_string(json, design_key(key), shown.text);
    else
        json_integer(json, design_key(key), value);
}

void design_json(Json *json, const char *key, const Design *design) {
    json_begin_object(json, key);
    for (size_t i = 0; i < BASIC_KEYS; i++)
        design_json_value(json, i, design_get(design, i));
    for (int32_t i = 0; i < design->given_count; i++)
        design_json_value(json, (size_t)design->given[i].key, design->given[i].value);
    if (design->extra[0])
        json_string(json, "extra", design->extra);
    json_end_object(json);
}

void design_json_unmodelled(Json *json, const Design *design) {
    json_begin_array(json, "unmodelled");
    for (int32_t i = 0; i < design->unmodelled_count; i++) {
        json_begin_object(json, NULL);
        json_string(json, "part", design->unmodelled[i].part);
        json_string(json, "what", design->unmodelled[i].what);
        json_string(json, "treated_as", design->unmodelled[i].treated_as);
        json_end_object(json);
    }
    json_end_array(json);
}
