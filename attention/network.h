/* Inference: a model prepared for one design, with one thread's working memory. */
#pragma once
#include "attention/model.h"
#include "attention/prediction.h"
#include "uarch/outcome.h"

/* Rows before a stretch that give it its full context. More change nothing that matters. */
enum { NETWORK_LEAD = 384 };

typedef struct Network Network;

/* The model must outlive the network. */
Network *network_create(const Model *model, const Design *design, Error *error);
void network_free(Network *network);

/* Predicts rows [lead, lead + count) of the inputs into [0, count) of each column that is not
 * NULL. `outcomes` may be NULL if the model has no design context. Calls are independent. */
void network_predict(Network *network, const Features *features, const Outcome *outcomes,
                     size_t lead, size_t count, const Predictions *predictions);

/* In its place, for a model with any of FEATURES_OBSERVED. */
void network_predict_observed(Network *network, const NetworkInputs *inputs, size_t lead,
                              size_t count, const Predictions *predictions);

/* For tests and benchmarks: one kernel, which the CPU must have; and the training code, on BLAS. */
Network *network_create_with(const Model *model, const Design *design, CpuLevel level,
                             Error *error);
Network *network_create_on_blas(const Model *model, const Design *design, Error *error);
