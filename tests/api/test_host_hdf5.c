/* A program that embeds tao keeps its own HDF5 settings. */
#include "tao.h"
#include "tests/support/support.h"

#include <hdf5.h>

static herr_t count_error(hid_t stack, void *count) {
    (void)stack;
    ++*(int *)count;
    return 0;
}

static void a_failed_open_leaves_the_host_alone(void **state) {
    (void)state;
    static int errors;
    H5Eset_auto2(H5E_DEFAULT, count_error, &errors);
    H5PLset_loading_state(H5PL_FILTER_PLUGIN);
    assert_null(
        tao_model_open("B", scratch_write("cut.h5", "\x89HDF\r\n\x1a\n and no more"), NULL));
    assert_int_equal(errors, 0);

    unsigned plugins = 0;
    H5PLget_loading_state(&plugins);
    assert_int_equal(plugins, H5PL_FILTER_PLUGIN);
    assert_true(H5Fopen(scratch_path("missing.h5"), H5F_ACC_RDONLY, H5P_DEFAULT) < 0);
    assert_int_equal(errors, 1);
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_failed_open_leaves_the_host_alone)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
