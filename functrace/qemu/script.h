/* A script's first line names the program that really runs. */
#pragma once
#include "base/paths.h"

enum { SCRIPT_MAX_LINE = 256, SCRIPT_MAX_WORDS = 8 };

typedef struct Interpreter {
    char line[SCRIPT_MAX_LINE];
    size_t words[SCRIPT_MAX_WORDS], count; /* places in `line`: the program, then its arguments */
} Interpreter;

/* Leaves the count at 0 if the file is no script. It sees through `env`, which would call exec. */
bool script_read(const char *path, Interpreter *interpreter, Error *error);

static inline const char *interpreter_word(const Interpreter *interpreter, size_t index) {
    return interpreter->line + interpreter->words[index];
}
