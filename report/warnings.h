/* Warnings, held until a run has succeeded, so that a failure is one line and so that the terminal,
 * the JSON and the page all get the same ones. */
#pragma once
#include "base/buffer.h"
#include "base/json.h"
#include "report/page.h"

/* A zeroed one is empty. */
typedef struct Warnings {
    Notes notes;
    Buffer lines; /* Error */
} Warnings;

/* Returns the notes that add to `warnings`, each line once. */
const Notes *warnings_hold(Warnings *warnings);
void warnings_release(Warnings *warnings);

/* Says each after "warning: ". */
void warnings_say(const Warnings *warnings, const Notes *notes);
void warnings_json(const Warnings *warnings, Json *json); /* the key "warnings" */
void warnings_show(const Warnings *warnings, Page *page);
