/* What `tao evaluate` found for each trace: its scores, and as a table, JSON or a report. */
#pragma once
#include "request/experiment.h"

typedef struct Name {
    char text[256];
} Name;

typedef struct Evaluation {
    const char *trace;
    Design simulated;
    Timeline *timeline; /* only for a report */
    Name design, teacher, labelled_by;
    Path model;
    unsigned labels;
    EngineResult result;
    uint64_t first_interval, end_interval; /* in the run's spool */
    double interval_error;
} Evaluation;

typedef struct Total {
    Statistics predicted, labelled;
    unsigned labels; /* those that every trace has */
    double mean_error, worst_error, interval_error;
} Total;

double cpi_error_percent(const Statistics *predicted, const Statistics *labelled);

/* Sets `interval_error`, once every trace has run. */
bool evaluation_score_intervals(Spool *intervals, Evaluation *evaluation, Error *error);

Total evaluation_total(const Evaluation *evaluations, int count);

bool evaluation_print_table(const Experiment *run, const Evaluation *evaluations, int count,
                            Error *error);
bool evaluation_print_json(const Experiment *run, const Evaluation *evaluations, int count,
                           Error *error);
bool evaluation_write_report(const Experiment *run, const Evaluation *evaluations, int count,
                             Error *error);
