/* Warnings, held until a command has succeeded so that a failure is one line. */
#pragma once
#include "base/error.h"
#include "base/json.h"

enum { MOST_WARNINGS = 32 };

typedef struct Warnings {
    Notes notes;
    size_t count;
    Error lines[MOST_WARNINGS];
} Warnings;

/* Returns the notes that add to `warnings`, each line once. */
const Notes *warnings_hold(Warnings *warnings);

void warnings_print(const Warnings *warnings);
void warnings_json(const Warnings *warnings, Json *json); /* the key "warnings" */
