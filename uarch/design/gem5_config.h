/* A design from gem5's config.ini. */
#pragma once
#include "uarch/design/design.h"

/* Enough for a thousand cores. */
enum { GEM5_CONFIG_MAX_BYTES = 64 << 20 };

bool gem5_config_recognise(const char *text);

/* What tao does not model is listed in the design, and noted. `origin` names the text in messages.
 */
bool gem5_config_read(const char *text, const char *origin, Design *design, const Notes *notes,
                      Error *error);

/* The CPU's ticks a cycle, or 0 if `path` is not a regular file that says. */
uint64_t gem5_config_period(const char *path);
