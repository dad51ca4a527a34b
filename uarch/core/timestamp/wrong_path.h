/* What is fetched only to be squashed. It fills the ROB, which sets how long the squash takes, and
 * it brings lines into the caches. Each function runs what fetch brings in until a squash that
 * starts in cycle `squash`, and then the squash itself. */
#pragma once
#include "uarch/core/timestamp/core_state.h"

/* Follows the predictor from `pc`, after the branch at `at`, which has entered the ROB. */
bool squash_after_branch(TimestampCore *core, Position at, uint64_t pc, Cycle squash,
                         uint8_t *hints, Error *error);

/* Follows the trace, after a load at `at` that has been renamed and must be fetched again. */
bool squash_from_load(TimestampCore *core, Position at, Cycle squash, Error *error);
