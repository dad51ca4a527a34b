#include "tests/support/examples.h"

#include "tests/support/support.h"
#include "tests/support/synthetic.h"

#include <stdio.h>

Examples synthetic_examples(size_t rows, int designs, unsigned labels) {
    Design shapes[4];
    LabelledTrace traces[4];
    assert_true(designs <= 4);
    for (int i = 0; i < designs; i++) {
        char name[32];
        snprintf(name, sizeof name, "program%d.trace", i);
        shapes[i] = design_default();
        shapes[i].fetch_width -= i;
        traces[i] = (LabelledTrace){synthetic_trace(name, (uint64_t)i + 1, rows, labels, NULL), i};
    }
    ExampleRequest request = {.traces = traces,
                              .trace_count = (size_t)designs,
                              .designs = shapes,
                              .with_context = true,
                              .with_observations = true,
                              .threads = 2};
    Examples examples;
    Error error;
    assert_ok(examples_load(&request, &examples, &error), &error);
    for (int i = 0; i < designs; i++)
        design_inputs(&shapes[i], examples.sources[i].design_inputs);
    return examples;
}

Model *random_model(Shape shape, unsigned features, uint64_t seed) {
    Error error;
    Model *model = model_create(shape, features, &error);
    assert_ok(model, &error);
    backbone_randomise(&model->backbone, seed, model->parameters);
    Random random = {seed};
    for (size_t i = 0; i < model->backbone.layout.size; i++)
        model->parameters[i] += 0.03F * (float)random_normal(&random);
    return model;
}
