/* Designs as YAML. */
#pragma once
#include "base/json.h"
#include "uarch/design/design.h"

enum { DESIGN_FORMAT_VERSION = 2 };

/* A YAML file, gem5's config.ini, or the name of a shipped design. NULL means the default. */
bool design_load(const char *path, Design *design, const Notes *notes, Error *error);

/* `origin` names the text in messages. */
bool design_parse(const char *yaml, const char *origin, Design *design, Error *error);
/* With the notes that design_load gives. */
bool design_parse_noting(const char *yaml, const char *origin, Design *design, const Notes *notes,
                         Error *error);

/* YAML for free(). The core table is written whole, or only where it is not the default. */
char *design_format(const Design *design, bool whole_table, Error *error);

/* An object of the basic keys, the further ones that are given, and `extra` if there is any. */
void design_json(Json *json, const char *key, const Design *design);

/* One member of that object. */
void design_json_value(Json *json, size_t key, int32_t value);

/* The member "unmodelled": a list of parts. */
void design_json_unmodelled(Json *json, const Design *design);
