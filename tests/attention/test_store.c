#include "attention/store.h"
#include "base/text.h"
#include "tests/support/examples.h"
#include "tests/support/support.h"
#include "uarch/core/core.h"
#include "uarch/design/design_file.h"
#include "uarch/design/release_1/config.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static char said[2048];

static void remember(void *context, const char *line) {
    (void)context;
    snprintf(said + strlen(said), sizeof said - strlen(said), "%s\n", line);
}

static Path chosen_for(const Design *design, unsigned features) {
    Error error;
    Path path;
    *said = 0;
    Model *model = store_choose(NULL, design, features, &path, &(Notes){remember, NULL}, &error);
    assert_ok(model, &error);
    model_free(model);
    return path;
}

static Path stored(const Design *design, const char *teacher) {
    Error error;
    Path path;
    Model *model = random_model((Shape){.layers = 1, .heads = 1, .hidden = 32}, FEATURES_ALL, 1);
    model->info.design = *design;
    model->info.design.core.l2_latency = 45; /* as if fitted to the labels */
    snprintf(model->info.teacher, sizeof model->info.teacher, "%s", teacher);
    assert_ok(
        store_user_path(design, FEATURES_ALL, teacher_is_reference(teacher), true, &path, &error) &&
            model_save(model, path.text, &error),
        &error);
    model_free(model);
    return path;
}

static void shipped_models_go_by_parameters_and_not_by_name(void **state) {
    (void)state;
    Error error;
    Design design;
    assert_ok(design_load("B", &design, NULL, &error), &error);
    snprintf(design.name, sizeof design.name, "A");
    assert_contains(chosen_for(&design, FEATURES_ALL).text, "models/any.h5");
    assert_contains(chosen_for(&design, FEATURES_PAPER).text, "models/B-paper.h5");
    design.rob_size = 64;
    assert_contains(chosen_for(&design, FEATURES_ALL).text, "models/any.h5");
    assert_string_equal(said, "");
    Path path;
    assert_null(store_choose(NULL, &design, FEATURES_PAPER, &path, NULL, &error));
    assert_error_contains(&error, "tao finetune");
}

static void a_real_teacher_comes_first_and_the_core_last(void **state) {
    (void)state;
    Design design = design_default();
    Path by_core = stored(&design, CORE_TEACHER);
    assert_contains(chosen_for(&design, FEATURES_ALL).text, "models/any.h5");
    Path by_gem5 = stored(&design, "gem5");
    assert_string_equal(chosen_for(&design, FEATURES_ALL).text, by_gem5.text);
    assert_string_equal(said, "");
    unlink(by_core.text);
    unlink(by_gem5.text);

    design.rob_size = 64;
    stored(&design, CORE_TEACHER);
    assert_contains(chosen_for(&design, FEATURES_ALL).text, "models/any.h5");
}

static void outside_the_range_the_core_s_model_answers_or_there_is_a_warning(void **state) {
    (void)state;
    Design design = design_default();
    design.rob_size = 1024;
    assert_contains(chosen_for(&design, FEATURES_ALL).text, "models/any.h5");
    assert_contains(said, "trained on: rob_size = 1024\n");
    Path own = stored(&design, CORE_TEACHER);
    assert_string_equal(chosen_for(&design, FEATURES_ALL).text, own.text);
}

static void extra_points_to_fine_tuning(void **state) {
    (void)state;
    Error error;
    Design design;
    assert_ok(design_load("C", &design, NULL, &error), &error);
    snprintf(design.extra, sizeof design.extra, "x");
    assert_contains(chosen_for(&design, FEATURES_ALL).text, "models/any.h5");
    assert_contains(said, "tao finetune");
}

static void the_core_runs_on_the_model_s_table_unless_the_design_sets_an_entry(void **state) {
    (void)state;
    Model *model = random_model((Shape){.layers = 1, .heads = 1, .hidden = 32}, FEATURES_ALL, 1);
    model->info.design.core.l2_latency = 45;
    model->info.design.core.issue_width = 2;
    Design design = design_default();
    design.core.issue_width = 3;
    CoreTable table = model_core_design(model, &design).core;
    assert_int_equal(table.l2_latency, 45);
    assert_int_equal(table.issue_width, 3);
    model_free(model);
}

/* The design is what that release made of the file. */
static void a_model_of_the_first_release_answers_for_its_config_ini(void **state) {
    (void)state;
    Error error;
    char *text = text_read_file(SOURCE_FILE("tests/data/gem5/config.ini.xz"), 1 << 20, &error);
    assert_ok(text, &error);
    char *period = strstr(text, "clock=500") + strlen("clock=");
    period[0] = '2';
    period[1] = '5';
    strstr(text, "wbWidth=8")[strlen("wbWidth=")] = '4';
    const char *ini = scratch_write("config.ini", text);
    free(text);
    Design first, today;
    assert_ok(design_load(SOURCE_FILE("tests/data/release-1/config.yaml"), &first, NULL, &error) &&
                  design_load(ini, &today, NULL, &error),
              &error);
    assert_true(release_1_config_gave(ini, &first) && !design_equal(&first, &today));

    Model *model = model_load(SOURCE_FILE("tests/data/release-1/tuned.h5"), &error);
    assert_ok(model, &error);
    model->info.design = first;
    model->info.named_table = first.core;
    Path path;
    assert_ok(store_user_path(&first, FEATURES_ALL, false, true, &path, &error) &&
                  model_save(model, path.text, &error),
              &error);
    model_free(model);
    const char *requests[] = {NULL, path.text};
    for (size_t i = 0; i < COUNT_OF(requests); i++) {
        Design design = today;
        store_keep_first_reading(ini, requests[i], FEATURES_ALL, &design, NULL);
        assert_string_equal(chosen_for(&design, FEATURES_ALL).text, path.text);
    }

    Path newer = stored(&today, "gem5");
    Design design = today;
    store_keep_first_reading(ini, NULL, FEATURES_ALL, &design, NULL);
    assert_string_equal(chosen_for(&design, FEATURES_ALL).text, newer.text);
    unlink(path.text);
    unlink(newer.text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(shipped_models_go_by_parameters_and_not_by_name),
        cmocka_unit_test(a_real_teacher_comes_first_and_the_core_last),
        cmocka_unit_test(outside_the_range_the_core_s_model_answers_or_there_is_a_warning),
        cmocka_unit_test(a_model_of_the_first_release_answers_for_its_config_ini),
        cmocka_unit_test(extra_points_to_fine_tuning),
        cmocka_unit_test(the_core_runs_on_the_model_s_table_unless_the_design_sets_an_entry)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
