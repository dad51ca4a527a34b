/* A finished run of `tao simulate`, for people. */
#pragma once
#include "request/experiment.h"

/* The run needs a timeline, and finished hotspots unless `top`, the functions to list, is 0. */
bool summary_print(const Experiment *run, const TraceInfo *info, size_t top, Error *error);
