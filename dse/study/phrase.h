/* A line or a tip, built piece by piece. What does not fit is dropped. */
#pragma once
#include "simulate/engine.h"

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

/* "aarch64, from instruction 524,288 as its markers ask; the program exited with status 1" */
Phrase phrase_of_counted(const TraceInfo *info, const EngineResult *result);

/* The file's name without its folder or ".trace", and with "..." for what passes `most` bytes. */
Phrase phrase_of_trace_name(const char *path, size_t most);

/* The path as typed, or "..." and its last `most` bytes. */
Phrase phrase_of_path(const char *path, size_t most);
