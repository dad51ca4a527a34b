/* Online linear regression of a slice's statistics on its evidence: recursive least squares with
 * a ridge prior, in which errors count relative to the slice's cycles. */
#pragma once
#include "simulate/sampling/sample.h"

typedef struct Regression {
    double inverse[EVIDENCE_INPUTS][EVIDENCE_INPUTS]; /* of the inputs' Gram matrix */
    Statistics coefficients[EVIDENCE_INPUTS];
    /* Feature selection: an input takes part once it has been seen to be non-zero a few times. */
    int times_seen[EVIDENCE_INPUTS];
} Regression;

void regression_init(Regression *regression);

/* Counts towards feature selection, as learning does too. */
void regression_select(Regression *regression, const Evidence *evidence);

/* Returns the square of its error in cycles beforehand, less the part that doubt explains. */
double regression_learn(Regression *regression, const Evidence *evidence, const Statistics *answer);

/* Lets what comes next count for more than what came before, since programs drift. */
void regression_age(Regression *regression);

/* May hold negative numbers. */
Statistics regression_predict(const Regression *regression, const Evidence *evidence);

/* What it would predict had it never learnt this answer. */
Statistics regression_predict_without(const Regression *regression, const Evidence *evidence,
                                      const Statistics *answer);

/* The confidence test: a prediction's variance, over that of the noise. Near 0 for evidence like
 * much that was learnt, and above 1 for evidence like none. */
double regression_doubt(const Regression *regression, const Evidence *evidence);
