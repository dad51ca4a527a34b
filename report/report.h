/* The pages of `tao simulate --report` and `tao evaluate --report`. */
#pragma once
#include "report/run_report.h"
#include "report/warnings.h"

/* Both write HTML, or the figures alone if the path ends in .svg. */
bool report_simulation(const char *path, const RunReport *run, const Warnings *warnings,
                       Error *error);
bool report_evaluation(const char *path, const RunReport *runs, size_t count,
                       const Warnings *warnings, Error *error);
