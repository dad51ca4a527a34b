/* The page of `tao sweep --report`. */
#pragma once
#include "dse/sweep.h"
#include "report/warnings.h"

bool report_sweep(const char *path, const Sweep *sweep, const Warnings *warnings, Error *error);

/* Its figures: CPI against storage, and CPI and an MPKI against one axis of the space. */
void figure_pareto(Page *page, const Sweep *sweep);
void figure_parameter(Page *page, const Sweep *sweep, size_t axis);
