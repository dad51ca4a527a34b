#include "base/least_squares.h"

#include "base/matrix.h"

#include <math.h>
#include <stdlib.h>

bool least_squares_init(LeastSquares *problem, size_t count, Error *error) {
    double *memory = allocate((count + 1) * count + 1, sizeof *memory, error);
    *problem = (LeastSquares){count, memory, memory ? memory + count * count : NULL};
    return memory != NULL;
}

void least_squares_free(LeastSquares *problem) {
    free(problem->gram);
    *problem = (LeastSquares){0};
}

void least_squares_add(LeastSquares *problem, const double *x, double y, double weight) {
    for (size_t i = 0; i < problem->count; i++) {
        if (x[i] == 0)
            continue;
        double scaled = weight * x[i];
        double *row = problem->gram + i * problem->count;
        for (size_t j = 0; j <= i; j++)
            row[j] += scaled * x[j];
        problem->moments[i] += scaled * y;
    }
}

void least_squares_pull(LeastSquares *problem, size_t index, double prior, double weight) {
    problem->gram[index * problem->count + index] += weight;
    problem->moments[index] += weight * prior;
}

/* With a unit diagonal, one tolerance suits inputs of any size. */
bool least_squares_solve(const LeastSquares *problem, double *coefficients, Error *error) {
    const double dependent = 1e-11;
    size_t count = problem->count;
    double *scaled = allocate((count + 1) * count + 1, sizeof *scaled, error);
    if (!scaled)
        return false;
    double *scales = scaled + count * count;
    for (size_t i = 0; i < count; i++) {
        double square = problem->gram[i * count + i];
        scales[i] = square > 0 ? 1 / sqrt(square) : 0;
        for (size_t j = 0; j < i; j++)
            scaled[i * count + j] = problem->gram[i * count + j] * scales[i] * scales[j];
        scaled[i * count + i] = square > 0;
        coefficients[i] = problem->moments[i] * scales[i];
    }
    bool ok = matrix_solve_semidefinite(count, scaled, dependent, coefficients, error);
    for (size_t i = 0; i < count; i++)
        coefficients[i] *= scales[i];
    free(scaled);
    return ok;
}
