/* A finished sweep as a table and as CSV. */
#pragma once
#include "cli/study_options.h"
#include "dse/sweep.h"

void sweep_print_table(const Sweep *sweep, const Warnings *warnings);
bool sweep_write_csv(const Sweep *sweep, const char *path, Error *error);
