/* Training examples and models for tests, from the synthetic program. */
#pragma once
#include "attention/model.h"
#include "transfer/data/examples.h"

enum { EVERY_LABEL = LABEL_TIMING | LABEL_MISPREDICT | LABEL_DLEVEL | LABEL_ILEVEL | LABEL_TLB };

/* One labelled trace of `rows` for each of up to four designs. Free with examples_free. */
Examples synthetic_examples(size_t rows, int designs, unsigned labels);

/* Random weights throughout, so that every head has something to say. */
Model *random_model(Shape shape, unsigned features, uint64_t seed);
