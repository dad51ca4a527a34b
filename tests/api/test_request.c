#include "tao.h"
#include "tests/support/support.h"

#include <string.h>

static TaoRequest *request_of(const char *name, const char *value) {
    TaoRequest *request = tao_request_create(NULL);
    assert_true(
        tao_request_add(request, "trace", TAO_SOURCE_DIR "/examples/kernels/sort.trace", NULL));
    assert_true(tao_request_add(request, "count", "3k", NULL));
    assert_true(tao_request_add(request, name, value, NULL));
    return request;
}

static void assert_fails(const char *answer, const TaoError *error, TaoErrorCode code,
                         const char *text) {
    assert_null(answer);
    assert_int_equal(error->code, code);
    assert_non_null(strstr(error->message, text));
}

static void test_a_request_runs_again_with_later_options(void **state) {
    (void)state;
    TaoRequest *request = request_of("uarch-text", "{\"name\": \"mine\", \"rob_size\": 32}");
    assert_non_null(strstr(tao_request_simulate(request, NULL), "\"design\": \"mine\""));
    assert_true(tao_request_add(request, "vary", "l1d.size=16KiB,32KiB", NULL));
    assert_non_null(strstr(tao_request_sweep(request, NULL), "\"designs\": 2"));
    TaoError error;
    assert_fails(tao_request_simulate(request, &error), &error, TAO_ERROR_MISUSE, "'vary'");
    tao_request_free(request);
}

static void test_failures_have_their_codes(void **state) {
    (void)state;
    static const struct {
        const char *name, *value;
        TaoErrorCode code;
    } cases[] = {{"report", "report", TAO_ERROR_MISUSE},
                 {"threads", "0", TAO_ERROR_MISUSE},
                 {"uarch", "no-uarch.yaml", TAO_ERROR_FAILED},
                 {"model", "no-model.h5", TAO_ERROR_FAILED}};
    TaoError error;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        TaoRequest *request = request_of(cases[i].name, cases[i].value);
        assert_true(tao_request_add(request, "mode", "full", NULL));
        assert_fails(tao_request_simulate(request, &error), &error, cases[i].code, cases[i].name);
        assert_true(tao_request_add(request, "vary", "rob_size=32,64", NULL));
        assert_fails(tao_request_sweep(request, &error), &error, cases[i].code, cases[i].name);
        tao_request_free(request);
    }
    assert_fails(tao_request_sweep(NULL, &error), &error, TAO_ERROR_MISUSE, "no request");
}

static void test_a_cancelled_request_stops(void **state) {
    (void)state;
    TaoError error;
    TaoRequest *request = request_of("uarch", "B");
    tao_request_cancel(request);
    assert_fails(tao_request_simulate(request, &error), &error, TAO_ERROR_STOPPED, "cancelled");
    assert_true(tao_request_add(request, "vary", "rob_size=32,64", NULL));
    assert_fails(tao_request_sweep(request, &error), &error, TAO_ERROR_STOPPED, "cancelled");
    tao_request_free(request);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_request_runs_again_with_later_options),
        cmocka_unit_test(test_failures_have_their_codes),
        cmocka_unit_test(test_a_cancelled_request_stops)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
