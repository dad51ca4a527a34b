/* What design files and space files share: finding them, and matching their entries to keys. */
#pragma once
#include "uarch/design/design.h"
#include "uarch/design/file/yaml_tree.h"

/* The file `path`, or else the shipped configuration of that name, as UTF-8 for free(). */
char *settings_read(const char *path, Error *error);

/* Sets `values` to each key's entry or NULL, and puts any `name` and `extra` into `design`. */
bool settings_match(const YamlNode *root, const YamlNode *values[MAX_DESIGN_KEYS], Design *design,
                    Error *error);

bool settings_value(size_t key, const YamlNode *node, int32_t *value, Error *error);
