/* For commands that take a file of any kind: tells which, and loads it if it is a design. */
#pragma once
#include "base/stream.h"
#include "uarch/design/design.h"

typedef enum InputKind { INPUT_ROWS, INPUT_MODEL, INPUT_DESIGN } InputKind;

/* Leaves `stream` at its start, or NULL for what may be the name of a shipped design. */
bool input_open(const char *path, Stream **stream, InputKind *kind, Error *error);

/* `stream` is from input_open, and stays the caller's. */
bool input_load_design(const char *path, Stream *stream, Design *design, Error *error);
