/* A finished run of `tao simulate`, for people and for scripts. */
#pragma once
#include "cli/run.h"

bool summary_print(const Run *run, Error *error);

/* Writes its keys into the open object. */
bool summary_json(const Run *run, Json *json, Error *error);
