/* Which programs are kept from training. A program is a file name without folder and ending, so
 * its traces for several designs are left out together. */
#pragma once
#include "transfer/data/examples.h"

typedef struct ProgramName {
    const char *text;
    int length;
} ProgramName;

ProgramName program_name(const char *path);
bool program_is(ProgramName a, ProgramName b);

/* Fills held_out[trace_count]. All are false if there are too few programs to spare one. */
bool holdout_choose(const ExampleRequest *request, bool *held_out, Error *error);
