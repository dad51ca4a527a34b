/* Small weighted least-squares problems, solved through their normal equations. */
#pragma once
#include "base/error.h"

typedef struct LeastSquares {
    size_t count;    /* of coefficients */
    double *gram;    /* [count][count], the lower triangle of the sum of w x x' */
    double *moments; /* [count], the sum of w x y */
} LeastSquares;

bool least_squares_init(LeastSquares *problem, size_t count, Error *error);
void least_squares_free(LeastSquares *problem);

/* Adds the observation that x . coefficients is y. */
void least_squares_add(LeastSquares *problem, const double *x, double y, double weight);

/* Pulls one coefficient towards `prior`, as a ridge does towards 0. */
void least_squares_pull(LeastSquares *problem, size_t index, double prior, double weight);

/* Leaves the problem as it is, and gives 0 to a coefficient that nothing determines. */
bool least_squares_solve(const LeastSquares *problem, double *coefficients, Error *error);
