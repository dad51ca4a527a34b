/* Loops of nothing but independent multiply-adds, which show what a core can do at best. */
#pragma once
#include "base/cpu.h"

/* Runs for about a millisecond, and returns how many it did: 0 if `level` has no such loop. */
double peak_run(CpuLevel level);
