#include "attention/gates.h"

/* A share is a square, so it is never negative. Outputs of zero give the mean of the 16 paths. */
static const float FIRST_ROOT = 0.25F, ROOT_SCALE = 0.25F;

static const float *growth_of(const GatePass *pass, size_t row) {
    return pass->inputs + row * DATAFLOW_INPUTS + FIRST_GROWTH_INPUT;
}

void gates_forward(const Linear *gates, const float *parameters, const EmbeddingPass *embedded,
                   const float *x, GatePass *pass) {
    pass->inputs = embedded->observed[OBSERVED_DATAFLOW].inputs;
    linear_forward(gates, parameters, embedded->count, x, 0, (float *)pass->roots);
    for (size_t row = 0; row < embedded->count; row++) {
        const float *growth = growth_of(pass, row);
        float *roots = pass->roots[row], step = 0;
        for (int i = 0; i < DEPTHS; i++) {
            roots[i] = FIRST_ROOT + ROOT_SCALE * roots[i];
            step += roots[i] * roots[i] * growth[i];
        }
        pass->steps[row] = GROWTH_UNIT * step;
    }
}

void gates_backward(const Linear *gates, const float *parameters, size_t count, const float *x,
                    GatePass *pass, float *dx, float *gradients) {
    for (size_t row = 0; row < count; row++) {
        const float *growth = growth_of(pass, row);
        float slope = 2 * ROOT_SCALE * GROWTH_UNIT * pass->d_steps[row];
        for (int i = 0; i < DEPTHS; i++)
            pass->roots[row][i] *= slope * growth[i];
    }
    linear_backward(gates, parameters, count, x, (float *)pass->roots, 1, dx, gradients);
}
