#include "attention/model.h"
#include "tests/support/examples.h"
#include "tests/uarch/programs.h"
#include "uarch/design/design_file.h"

enum { ROWS = 12000 };

static Design preset(const char *path) {
    Design design;
    Error error;
    assert_ok(design_load(path, &design, NULL, &error), &error);
    return design;
}

/* A head that always gives one class. */
static EventHead certain_of(int chosen, float enacted) {
    EventHead head = {.present = true, .enacted = enacted};
    head.weights.output[EVENT_HIDDEN][chosen] = 40;
    return head;
}

typedef struct Totals {
    uint64_t of[METRIC_COUNT];
} Totals;

static Totals totals_with(Design design, EventKind kind, EventHead head) {
    EventHeads events;
    event_heads_init(&events);
    events.heads[kind] = head;
    event_heads_attach(&events, &design);
    Program program = synthetic_program(1, ROWS);
    run_program(&program, &design);
    Totals totals = {{0}};
    for (size_t row = 0; row < ROWS; row++)
        for (Metric m = 0; m < METRIC_COUNT; m++)
            totals.of[m] += outcome_count(&program.outcomes[row], m);
    program_free(&program);
    return totals;
}

static void the_clock_runs_on_what_heads_decide(void **state) {
    (void)state;
    const char *const paths[] = {SOURCE_FILE("configs/server.yaml"),
                                 SOURCE_FILE("configs/neoverse-v2.yaml")};
    for (size_t i = 0; i < 2; i++) {
        Design design = preset(paths[i]);
        Totals plain = totals_with(design, EVENT_OF_DATA, (EventHead){0});
        Totals hitting = totals_with(design, EVENT_OF_DATA, certain_of(0, 1));
        assert_true(hitting.of[METRIC_L2] < plain.of[METRIC_L2] / 10);
        assert_true(hitting.of[METRIC_CYCLES] < plain.of[METRIC_CYCLES] / 2);
        Totals counting = totals_with(design, EVENT_OF_DATA, certain_of(0, 0));
        assert_true(counting.of[METRIC_L2] < plain.of[METRIC_L2] / 10);
        assert_int_equal(counting.of[METRIC_CYCLES], plain.of[METRIC_CYCLES]);
        Totals missing = totals_with(design, EVENT_OF_DATA, certain_of(3, 1));
        assert_true(missing.of[METRIC_CYCLES] > plain.of[METRIC_CYCLES]);

        Totals right = totals_with(design, EVENT_OF_BRANCH, certain_of(0, 1));
        Totals wrong = totals_with(design, EVENT_OF_BRANCH, certain_of(1, 1));
        assert_true(right.of[METRIC_BRANCH] < plain.of[METRIC_BRANCH] / 10);
        assert_true(wrong.of[METRIC_BRANCH] > plain.of[METRIC_BRANCH] * 3 / 2);
        assert_true(right.of[METRIC_CYCLES] < wrong.of[METRIC_CYCLES]);
        assert_true(totals_with(design, EVENT_OF_FETCH, certain_of(0, 1)).of[METRIC_L1I] <
                    plain.of[METRIC_L1I]);
    }
}

static void slices_do_not_change_what_heads_decide(void **state) {
    (void)state;
    EventHeads events;
    event_heads_init(&events);
    for (int kind = 0; kind < EVENT_KINDS; kind++)
        events.heads[kind] = (EventHead){.present = true, .enacted = 0.5F};
    Design design = design_default();
    event_heads_attach(&events, &design);
    Program whole = synthetic_program(1, ROWS), sliced = synthetic_program(1, ROWS);
    run_program(&whole, &design);
    run_in_slices(&sliced, &design, 777);
    assert_memory_equal(whole.outcomes, sliced.outcomes, ROWS * sizeof(Outcome));
    program_free(&whole);
    program_free(&sliced);
}

static void assert_key(const Design *design, const char *name, const char *value) {
    size_t key;
    Error error;
    assert_ok(design_find_key(name, &key, &error), &error);
    assert_string_equal(design_format_value(key, design_get(design, key)).text, value);
}

static void parts_are_stored_and_yield_to_a_neighbours_own_keys(void **state) {
    (void)state;
    Error error;
    Model *model = random_model((Shape){.layers = 1, .heads = 1, .hidden = 32}, FEATURES_ALL, 1);
    Design named = model->info.design, fitted = named;
    model->info.labels = LABEL_TIMING | LABEL_L3;
    model->parts.events.heads[EVENT_OF_FETCH] = certain_of(2, 0.5F);
    assert_ok(design_set(&fitted, "branch_predictor", "perceptron", &error) &&
                  design_set(&fitted, "l2.prefetcher", "spp+stride", &error) &&
                  learnt_parts_set_keys(&model->parts, &named, &fitted, &error) &&
                  model_save(model, scratch_path("m.h5"), &error),
              &error);
    Model *loaded = model_load(scratch_path("m.h5"), &error);
    assert_ok(loaded, &error);
    const EventHead *head = &loaded->parts.events.heads[EVENT_OF_FETCH];
    assert_true(head->present && head->enacted == 0.5F &&
                head->weights.output[EVENT_HIDDEN][2] == 40);
    assert_false(loaded->parts.events.heads[EVENT_OF_DATA].present);

    assert_ok(design_set(&named, "branch_predictor", "gshare", &error), &error);
    Design core = model_core_design(loaded, &named);
    assert_key(&core, "l2.prefetcher", "spp+stride");
    assert_key(&core, "branch_predictor", "gshare");
    assert_ptr_equal(core.advisor, &loaded->parts.events.maker);
    model_free(loaded);
    model_free(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_clock_runs_on_what_heads_decide),
        cmocka_unit_test(slices_do_not_change_what_heads_decide),
        cmocka_unit_test(parts_are_stored_and_yield_to_a_neighbours_own_keys)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
