/* A checkpoint's file. Given a path, this program writes there the one that tests/data keeps. Its
 * numbers follow a pattern, so that it packs small. */
#include "base/stream.h"
#include "tests/support/support.h"
#include "transfer/checkpoint.h"

#include <hdf5.h>
#include <stdlib.h>

enum { FINGERPRINT = 0x1234567, SOURCES = 3, PERIOD = 251 };

static Error error;

static Model *empty_model(void) {
    Model *model =
        model_create((Shape){.layers = 1, .heads = 1, .hidden = 32}, FEATURES_ALL, &error);
    assert_ok(model, &error);
    return model;
}

static TrainingState empty_state(void) {
    Model *model = empty_model();
    TrainingState state = {.fingerprint = FINGERPRINT,
                           .size = model->backbone.layout.size,
                           .memory.source_count = SOURCES};
    model_free(model);
    state.arrays = allocate(TRAINING_ARRAYS * state.size + SOURCES, sizeof(float), &error);
    assert_ok(state.arrays, &error);
    state.memory.corrections = state_array(&state, TRAINING_ARRAYS);
    return state;
}

static TrainingState example_state(void) {
    TrainingState state = empty_state();
    state.step = 40;
    state.best_step = 32;
    state.stale_checks = 1;
    state.best_loss = 0.75;
    state.cpu_seconds = 2.5;
    state.memory.balance = (BalanceState){{-0.5F}, {0, 2}, {0, 0, 1.5F}};
    for (size_t i = 0; i < TRAINING_ARRAYS * state.size + SOURCES; i++)
        state.arrays[i] = (float)(i % PERIOD) / 256;
    return state;
}

static const char *write_example(const char *path) {
    Model *model = empty_model();
    TrainingState state = example_state();
    memcpy(model->parameters, state_array(&state, ARRAY_BEST), state.size * sizeof(float));
    assert_ok(checkpoint_save(path, model, &state, &error), &error);
    free(state.arrays);
    model_free(model);
    return path;
}

static const char *unpack_golden(void) {
    static char bytes[1 << 20];
    size_t size = 0;
    Stream *stream = stream_open(SOURCE_FILE("tests/data/checkpoint-1.h5.xz"), &error);
    assert_ok(stream && stream_read(stream, bytes, sizeof bytes, &size, &error), &error);
    stream_close(stream);
    return scratch_write_bytes("golden.checkpoint", bytes, size);
}

static void assert_is_example(const char *path) {
    TrainingState state = empty_state(), expected = example_state();
    assert_ok(checkpoint_load(path, &state, &error), &error);
    assert_true(state.step == 40 && state.best_step == 32 && state.stale_checks == 1);
    assert_true(state.best_loss == 0.75 && state.cpu_seconds == 2.5);
    assert_memory_equal(&state.memory.balance, &expected.memory.balance, sizeof(BalanceState));
    assert_memory_equal(state.arrays, expected.arrays,
                        (TRAINING_ARRAYS * state.size + SOURCES) * sizeof(float));

    /* The arrays are flat, so the order of the tensors is part of the format. */
    Model *model = model_load(path, &error);
    assert_ok(model, &error);
    const Layout *layout = model_layout(model);
    for (const Tensor *t = layout->tensors; t < layout->tensors + layout->count; t++)
        assert_memory_equal(model->parameters + t->offset,
                            state_array(&state, ARRAY_BEST) + t->offset,
                            t->rows * t->columns * sizeof(float));
    model_free(model);
    free(expected.arrays);
    free(state.arrays);
}

static void it_comes_back_whole(void **state) {
    (void)state;
    assert_is_example(write_example(scratch_path("new.checkpoint")));
}

static void the_golden_file_still_reads(void **state) {
    (void)state;
    assert_is_example(unpack_golden());
}

static void assert_refused_with(const char *name, int64_t value, const char *cause) {
    const char *path = unpack_golden();
    hid_t file = H5Fopen(path, H5F_ACC_RDWR, H5P_DEFAULT);
    assert_true(H5Adelete(file, name) >= 0 &&
                h5_write_attribute(file, name, H5T_NATIVE_INT64, &value));
    H5Fclose(file);
    TrainingState state = empty_state();
    assert_false(checkpoint_load(path, &state, &error));
    assert_error_contains(&error, cause);
    free(state.arrays);
}

static void a_refusal_names_its_cause(void **state) {
    (void)state;
    assert_refused_with("checkpoint_version", 2, "checkpoint_version: 2, but this tao reads");
    assert_refused_with("format_version", 99, "format_version: 99, but this tao reads");
    assert_refused_with("fingerprint", FINGERPRINT + 1, "a run with other data or options");
    assert_refused_with("step", -1, "step: negative");
}

int main(int argc, char **argv) {
    if (argc == 2) {
        write_example(argv[1]);
        return 0;
    }
    const struct CMUnitTest tests[] = {cmocka_unit_test(it_comes_back_whole),
                                       cmocka_unit_test(the_golden_file_still_reads),
                                       cmocka_unit_test(a_refusal_names_its_cause)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
