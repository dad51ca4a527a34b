/* The page of `tao compare --report`. */
#pragma once
#include "dse/comparison.h"
#include "report/warnings.h"

bool report_comparison(const char *path, const Comparison *comparison, const Study *study,
                       const Runner *runner, const Warnings *warnings, Error *error);
