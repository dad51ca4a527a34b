/* A run's totals in the form of gem5's stats.txt. */
#pragma once
#include "simulate/engine.h"

bool stats_file_write(const char *path, const Design *design, const EngineResult *result,
                      Error *error);
