/* Finds where two sides of an alignment begin to overlap. */
#pragma once
#include "functrace/align_side.h"

/* Takes from the side that starts earlier until both are at the same instruction. If that is the
 * detailed side, the functional one is opened again from `functional_path`, unless that is NULL. */
bool align_starts(Side *functional, Side *detailed, const char *functional_path, const Notes *notes,
                  Error *error);
