/* Finds the loops that warming cannot follow. In `table[random()] += x` a load now and then
 * overtakes a store to its own address. That one violation joins the two in a store set, and the
 * loop runs several times slower until the sets are cleared. A sample would miss both events. */
#pragma once
#include "functrace/record.h"

/* Whether these rows are a short loop of such scattered updates. */
bool rows_are_hazardous(const Row *rows, size_t count);
