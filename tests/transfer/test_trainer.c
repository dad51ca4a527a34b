#include "tests/support/examples.h"
#include "tests/support/support.h"
#include "transfer/trainer.h"

static const Shape SMALL = {.layers = 1, .heads = 1, .hidden = 32};

static TrainingRun short_run(const Examples *examples, uint64_t steps) {
    TrainingRun run = {
        .examples = examples, .recipe = recipe_default(FEATURES_ALL, true), .threads = 2};
    run.recipe.instructions = steps * BATCH_ROWS;
    run.recipe.checks = 2;
    return run;
}

static Model *trained(const TrainingRun *run, TrainingResult *result) {
    Error error;
    Model *model = random_model(SMALL, FEATURES_ALL, 1);
    assert_ok(train(run, model, result, &error), &error);
    return model;
}

static bool same(const Model *a, const Model *b, size_t first, size_t end) {
    for (size_t i = first; i < end; i++)
        if (a->parameters[i] != b->parameters[i])
            return false;
    return true;
}

static bool stop_halfway(void *context, const char *task, double share_done, const char *detail) {
    (void)context, (void)task, (void)detail;
    return share_done < 0.5;
}

static void it_learns_and_resumes_to_the_same_weights_on_any_threads(void **state) {
    (void)state;
    Error error;
    TrainingResult result;
    Examples examples = synthetic_examples(8000, 2, EVERY_LABEL);
    TrainingRun run = short_run(&examples, 4);
    run.recipe.layers_per_design = true;
    run.recipe.balance = BALANCE_GRADNORM;
    Model *whole = trained(&run, &result), *half = random_model(SMALL, FEATURES_ALL, 1);
    assert_true(result.improved && result.after.loss < result.before.loss);

    run.threads = 1;
    run.checkpoint = scratch_path("run.checkpoint");
    run.watcher.watch = stop_halfway;
    assert_false(train(&run, half, &result, &error));
    assert_error_contains(&error, "the same command resumes");
    Model *kept = model_load(run.checkpoint, &error);
    assert_ok(kept, &error);
    size_t size = whole->backbone.layout.size;
    assert_false(same(kept, whole, 0, size));

    run.watcher.watch = NULL;
    Model *resumed = trained(&run, &result);
    assert_true(same(resumed, whole, 0, size));
    model_free(whole), model_free(half), model_free(kept), model_free(resumed);
    examples_free(&examples);
}

static void a_frozen_embedding_and_a_missing_adapter_stay_as_they_are(void **state) {
    (void)state;
    TrainingResult result;
    Examples examples = synthetic_examples(8000, 1, EVERY_LABEL);
    TrainingRun run = short_run(&examples, 2);
    run.recipe.frozen_embedding = true;
    Model *start = random_model(SMALL, FEATURES_ALL, 1),
          *model = random_model(SMALL, FEATURES_ALL, 1);
    model->info.no_adapter = true;
    Error error;
    assert_ok(train(&run, model, &result, &error), &error);
    const Backbone *backbone = &model->backbone;
    adapter_bypass(&backbone->adapter, start->parameters);
    assert_true(same(model, start, 0, backbone->adapter.context));
    assert_false(same(model, start, backbone->adapter.context, backbone->layout.size));
    model_free(start), model_free(model);
    examples_free(&examples);
}

static void a_run_that_only_gets_worse_stops_and_keeps_its_start(void **state) {
    (void)state;
    TrainingResult result;
    Examples examples = synthetic_examples(8000, 1, EVERY_LABEL);
    TrainingRun run = short_run(&examples, 8);
    run.recipe.rate = -run.recipe.rate;
    run.recipe.checks = 8;
    run.recipe.patience = 2;
    Model *start = random_model(SMALL, FEATURES_ALL, 1), *model = trained(&run, &result);
    assert_true(result.stopped_early && !result.improved);
    assert_int_equal(result.instructions, 2 * BATCH_ROWS);
    assert_true(same(model, start, 0, model->backbone.layout.size));
    model_free(start), model_free(model);
    examples_free(&examples);
}

static void heads_without_labels_are_not_taught(void **state) {
    (void)state;
    TrainingResult result;
    Examples examples = synthetic_examples(8000, 1, LABEL_TIMING);
    TrainingRun run = short_run(&examples, 2);
    Model *start = random_model(SMALL, FEATURES_ALL, 1), *model = trained(&run, &result);
    size_t bias = model->backbone.heads.bias;
    assert_true(same(model, start, bias + HEAD_MISPREDICT, bias + HEAD_TLB + 1));
    assert_false(same(model, start, bias + HEAD_SHIFT, bias + HEAD_SHIFT + 1));
    assert_true(isnan(result.after.error[METRIC_BRANCH]));
    model_free(start), model_free(model);
    examples_free(&examples);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_learns_and_resumes_to_the_same_weights_on_any_threads),
        cmocka_unit_test(a_frozen_embedding_and_a_missing_adapter_stay_as_they_are),
        cmocka_unit_test(a_run_that_only_gets_worse_stops_and_keeps_its_start),
        cmocka_unit_test(heads_without_labels_are_not_taught)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
