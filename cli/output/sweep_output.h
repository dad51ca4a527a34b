/* A finished sweep as a table, as JSON and as CSV. */
#pragma once
#include "cli/study_options.h"
#include "dse/sweep.h"

void sweep_print_table(const Sweep *sweep, const Warnings *warnings);
void sweep_print_json(const Sweep *sweep, const StudySetup *setup);
bool sweep_write_csv(const Sweep *sweep, const char *path, Error *error);
