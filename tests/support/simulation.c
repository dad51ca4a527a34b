#include "tests/support/simulation.h"

#include "tests/support/kernel_trial.h"
#include "tests/support/support.h"

#include <math.h>

Model *random_small_model(unsigned features, unsigned labels) {
    Error error;
    Model *model = model_create((Shape){.layers = 1, .heads = 1, .hidden = 32}, features, &error);
    assert_ok(model, &error);
    trial_parameters(&model->backbone, 1, model->parameters);
    model->info.labels = labels;
    model->info.design = design_default();
    model->info.named_table = model->info.design.core;
    return model;
}

EngineResult simulate_file(const char *path, EngineOptions options) {
    Error error;
    Design design = design_default();
    options.design = options.design ? options.design : &design;
    TraceReader *reader = trace_open(path, true, &error);
    assert_ok(reader, &error);
    EngineResult result;
    assert_ok(engine_run(reader, &options, &result, &error), &error);
    trace_close(reader);
    return result;
}

void assert_same_statistics(const Statistics *a, const Statistics *b, double relative) {
    assert_int_equal(a->instructions, b->instructions);
    assert_near(a->cycles, b->cycles, relative * fabs(b->cycles));
    for (Metric event = FIRST_EVENT; event < METRIC_COUNT; event++)
        assert_near(a->counts[event], b->counts[event], relative * b->counts[event]);
}
