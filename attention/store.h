/* Which model answers for a design: docs/model.md. */
#pragma once
#include "attention/model.h"
#include "base/paths.h"

/* Loads `requested`, or if it is NULL the best model at hand with these features, and tells where
 * it was. Notes say what should lessen trust in it for this design. */
Model *store_choose(const char *requested, const Design *design, unsigned features, Path *path,
                    const Notes *notes, Error *error);
