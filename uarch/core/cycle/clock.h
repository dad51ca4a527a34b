/* Time in the cycle-level core. */
#pragma once
#include "uarch/core/cycle/state/state.h"

/* Builds the machine, once the first row has said for which ISA. */
bool cycle_core_build(CycleCore *core, Isa isa, Error *error);

/* Runs a cycle, and moves on to the next that matters. Returns false if none ever will. */
bool clock_tick(CycleCore *core);

/* The rows so far whose outcomes are whole. */
uint64_t clock_finished_rows(const CycleCore *core);

/* Drops what has not committed and lets the stores finish, so that the next rows may be any. */
void clock_stop(CycleCore *core);
