/* A finished run of `tao simulate`, for people and for scripts. */
#pragma once
#include "cli/experiment.h"

/* The run needs a timeline, and finished hotspots unless `top`, the functions to list, is 0. */
bool summary_print(const Experiment *run, const TraceInfo *info, size_t top, Error *error);

/* Writes its keys into the open object. */
bool summary_json(const Experiment *run, const TraceInfo *info, size_t top, Json *json,
                  Error *error);
