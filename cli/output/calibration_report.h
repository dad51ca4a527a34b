/* What `tao calibrate` did, for people and for scripts. */
#pragma once
#include "calibrate/calibrate.h"

#include <stdio.h>

enum { BEFORE, AFTER, RANDOM_SEARCH, TABLES };

typedef struct CalibrationJob {
    const char *path, *output_path;
    double holdout;
    bool compare, json;
    Design start;
    Knobs knobs;
    Calibration calibration;
    Measurements all, kept, left_out;
    Fit fits[TABLES];
    Agreement agreements[TABLES]; /* on the measurements left out */
} CalibrationJob;

static inline int calibration_table_count(const CalibrationJob *job) {
    return job->compare ? TABLES : RANDOM_SEARCH;
}

void calibration_report(const CalibrationJob *job, FILE *file);
