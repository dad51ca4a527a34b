/* A file that held the time would differ each time that it is written. */
#include "base/h5_columns.h"
#include "tests/support/examples.h"
#include "tests/support/hdf5_leaks.h"
#include "tests/support/support.h"

#include <hdf5.h>

static herr_t count_untimed(hid_t root, const char *name, const H5O_info_t *info, void *count) {
    (void)root;
    (void)name;
    assert_int_equal(info->atime | info->mtime | info->ctime | info->btime, 0);
    ++*(int *)count;
    return 0;
}

static int untimed_objects(const char *path) {
    int count = 0;
    hid_t file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
#if H5_VERSION_GE(1, 12, 0)
    H5Ovisit(file, H5_INDEX_NAME, H5_ITER_INC, count_untimed, &count, H5O_INFO_TIME);
#else
    H5Ovisit(file, H5_INDEX_NAME, H5_ITER_INC, count_untimed, &count);
#endif
    H5Fclose(file);
    return count;
}

static void a_model_holds_no_time(void **state) {
    (void)state;
    Error error;
    Model *model = random_model((Shape){.layers = 1, .heads = 1, .hidden = 32}, FEATURES_ALL, 1);
    assert_ok(model_save(model, scratch_path("model.h5"), &error), &error);
    model_free(model);
    assert_true(untimed_objects(scratch_path("model.h5")) > 10);
}

static void a_dataset_holds_no_time(void **state) {
    (void)state;
    Error error;
    const H5Column column = {"labels/fetch", 1, 1, false};
    H5Columns *file = h5_columns_create(&column, 1, 1, (const char *[]){NULL}, &error);
    assert_ok(file && h5_columns_append(file, 0, "abc", 3, &error) &&
                  h5_columns_finish(file, scratch_path("dataset.h5"), &error),
              &error);
    assert_int_equal(untimed_objects(scratch_path("dataset.h5")), 3);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_model_holds_no_time),
                                       cmocka_unit_test(a_dataset_holds_no_time)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
