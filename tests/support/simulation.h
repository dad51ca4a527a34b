/* Small runs of the engine, for tests. */
#pragma once
#include "simulate/engine.h"

/* A small model of the default design with random weights, for model_free. */
Model *random_small_model(unsigned features, unsigned labels);

/* The test fails unless the run succeeds. The design is the default if none is given. */
EngineResult simulate_file(const char *path, EngineOptions options);

void assert_same_statistics(const Statistics *a, const Statistics *b, double relative);
