/* A line or a tip, built piece by piece. What does not fit is dropped. */
#pragma once
#include "uarch/design/design.h"

typedef struct Phrase {
    size_t length;
    char text[2048];
} Phrase;

void phrase_add(Phrase *phrase, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Whether a summary of the design shows this parameter: the paper's nine, and any that is not at
 * its default. */
bool key_is_notable(const Design *design, size_t key);

/* "fetch_width=3, rob_size=96, ..." */
Phrase phrase_of_design(const Design *design);

/* The file's name without its folder or ".trace", and with "..." for what passes `most` bytes. */
Phrase phrase_of_trace_name(const char *path, size_t most);

/* The path as typed, or "..." and its last `most` bytes. */
Phrase phrase_of_path(const char *path, size_t most);
