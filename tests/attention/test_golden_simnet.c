/* A stored SimNet model keeps its answers. The file and these totals are never updated. */
#include "attention/network.h"
#include "tests/support/golden.h"
#include "tests/support/support.h"

enum { ROWS = 4096 };

static Features features[ROWS];
static Outcome outcomes[ROWS];
static SimnetTimes times[ROWS]; /* by the reference core */

static int load(void **state) {
    Error error;
    Model *model = *state = model_load(SOURCE_FILE("tests/data/simnet-1.h5"), &error);
    assert_ok(model, &error);
    golden_inputs(model, ROWS, features, outcomes);
    for (uint32_t row = 0, fetch = 0; row < ROWS; row++) {
        fetch += outcomes[row].fetch_step;
        times[row] = (SimnetTimes){fetch, fetch + outcomes[row].latency};
    }
    return 0;
}

static int unload(void **state) {
    model_free(*state);
    return 0;
}

static double mean_latency(const float outputs[SIMNET_OUTPUTS]) {
    float chances[SIMNET_CLASSES];
    simnet_class_chances(outputs, chances);
    double mean = chances[SIMNET_LONG] * simnet_long_latency(outputs);
    for (int cycles = 0; cycles < SIMNET_LONG; cycles++)
        mean += (double)cycles * chances[cycles];
    return mean;
}

static void the_network_expects_what_it_always_did(void **state) {
    static const double expected[SIMNET_LATENCIES] = {11598.04, 3054.18};
    static SimnetPass pass;
    const Model *model = *state;
    const Subtrace rows = {features, outcomes, times, ROWS};
    double totals[SIMNET_LATENCIES] = {0};
    for (size_t first = 0; first < ROWS; first += SIMNET_BATCH) {
        for (size_t i = 0, row = first; i < SIMNET_BATCH; i++, row++)
            simnet_inputs(&rows, row,
                          simnet_in_flight(times, row, (size_t)model->simnet.queue_length),
                          pass.inputs[i]);
        simnet_forward(&model->simnet, model->parameters, SIMNET_BATCH, &pass);
        for (size_t i = 0; i < SIMNET_BATCH; i++)
            for (int latency = 0; latency < SIMNET_LATENCIES; latency++)
                totals[latency] += mean_latency(pass.values.outputs[i][latency]);
    }
    for (int latency = 0; latency < SIMNET_LATENCIES; latency++)
        assert_near(totals[latency], expected[latency], 2e-4 * expected[latency]);
}

/* Another CPU's rounding can change a draw, and so the rest of a sub-trace. */
static void a_run_takes_about_the_cycles_that_it_always_did(void **state) {
    static const double expected = 7400;
    static float cycles[ROWS];
    Error error;
    const Model *model = *state;
    Network *network = network_create(model, &model->info.design, &error);
    assert_ok(network, &error);
    network_predict(network, features, outcomes, 0, ROWS,
                    &(Predictions){.column[PREDICTED_CYCLES] = cycles});
    double total = 0;
    for (size_t row = 0; row < ROWS; row++)
        total += cycles[row];
    assert_near(total, expected, 0.1 * expected);
    network_free(network);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_network_expects_what_it_always_did),
        cmocka_unit_test(a_run_takes_about_the_cycles_that_it_always_did)};
    return cmocka_run_group_tests(tests, load, unload);
}
