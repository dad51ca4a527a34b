/* LABEL_ masks as text. */
#pragma once
#include "base/json.h"

/* The name of each bit, from the lowest. */
enum { LABEL_KINDS = 6 };
extern const char *const label_names[LABEL_KINDS];

typedef struct LabelList {
    char text[64];
} LabelList;

LabelList labels_format(unsigned labels);

/* Writes "labels": [...]. */
void labels_json(Json *json, unsigned labels);
