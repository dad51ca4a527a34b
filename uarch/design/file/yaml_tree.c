#include "uarch/design/file/yaml_tree.h"

#include "base/util.h"

#include <stdlib.h>
#include <string.h>
#include <yaml.h>

enum { MAX_ANCHORS = 256, MAX_TEXT_BYTES = 2048 };

/* An alias copies its anchor's children by reference, so `weight` counts what a walk would meet. */
typedef struct Anchor {
    const char *name;
    YamlNode node;
    size_t weight;
    int height;
} Anchor;

struct YamlTree {
    YamlNode *root;
    size_t node_count, text_bytes;
    YamlNode *nodes;
    char *texts;
};

typedef struct Reader {
    YamlTree *tree;
    const char *text;
    yaml_parser_t parser;
    yaml_event_t event;
    size_t weight, anchor_count;
    int deepest;
    Anchor anchors[MAX_ANCHORS];
    Error *error;
} Reader;

static int event_line(const Reader *reader) {
    return (int)reader->event.start_mark.line + 1;
}

static bool refuse(const Reader *reader, const char *cause) {
    return FAIL(reader->error, "line %d: %s", event_line(reader), cause);
}

static bool explain_syntax_error(const Reader *reader) {
    const yaml_parser_t *parser = &reader->parser;
    size_t line = parser->problem_mark.line + 1;
    if (parser->error == YAML_READER_ERROR)
        for (size_t i = 0; i < parser->problem_offset && reader->text[i]; i++)
            line += reader->text[i] == '\n';
    const char *hint = "";
    if (parser->error == YAML_SCANNER_ERROR && strstr(reader->text, "```"))
        hint = "; remove the lines of ```";
    else if (parser->error == YAML_SCANNER_ERROR && strstr(reader->text, "\n\t"))
        hint = "; indent with spaces, not tabs";
    return FAIL(reader->error, "line %zu: not valid YAML: %s%s", line,
                parser->problem ? parser->problem : "out of memory", hint);
}

static bool advance(Reader *reader) {
    yaml_event_delete(&reader->event);
    return yaml_parser_parse(&reader->parser, &reader->event) || explain_syntax_error(reader);
}

static const char *keep_text(Reader *reader, const yaml_char_t *text, size_t length) {
    YamlTree *tree = reader->tree;
    if (length > MAX_TEXT_BYTES || length >= YAML_MAX_BYTES - tree->text_bytes) {
        refuse(reader, "too much text (at most 2048 bytes a value)");
        return NULL;
    }
    if (memchr(text, 0, length)) {
        refuse(reader, "text holds a NUL character");
        return NULL;
    }
    char *kept = memcpy(tree->texts + tree->text_bytes, text, length);
    kept[length] = 0;
    tree->text_bytes += length + 1;
    return kept;
}

static bool add_weight(Reader *reader, size_t weight, int depth) {
    reader->weight += weight;
    reader->deepest = MAX(reader->deepest, depth);
    if (depth > YAML_MAX_DEPTH)
        return refuse(reader, "nested too deep (at most 16 levels)");
    return reader->weight <= YAML_MAX_NODES ||
           refuse(reader, "too many values (at most 10,000, with aliases expanded)");
}

/* Every node has been weighed, so there is room. */
static YamlNode *copy_node(Reader *reader, YamlNode node) {
    YamlNode *copy = &reader->tree->nodes[reader->tree->node_count++];
    *copy = node;
    copy->next = NULL;
    return copy;
}

static bool read_alias(Reader *reader, int depth, YamlNode *node) {
    for (size_t i = reader->anchor_count; i-- > 0;) {
        const Anchor *anchor = &reader->anchors[i];
        if (strcmp(anchor->name, (const char *)reader->event.data.alias.anchor) == 0) {
            *node = anchor->node;
            node->line = event_line(reader);
            return add_weight(reader, anchor->weight, depth + anchor->height);
        }
    }
    return refuse(reader, "an alias names no anchor that ends before it");
}

static YamlNode **place_of_key(YamlNode *map, const char *key) {
    YamlNode **place = &map->first;
    while (*place && strcmp((*place)->key, key) < 0)
        place = &(*place)->next;
    return place;
}

/* Returns the child that already has the key, if there is one. */
static const YamlNode *insert_child(Reader *reader, YamlNode *map, YamlNode child) {
    YamlNode **place = place_of_key(map, child.key);
    if (*place && strcmp((*place)->key, child.key) == 0)
        return *place;
    YamlNode *copy = copy_node(reader, child);
    copy->next = *place;
    *place = copy;
    return NULL;
}

static bool merge_maps(Reader *reader, YamlNode *map, const YamlNode *merge) {
    for (const YamlNode *from = merge->kind == YAML_LIST ? merge->first : merge; from;
         from = from->next) {
        if (from->kind != YAML_MAP)
            return FAIL(reader->error, "line %d: '<<' merges only maps", from->line);
        for (const YamlNode *child = from->first; child; child = child->next) {
            if (!add_weight(reader, 1, 0))
                return false;
            insert_child(reader, map, *child);
        }
    }
    return true;
}

/* NOLINTBEGIN(misc-no-recursion): bounded by YAML_MAX_DEPTH */
static bool read_node(Reader *reader, int depth, YamlNode *node);

static bool read_list(Reader *reader, int depth, YamlNode *list) {
    list->kind = YAML_LIST;
    for (YamlNode **end = &list->first; advance(reader); end = &(*end)->next) {
        if (reader->event.type == YAML_SEQUENCE_END_EVENT)
            return true;
        YamlNode item;
        if (!read_node(reader, depth + 1, &item))
            return false;
        *end = copy_node(reader, item);
    }
    return false;
}

static bool read_entry(Reader *reader, int depth, YamlNode *map, YamlNode *merge) {
    bool plain = reader->event.type == YAML_SCALAR_EVENT &&
                 reader->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
    YamlNode key;
    YamlNode value;
    if (!read_node(reader, depth + 1, &key))
        return false;
    if (key.kind != YAML_TEXT)
        return refuse(reader, "a key must be text");
    if (!advance(reader) || !read_node(reader, depth + 1, &value))
        return false;
    value.key = key.text;
    value.line = key.line;
    const YamlNode *twin = merge->key ? merge : NULL;
    if (!plain || strcmp(key.text, "<<") != 0)
        twin = insert_child(reader, map, value);
    else if (!twin)
        *merge = value;
    return !twin || FAIL(reader->error, "line %d: '%.80s' is given twice (first on line %d)",
                         key.line, key.text, twin->line);
}

static bool read_map(Reader *reader, int depth, YamlNode *map) {
    map->kind = YAML_MAP;
    YamlNode merge = {.kind = YAML_LIST};
    while (advance(reader)) {
        if (reader->event.type == YAML_MAPPING_END_EVENT)
            return merge_maps(reader, map, &merge);
        if (!read_entry(reader, depth, map, &merge))
            return false;
    }
    return false;
}

static bool read_content(Reader *reader, int depth, YamlNode *node) {
    const yaml_event_t *event = &reader->event;
    if (!add_weight(reader, 1, depth))
        return false;
    if (event->type == YAML_MAPPING_START_EVENT)
        return read_map(reader, depth, node);
    if (event->type == YAML_SEQUENCE_START_EVENT)
        return read_list(reader, depth, node);
    node->text = keep_text(reader, event->data.scalar.value, event->data.scalar.length);
    return node->text != NULL;
}

static const yaml_char_t *anchor_of(const yaml_event_t *event) {
    if (event->type == YAML_MAPPING_START_EVENT)
        return event->data.mapping_start.anchor;
    if (event->type == YAML_SEQUENCE_START_EVENT)
        return event->data.sequence_start.anchor;
    return event->data.scalar.anchor;
}

static bool read_node(Reader *reader, int depth, YamlNode *node) {
    *node = (YamlNode){.kind = YAML_TEXT, .line = event_line(reader), .text = ""};
    if (reader->event.type == YAML_ALIAS_EVENT)
        return read_alias(reader, depth, node);
    const yaml_char_t *anchor = anchor_of(&reader->event);
    if (!anchor)
        return read_content(reader, depth, node);

    const char *name = keep_text(reader, anchor, strlen((const char *)anchor));
    size_t weight = reader->weight;
    int deepest = reader->deepest;
    reader->deepest = depth;
    if (!name || !read_content(reader, depth, node))
        return false;
    if (reader->anchor_count == MAX_ANCHORS)
        return refuse(reader, "too many anchors (at most 256)");
    reader->anchors[reader->anchor_count++] =
        (Anchor){name, *node, reader->weight - weight, reader->deepest - depth};
    reader->deepest = MAX(reader->deepest, deepest);
    return true;
}
/* NOLINTEND(misc-no-recursion) */

/* Empty documents, as a stray `---` makes, are passed over. */
static bool read_documents(Reader *reader) {
    while (advance(reader)) {
        if (reader->event.type == YAML_STREAM_END_EVENT)
            return reader->tree->root || FAIL(reader->error, "is empty");
        if (reader->event.type != YAML_DOCUMENT_START_EVENT)
            continue;
        YamlNode root;
        if (!advance(reader) || !read_node(reader, 1, &root))
            return false;
        if (root.kind == YAML_TEXT && !*root.text)
            continue;
        if (reader->tree->root)
            return FAIL(reader->error, "line %d: a second document; keep one to a file", root.line);
        reader->tree->root = copy_node(reader, root);
    }
    return false;
}

static bool fill_tree(YamlTree *tree, const char *text, Error *error) {
    size_t length = strlen(text);
    if (length > YAML_MAX_BYTES)
        return FAIL(error, "is too large (at most 1 MiB)");
    Reader reader = {.tree = tree, .text = text, .error = error};
    tree->nodes = malloc(YAML_MAX_NODES * sizeof *tree->nodes);
    tree->texts = malloc(YAML_MAX_BYTES);
    if (!tree->nodes || !tree->texts || !yaml_parser_initialize(&reader.parser))
        return FAIL(error, "out of memory");
    yaml_parser_set_input_string(&reader.parser, (const unsigned char *)text, length);
    bool ok = read_documents(&reader);
    yaml_event_delete(&reader.event);
    yaml_parser_delete(&reader.parser);
    return ok;
}

YamlTree *yaml_tree_parse(const char *text, Error *error) {
    YamlTree *tree = allocate(1, sizeof *tree, error);
    if (tree && !fill_tree(tree, text, error)) {
        yaml_tree_free(tree);
        return NULL;
    }
    return tree;
}

const YamlNode *yaml_tree_root(const YamlTree *tree) {
    return tree->root;
}

void yaml_tree_free(YamlTree *tree) {
    if (!tree)
        return;
    free(tree->nodes);
    free(tree->texts);
    free(tree);
}
