/* The page of `tao compare --report`. */
#pragma once
#include "dse/comparison.h"

bool report_comparison(const char *path, const Comparison *comparison, const Study *study,
                       const Runner *runner, Error *error);
