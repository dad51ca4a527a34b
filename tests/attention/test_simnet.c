/* SimNet's simulation: its queue, its clock, and what it may and may not see. */
#include "attention/network.h"
#include "attention/simnet/simnet_run.h"
#include "features/dependences.h"
#include "tests/support/support.h"

#include <string.h>

enum { ROWS = SUBTRACE_ROWS + 100 };

static Features features[ROWS];
static Outcome outcomes[ROWS];

static void the_context_is_what_has_not_retired(void **state) {
    (void)state;
    const SimnetTimes times[] = {{0, 5}, {1, 9}, {5, 9}, {20, 30}};
    const size_t expected[] = {0, 1, 2, 2, 1};
    for (size_t row = 0; row <= 4; row++)
        assert_int_equal(simnet_in_flight(times, row, SIMNET_MAX_QUEUE), expected[row]);
    assert_int_equal(simnet_in_flight(times, 3, 1), 1);
}

static bool inputs_differ(const Subtrace *subtrace, const float *from) {
    float inputs[SIMNET_INPUTS];
    simnet_inputs(subtrace, 2, 2, inputs);
    for (int i = 0; i < SIMNET_INPUTS; i++)
        if (inputs[i] != from[i])
            return true;
    return false;
}

static void it_sees_outcomes_and_earlier_latencies_but_no_clock(void **state) {
    (void)state;
    Outcome seen[3] = {0};
    SimnetTimes times[3] = {{0, 10}, {1, 12}, {1, 12}};
    const Subtrace subtrace = {features, seen, times, 3};
    float inputs[SIMNET_INPUTS];
    simnet_inputs(&subtrace, 2, 2, inputs);
    memset(seen, 7, sizeof seen);
    for (int i = 0; i < 3; i++)
        seen[i].mispredict = seen[i].dlevel = seen[i].ilevel = seen[i].tlb_miss = 0;
    times[2] = (SimnetTimes){50, 90};
    assert_false(inputs_differ(&subtrace, inputs));
    seen[0].dlevel = LEVEL_L2;
    assert_true(inputs_differ(&subtrace, inputs));
    seen[0].dlevel = 0;
    times[1].retire++;
    assert_true(inputs_differ(&subtrace, inputs));
}

static float sum_of_oldest_slot(uint8_t producer) {
    Features rows[SIMNET_MAX_QUEUE + 1] = {0};
    SimnetTimes times[SIMNET_MAX_QUEUE + 1] = {0};
    memset(rows[SIMNET_MAX_QUEUE].producers, producer, PRODUCERS);
    float inputs[SIMNET_INPUTS], sum = 0;
    simnet_inputs(&(Subtrace){rows, outcomes, times, COUNT_OF(rows)}, SIMNET_MAX_QUEUE,
                  SIMNET_MAX_QUEUE, inputs);
    for (int i = SIMNET_INPUTS - SIMNET_SLOT_INPUTS; i < SIMNET_INPUTS; i++)
        sum += inputs[i];
    return sum;
}

/* The mark for no producer equals the distance to the oldest row of the longest queue. */
static void no_producer_is_not_the_oldest_row(void **state) {
    (void)state;
    assert_near(sum_of_oldest_slot(NO_PRODUCER), sum_of_oldest_slot(1), 0);
}

/* With no weights, a model that always gives these classes. It has been through its file. */
static void predict(int fetch, int execution, int32_t queue_length, const Predictions *to) {
    Error error;
    Model *made = model_create_simnet(&error);
    assert_ok(made, &error);
    made->simnet.queue_length = queue_length;
    made->parameters[made->simnet.heads.bias + (size_t)fetch] = 50;
    made->parameters[made->simnet.heads.bias + SIMNET_OUTPUTS + (size_t)execution] = 50;
    const char *path = scratch_path("simnet.h5");
    assert_ok(model_save(made, path, &error), &error);
    Model *model = model_load(path, &error);
    assert_ok(model, &error);
    Network *network = network_create(model, &model->info.design, &error);
    assert_ok(network, &error);
    network_predict(network, features, outcomes, 20, ROWS - 20, to);
    network_free(network);
    model_free(model);
    model_free(made);
}

static void expect_steady(int fetch, int execution, float cycles, float latency) {
    static float columns[3][ROWS];
    predict(fetch, execution, 4, &(Predictions){{columns[0], columns[1], columns[2]}});
    for (size_t row = 0; row < ROWS - 20; row++) {
        assert_near(columns[PREDICTED_CYCLES][row], cycles, 0);
        assert_near(columns[PREDICTED_FETCH_LATENCY][row], cycles, 0);
        assert_near(columns[PREDICTED_EXECUTION_LATENCY][row], latency, 0);
    }
}

static void the_slower_end_of_the_queue_sets_the_clock_in_every_subtrace(void **state) {
    (void)state;
    expect_steady(5, 2, 5, 2);
    expect_steady(0, 3, 3, 4 * 3);
    expect_steady(SIMNET_LONG, 1, 40, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_context_is_what_has_not_retired),
        cmocka_unit_test(it_sees_outcomes_and_earlier_latencies_but_no_clock),
        cmocka_unit_test(no_producer_is_not_the_oldest_row),
        cmocka_unit_test(the_slower_end_of_the_queue_sets_the_clock_in_every_subtrace)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
