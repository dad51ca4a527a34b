/* Every tensor's gradient, through the loss and all layers, against finite differences. */
#include "tests/support/examples.h"
#include "tests/support/support.h"
#include "transfer/pass.h"

#include <stdlib.h>

typedef struct Check {
    Learner learner;
    Model *model;
    Window window;
    EmbeddingPass embedded;
    BackbonePass pass;
    float d_embedding[PASS_ROWS * MAX_WIDTH];
} Check;

static double loss_of(Check *check) {
    return pass_forward(&check->learner, &check->window, (Dropout){0.3F, 5}, &check->embedded,
                        &check->pass)
        .loss;
}

static double slope_along(Check *check, const Tensor *tensor, const float *gradient, bool half,
                          double length, double step) {
    float *weights = check->model->parameters + tensor->offset;
    const double moves[3] = {step, -2 * step, step};
    double losses[2];
    for (int side = 0; side < 3; side++) {
        for (size_t i = 0; i < tensor->rows * tensor->columns; i++)
            weights[i] += half && hash_mix(i) & 1 ? 0 : (float)(moves[side] * gradient[i] / length);
        if (side < 2)
            losses[side] = loss_of(check);
    }
    return (losses[0] - losses[1]) / (2 * step);
}

/* The slope along the gradient itself, which must be its length, or along a random half of it. A
 * long step may cross a ReLU's bend in many like rows at once, and a short one suffers rounding. */
static void check_tensor(Check *check, const Tensor *tensor, const float *gradients, bool half) {
    const float *gradient = gradients + tensor->offset;
    double squares = 0;
    for (size_t i = 0; i < tensor->rows * tensor->columns; i++)
        squares += half && hash_mix(i) & 1 ? 0 : (double)gradient[i] * gradient[i];
    if (squares == 0)
        fail_test(__FILE__, __LINE__, "%s has no gradient", tensor->name);
    double length = sqrt(squares), tolerance = 0.03 * length + 2e-6;
    double slope = slope_along(check, tensor, gradient, half, length, 4e-3);
    if (fabs(slope - length) > tolerance)
        slope = slope_along(check, tensor, gradient, half, length, 5e-4);
    if (fabs(slope - length) > tolerance)
        fail_test(__FILE__, __LINE__, "%s: slope %g, gradient %g", tensor->name, slope, length);
}

static void check_model(Shape shape, unsigned features) {
    Error error;
    Examples examples = synthetic_examples(8000, 1, EVERY_LABEL);
    Check *check = allocate(1, sizeof *check, &error);
    assert_non_null(check);
    Model *model = check->model = random_model(shape, features, 3);
    const Backbone *backbone = &model->backbone;
    check->learner = (Learner){
        backbone,
        model->parameters,
        model->parameters,
        features,
        {.spans = {0.3F, 1, 1}, .huber = 0.3F, .push = 0.05F, .events = 1, .latencies = 0.01F}};
    /* Or the gradients below the heads would be lost in rounding. */
    for (size_t i = backbone->heads.weights; i < backbone->heads.bias; i++)
        model->parameters[i] *= 6;
    check->window = examples.windows[4];
    check->window.count = 75;
    float *gradients = allocate(backbone->layout.size, sizeof(float), &error);
    assert_non_null(gradients);

    loss_of(check);
    backbone_backward(backbone, model->parameters, &check->pass, check->d_embedding, gradients);
    embedding_backward(&backbone->embedding, model->parameters, &check->embedded,
                       check->d_embedding, gradients);
    for (size_t i = 0; i < backbone->layout.count; i++) {
        const Tensor *tensor = &backbone->layout.tensors[i];
        if (tensor->offset == backbone->adapter.context && !(features & FEATURE_DESIGN_CONTEXT))
            continue;
        check_tensor(check, tensor, gradients, false);
        check_tensor(check, tensor, gradients, true);
    }
    free(gradients);
    model_free(model);
    free(check);
    examples_free(&examples);
}

static void with_design_context(void **state) {
    (void)state;
    check_model((Shape){.layers = 1, .heads = 2, .hidden = 64}, FEATURES_ALL);
}

static void with_paper_features_and_two_layers(void **state) {
    (void)state;
    check_model((Shape){.layers = 2, .heads = 3, .hidden = 32}, FEATURES_PAPER);
}

static void with_layer_norm_and_a_wider_stream(void **state) {
    (void)state;
    check_model(
        (Shape){
            .layers = 1, .heads = 2, .hidden = 32, .width = 48, .layer_norm = 1, .histogram = 1},
        FEATURES_PAPER | FEATURES_OBSERVED);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(with_design_context),
                                       cmocka_unit_test(with_paper_features_and_two_layers),
                                       cmocka_unit_test(with_layer_norm_and_a_wider_stream)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
