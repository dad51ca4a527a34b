/* A small YAML document as a tree, read with libyaml under limits that no real design reaches. */
#pragma once
#include "base/error.h"

/* Nodes and depth are counted with aliases expanded. */
enum { YAML_MAX_BYTES = 1 << 20, YAML_MAX_NODES = 10000, YAML_MAX_DEPTH = 16 };

typedef enum YamlKind { YAML_TEXT, YAML_LIST, YAML_MAP } YamlKind;

/* A map's children have distinct keys and are sorted by them; `<<` merges are already made. */
typedef struct YamlNode YamlNode;
struct YamlNode {
    YamlKind kind;
    int line;
    const char *key;  /* within a map */
    const char *text; /* "" unless YAML_TEXT */
    YamlNode *first, *next;
};

typedef struct YamlTree YamlTree;

/* `text` is UTF-8. Messages begin with the line. */
YamlTree *yaml_tree_parse(const char *text, Error *error);
const YamlNode *yaml_tree_root(const YamlTree *tree);
void yaml_tree_free(YamlTree *tree);

/* The node on one line, the same however it was spelt. False if it does not fit. */
bool yaml_tree_format(const YamlNode *node, char *text, size_t size);
