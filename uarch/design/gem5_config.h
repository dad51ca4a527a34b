/* A design from gem5's config.ini. */
#pragma once
#include "uarch/design/design.h"

bool gem5_config_recognise(const char *text);

/* Notes where the system differs from the one that tao assumes. What the core table can hold goes
 * there, and the rest into `extra`. `origin` names the text in messages. */
bool gem5_config_read(const char *text, const char *origin, Design *design, const Notes *notes,
                      Error *error);

/* The CPU's ticks a cycle, or 0 if `path` is not a regular file that says. */
uint64_t gem5_config_period(const char *path);
