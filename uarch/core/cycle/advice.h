/* Where the core asks its advisor, if it has one. */
#pragma once
#include "uarch/core/cycle/state/state.h"

/* Before the right path's request for a line. */
void advice_place_line(CycleCore *core, uint64_t row, Port side, uint64_t address);

/* Returns the forecast that fetch is to follow. */
Forecast advice_on_branch(CycleCore *core, const Uop *uop, Forecast forecast);
