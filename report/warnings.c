#include "report/warnings.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_WARNINGS = 1000 };

static size_t count_of(const Warnings *warnings) {
    return warnings->lines.size / sizeof(Error);
}

static const char *line_at(const Warnings *warnings, size_t index) {
    return ((const Error *)warnings->lines.data)[index].message;
}

static void hold(void *context, const char *line) {
    Warnings *warnings = context;
    size_t count = count_of(warnings);
    Error held, ignored;
    error_set(&held, "%s", count < MOST_WARNINGS ? line : "further warnings are left out");
    for (size_t i = 0; i < count; i++)
        if (strcmp(line_at(warnings, i), held.message) == 0)
            return;
    buffer_append(&warnings->lines, &held, sizeof held, &ignored);
}

const Notes *warnings_hold(Warnings *warnings) {
    warnings->notes = (Notes){hold, warnings};
    return &warnings->notes;
}

void warnings_release(Warnings *warnings) {
    free(warnings->lines.data);
    warnings->lines = (Buffer){0};
}

void warnings_say(const Warnings *warnings, const Notes *notes) {
    for (size_t i = 0; i < count_of(warnings); i++)
        note(notes, "warning: %s", line_at(warnings, i));
}

void warnings_json(const Warnings *warnings, Json *json) {
    json_begin_array(json, "warnings");
    for (size_t i = 0; i < count_of(warnings); i++)
        json_string(json, NULL, line_at(warnings, i));
    json_end_array(json);
}

void warnings_show(const Warnings *warnings, Page *page) {
    for (size_t i = 0; i < count_of(warnings); i++)
        page_warning(page, line_at(warnings, i));
}
