/* Finds where two sides of an alignment begin to overlap. */
#pragma once
#include "functrace/align/align_side.h"

/* Takes from the side that starts earlier until both are at the same instruction. If that is the
 * detailed side, the functional one must be a file, which is opened again. */
bool align_starts(Side *functional, Side *detailed, const Notes *notes, Error *error);
