#include "simulate/sampling/regression.h"

#include "base/util.h"

#include <string.h>

enum { SEEN_TO_SELECT = 2 };

/* A coefficient's variance before any data, and what ageing adds, over that of the noise. */
static const double PRIOR = 40, DRIFT = 1;

typedef struct Vector {
    double at[EVIDENCE_INPUTS];
} Vector;

/* Dividing a slice by this makes its errors relative. */
static double size_of(const Evidence *evidence) {
    return MAX(evidence->guess.cycles, 1 + 0.1 * (double)evidence->guess.instructions);
}

static bool selected(const Regression *regression, int input) {
    return regression->times_seen[input] >= SEEN_TO_SELECT;
}

static Vector relative_inputs(const Regression *regression, const Evidence *evidence, bool all) {
    double scale = 1 / size_of(evidence);
    Vector x;
    for (int i = 0; i < EVIDENCE_INPUTS; i++)
        x.at[i] = all || selected(regression, i) ? evidence->inputs[i] * scale : 0;
    return x;
}

static Vector times_inverse(const Regression *regression, const Vector *x) {
    Vector product = {{0}};
    for (int i = 0; i < EVIDENCE_INPUTS; i++) {
        if (x->at[i] == 0)
            continue;
        for (int j = 0; j < EVIDENCE_INPUTS; j++)
            product.at[j] += x->at[i] * regression->inverse[i][j];
    }
    return product;
}

static double dot(const Vector *a, const Vector *b) {
    double sum = 0;
    for (int i = 0; i < EVIDENCE_INPUTS; i++)
        sum += a->at[i] * b->at[i];
    return sum;
}

static double leverage(const Regression *regression, const Evidence *evidence, bool all) {
    Vector x = relative_inputs(regression, evidence, all);
    Vector gain = times_inverse(regression, &x);
    return dot(&x, &gain);
}

static Statistics residual_of(const Regression *regression, const Evidence *evidence,
                              const Statistics *answer) {
    Statistics residual = *answer;
    Statistics predicted = regression_predict(regression, evidence);
    statistics_add_share(&residual, &predicted, -1);
    return residual;
}

void regression_init(Regression *regression) {
    memset(regression, 0, sizeof *regression);
    for (int i = 0; i < EVIDENCE_INPUTS; i++)
        regression->inverse[i][i] = PRIOR;
}

void regression_select(Regression *regression, const Evidence *evidence) {
    for (int i = 0; i < EVIDENCE_INPUTS; i++)
        regression->times_seen[i] += evidence->inputs[i] != 0 && !selected(regression, i);
}

double regression_learn(Regression *regression, const Evidence *evidence,
                        const Statistics *answer) {
    regression_select(regression, evidence);
    Statistics residual = residual_of(regression, evidence, answer);
    Vector x = relative_inputs(regression, evidence, false);
    Vector gain = times_inverse(regression, &x);
    double damping = 1 / (1 + dot(&x, &gain));
    double step = damping / size_of(evidence);
    for (int i = 0; i < EVIDENCE_INPUTS; i++) {
        statistics_add_share(&regression->coefficients[i], &residual, gain.at[i] * step);
        /* Multiplied in this order, the matrix stays exactly symmetric. */
        for (int j = 0; j < EVIDENCE_INPUTS; j++)
            regression->inverse[i][j] -= gain.at[i] * gain.at[j] * damping;
    }
    return residual.cycles * residual.cycles * damping;
}

void regression_age(Regression *regression) {
    for (int i = 0; i < EVIDENCE_INPUTS; i++)
        if (regression->inverse[i][i] < PRIOR)
            regression->inverse[i][i] += DRIFT;
}

Statistics regression_predict(const Regression *regression, const Evidence *evidence) {
    Statistics predicted = evidence->guess;
    for (int i = 0; i < EVIDENCE_INPUTS; i++)
        if (evidence->inputs[i] != 0)
            statistics_add_share(&predicted, &regression->coefficients[i], evidence->inputs[i]);
    return predicted;
}

Statistics regression_predict_without(const Regression *regression, const Evidence *evidence,
                                      const Statistics *answer) {
    /* The cap is for slices learnt before all of their inputs were selected. */
    double own_weight = MIN(leverage(regression, evidence, false), 0.95);
    Statistics residual = residual_of(regression, evidence, answer);
    Statistics predicted = *answer;
    statistics_add_share(&predicted, &residual, -1 / (1 - own_weight));
    return predicted;
}

double regression_doubt(const Regression *regression, const Evidence *evidence) {
    return leverage(regression, evidence, true);
}
