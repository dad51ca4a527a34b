#include "tests/support/examples.h"
#include "tests/support/hdf5_leaks.h"
#include "tests/support/support.h"

#include <hdf5.h>
#include <stdio.h>
#include <stdlib.h>

static const char *saved_model(const char *name) {
    Error error;
    Model *model = random_model((Shape){.layers = 1, .heads = 1, .hidden = 32}, FEATURES_ALL, 1);
    assert_ok(model_save(model, scratch_path(name), &error), &error);
    model_free(model);
    return scratch_path(name);
}

static void assert_refused(const char *path, const char *cause) {
    Error error;
    assert_null(model_load(path, &error));
    assert_error_contains(&error, path);
    assert_error_contains(&error, cause);
}

static void assert_same_weights(const Model *a, const Model *b) {
    const Layout *layout = &a->backbone.layout;
    for (const Tensor *t = layout->tensors; t < layout->tensors + layout->count; t++)
        assert_memory_equal(a->parameters + t->offset, b->parameters + t->offset,
                            t->rows * t->columns * sizeof(float));
}

static void a_model_comes_back_whole(void **state) {
    (void)state;
    Error error;
    Model *model = random_model((Shape){.layers = 2, .heads = 3, .hidden = 96}, FEATURES_PAPER, 2);
    ModelInfo *info = &model->info;
    snprintf(info->teacher, sizeof info->teacher, "a \"teacher\"");
    info->design.rob_size = 40;
    info->design.core.l2_latency = 45;
    info->named_table.issue_width = 3;
    info->labels = LABEL_TIMING;
    info->cpi_margin = 0.25;
    info->margins[ISA_RISCV64] = 0.125;
    latency_ranges_add(&info->latencies, &info->design);
    info->opcode_seen[9] = 1;
    info->design_high[2] = 1;
    assert_ok(model_save(model, scratch_path("m.h5"), &error), &error);
    Model *loaded = model_load(scratch_path("m.h5"), &error);
    assert_ok(loaded, &error);
    assert_same_weights(model, loaded);
    assert_true(design_equal(&loaded->info.design, &info->design));
    assert_memory_equal(&loaded->info.named_table, &info->named_table, sizeof(CoreTable));
    assert_memory_equal(&loaded->info.latencies, &info->latencies, sizeof info->latencies);
    assert_memory_equal(loaded->info.margins, info->margins, sizeof info->margins);
    assert_string_equal(loaded->info.teacher, info->teacher);
    assert_true(loaded->info.features == FEATURES_PAPER && loaded->info.labels == LABEL_TIMING);
    assert_true(loaded->info.cpi_margin == 0.25 && loaded->info.opcode_seen[9] &&
                loaded->info.design_high[2] == 1);
    model_free(loaded);
    model_free(model);
}

static void damage_is_refused_or_harmless(void **state) {
    (void)state;
    Error error;
    size_t size;
    char *bytes = read_whole_file(saved_model("good.h5"), &size);
    Model *good = model_load(scratch_path("good.h5"), &error);
    assert_ok(good, &error);
    Random random = {1};
    int refused = 0;
    for (int trial = 0; trial < 150; trial++) {
        /* Most of the file is weights, and its structure is near the start. */
        size_t at = random_below(&random, trial % 3 ? 8000 : size);
        bytes[at] ^= 0x24;
        Model *model = model_load(scratch_write_bytes("bad.h5", bytes, size), &error);
        bytes[at] ^= 0x24;
        refused += !model;
        if (model)
            assert_same_weights(model, good);
        model_free(model);
    }
    assert_true(refused > 75);
    assert_refused(scratch_write_bytes("short.h5", bytes, size / 2), "cut short");
    assert_refused(scratch_write("empty.h5", ""), "empty");
    assert_refused(SOURCE_FILE("tests/data/golden.trace"), "not an HDF5 file");
    model_free(good);
    free(bytes);
}

static void other_hdf5_files_are_refused(void **state) {
    (void)state;
    Error error;
    H5Fclose(H5Fcreate(scratch_path("foreign.h5"), H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT));
    assert_refused(scratch_path("foreign.h5"), "not a tao model");
    H5File *file = h5_create(&error);
    assert_ok(file, &error);
    h5_format(file, "tao model", MODEL_FORMAT_VERSION + 1);
    assert_ok(h5_save(file, scratch_path("later.h5"), &error), &error);
    assert_refused(scratch_path("later.h5"), "format_version");
}

static void links_to_other_files_are_not_followed(void **state) {
    (void)state;
    const char *other = saved_model("other.h5"), *names[] = {"heads", "heads/bias"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const char *path = saved_model("linked.h5");
        hid_t file = H5Fopen(path, H5F_ACC_RDWR, H5P_DEFAULT);
        assert_true(H5Ldelete(file, names[i], H5P_DEFAULT) >= 0);
        assert_true(H5Lcreate_external(other, names[i], file, names[i], H5P_DEFAULT, H5P_DEFAULT) >=
                    0);
        H5Fclose(file);
        assert_refused(path, "a link to elsewhere");
    }
}

static void weights_that_are_not_numbers_are_never_saved(void **state) {
    (void)state;
    Error error;
    Model *model = random_model((Shape){.layers = 1, .heads = 1, .hidden = 32}, FEATURES_ALL, 1);
    model->parameters[5] = NAN;
    assert_false(model_save(model, scratch_path("nan.h5"), &error));
    assert_error_contains(&error, "not finite");
    model_free(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_model_comes_back_whole), cmocka_unit_test(damage_is_refused_or_harmless),
        cmocka_unit_test(other_hdf5_files_are_refused),
        cmocka_unit_test(links_to_other_files_are_not_followed),
        cmocka_unit_test(weights_that_are_not_numbers_are_never_saved)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
