/* The search among tao's own parts for those that behave most like a teacher's. */
#pragma once
#include "transfer/parts/moves.h"
#include "transfer/parts/specimens.h"

/* Changes the predictor, the prefetchers and the policies of a design that runs on the cycle core.
 * Only the training specimens are used, and the work is bounded by counts, not by time. */
bool stand_ins_search(Specimens *specimens, const Catalogue *catalogue, Design *design,
                      Error *error);
