#include "cli/warnings.h"

#include "cli/command.h"

#include <string.h>

static void hold(void *context, const char *line) {
    Warnings *warnings = context;
    for (size_t i = 0; i < warnings->count; i++)
        if (strcmp(warnings->lines[i].message, line) == 0)
            return;
    if (warnings->count < MOST_WARNINGS)
        error_set(&warnings->lines[warnings->count++], "%s", line);
    else
        note(&command_notes, "warning: %s", line);
}

const Notes *warnings_hold(Warnings *warnings) {
    warnings->notes = (Notes){hold, warnings};
    return &warnings->notes;
}

void warnings_print(const Warnings *warnings) {
    for (size_t i = 0; i < warnings->count; i++)
        note(&command_notes, "warning: %s", warnings->lines[i].message);
}

void warnings_json(const Warnings *warnings, Json *json) {
    json_begin_array(json, "warnings");
    for (size_t i = 0; i < warnings->count; i++)
        json_string(json, NULL, warnings->lines[i].message);
    json_end_array(json);
}
