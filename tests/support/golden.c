#include "tests/support/golden.h"

#include "functrace/format/trace.h"
#include "tests/support/support.h"
#include "uarch/core/core.h"

void golden_inputs(const Model *model, size_t rows, Features *features, Outcome *outcomes) {
    Error error;
    Design named = model_named_design(model), design = model_core_design(model, &named);
    TraceReader *reader = trace_open(SOURCE_FILE("tests/data/golden.trace"), false, &error);
    FeatureBuilder *builder = features_create(&error);
    Core *core = core_create(&design, &error);
    assert_ok(reader && builder && core, &error);
    for (size_t at = 0; at < rows;) {
        Slice slice = {0};
        assert_ok(trace_next(reader, rows - at, &slice, &error) &&
                      core_run(core, &slice, outcomes + at, &error),
                  &error);
        assert_true(slice.count > 0);
        features_build(builder, slice.rows, slice.count, features + at);
        at += slice.count;
    }
    core_free(core);
    features_free(builder);
    trace_close(reader);
}
