/* Numbers with a decimal comma or grouped thousands, for base/table.c. */
#pragma once
#include "base/error.h"

enum { MARK_DECIMAL = 1, MARK_GROUPING = 2 };

/* How a table has been seen to use each mark: masks of the above. */
typedef struct Marks {
    unsigned point, comma;
} Marks;

/* Notes what a cell shows, if it is a number that reads only one way. */
void marks_learn(Marks *marks, const char *cell);

/* Refuses a cell that reads two ways, unless `marks` settles it. */
bool cell_real(const char *cell, Marks marks, char delimiter, double *value, Error *error);
