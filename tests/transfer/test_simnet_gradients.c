/* SimNet's gradients, through the loss and all layers, against finite differences. */
#include "tests/support/support.h"
#include "transfer/simnet_batch.h"

#include <stdlib.h>

enum { ROWS = 6 };

static double loss_of(const Model *model, SimnetPass *pass) {
    static const uint32_t cycles[ROWS][SIMNET_LATENCIES] = {{0, 1},   {1, 0}, {13, 14},
                                                            {150, 3}, {0, 0}, {20, 60}};
    simnet_forward(&model->simnet, model->parameters, ROWS, pass);
    double loss = 0;
    for (int row = 0; row < ROWS; row++)
        for (int i = 0; i < SIMNET_LATENCIES; i++)
            loss += simnet_loss(pass->values.outputs[row][i], cycles[row][i],
                                pass->slopes.outputs[row][i]);
    return loss;
}

/* The slope along the gradient, or along a random half of it, must be its length. */
static void check_tensor(Model *model, SimnetPass *pass, const Tensor *tensor,
                         const float *gradients, bool half) {
    size_t first = tensor->offset, end = first + tensor->rows * tensor->columns;
    double squares = 0, losses[3];
    for (size_t i = first; i < end; i++)
        squares += half && hash_mix(i) & 1 ? 0 : (double)gradients[i] * gradients[i];
    assert_true(squares > 0);
    const double length = sqrt(squares), step = 1e-3, moves[3] = {step, -2 * step, step};
    for (int side = 0; side < 3; side++) {
        for (size_t i = first; i < end; i++)
            if (!half || !(hash_mix(i) & 1))
                model->parameters[i] += (float)(moves[side] * gradients[i] / length);
        losses[side] = loss_of(model, pass);
    }
    double slope = (losses[0] - losses[1]) / (2 * step);
    if (fabs(slope - length) > 0.02 * length)
        fail_test(__FILE__, __LINE__, "%s: slope %g, gradient %g", tensor->name, slope, length);
}

static void every_tensor_has_its_gradient(void **state) {
    (void)state;
    static SimnetPass pass;
    Error error;
    Random random = {1};
    Model *model = model_create_simnet(&error);
    assert_ok(model, &error);
    const Layout *layout = model_layout(model);
    layout_randomise(layout, &random, model->parameters);
    for (int row = 0; row < ROWS; row++)
        for (int i = 0; i < SIMNET_INPUTS; i++)
            pass.inputs[row][i] = (float)random_normal(&random);
    float *gradients = allocate(layout->size, sizeof(float), &error);
    assert_non_null(gradients);
    loss_of(model, &pass);
    simnet_backward(&model->simnet, model->parameters, ROWS, &pass, gradients);
    for (size_t i = 0; i < layout->count; i++) {
        check_tensor(model, &pass, &layout->tensors[i], gradients, false);
        check_tensor(model, &pass, &layout->tensors[i], gradients, true);
    }
    free(gradients);
    model_free(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_tensor_has_its_gradient)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
