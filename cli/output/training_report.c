#include "cli/output/training_report.h"

#include "base/json.h"
#include "cli/output/parts_output.h"
#include "features/groups.h"

static const char *start_name(const Training *training) {
    return *training->start.text ? training->start.text : "nothing";
}

static void validation_json(Json *json, const char *key, const Validation *validation) {
    json_begin_object(json, key);
    json_real(json, "loss", validation->loss);
    for (int m = 0; m < MAIN_METRICS; m++) {
        char name[40];
        snprintf(name, sizeof name, "%s_error_percent", METRICS[m].key);
        json_real(json, name, validation->error[m]);
    }
    json_real(json, "worst_cpi_error_percent", validation->worst);
    json_end_object(json);
}

static const char *const STAGE_KEYS[CORE_STAGES] = {"named", "stand_ins", "events", "table"};
static const char *const STAGE_TITLES[CORE_STAGES] = {"", "+ stand-ins", "+ events", "+ table"};

static void core_json(Json *json, const LearntParts *parts, const CoreProgress *progress) {
    learnt_parts_json(json, parts);
    if (!progress->measured)
        return;
    json_begin_object(json, "core_stages");
    for (int stage = 0; stage < CORE_STAGES; stage++) {
        const TrialErrors *errors = &progress->after[stage];
        json_begin_object(json, STAGE_KEYS[stage]);
        for (int m = 0; m < JSON_METRICS; m++) {
            char name[40];
            snprintf(name, sizeof name, "%s_error_percent", METRICS[m].key);
            json_real(json, name, errors->error[m]);
        }
        json_real(json, "worst_cpi_error_percent", errors->worst);
        json_end_object(json);
    }
    json_end_object(json);
}

static void print_json(const Training *training, const TrainingJobResult *result) {
    const ModelInfo *info = &training->model->info;
    Json json = {.file = stdout};
    json_begin_object(&json, NULL);
    json_string(&json, "model", training->output.text);
    json_string(&json, "from", start_name(training));
    json_string(&json, "design", info->design.name);
    json_string(&json, "teacher", training->teacher);
    json_string(&json, "features", feature_groups_format(info->features).text);
    json_integer(&json, "training_labels", (int64_t)result->counts.training_rows);
    json_integer(&json, "duplicate_labels", (int64_t)result->counts.duplicate_rows);
    json_integer(&json, "left_out_labels", (int64_t)result->counts.held_out_rows);
    json_integer(&json, "instructions", (int64_t)result->training.instructions);
    json_real(&json, "training_cpu_seconds", result->training.cpu_seconds);
    json_bool(&json, "stopped_early", result->training.stopped_early);
    json_bool(&json, "improved", result->training.improved);
    core_json(&json, &training->model->parts, &result->core);
    validation_json(&json, "before", &result->training.before);
    validation_json(&json, "after", &result->training.after);
    json_end_object(&json);
}

static void print_errors(const char *title, const double errors[MAIN_METRICS]) {
    printf("%-11s", title);
    for (int m = 0; m < MAIN_METRICS; m++)
        if (isfinite(errors[m]))
            printf("%12.2f%%", errors[m]);
        else
            printf("%13s", "-");
    printf("\n");
}

static void print_table(const Training *training, const TrainingJobResult *result) {
    printf("Started from %s.\n", start_name(training));
    learnt_parts_print(&training->model->parts);
    printf("Trained on %s instructions, drawn from %s (%s in duplicate windows), in %.0f s of CPU "
           "time%s.\n",
           format_count(result->training.instructions).text,
           format_count(result->counts.training_rows).text,
           format_count(result->counts.duplicate_rows).text, result->training.cpu_seconds,
           result->training.stopped_early ? ", until it stopped improving" : "");
    printf("Teacher: %s. Error against it, on a sample of %s instructions in %s left out:\n\n%11s",
           training->teacher, format_count(result->counts.held_out_rows).text,
           result->whole_programs_held_out ? "programs" : "stretches", "");
    for (int m = 0; m < MAIN_METRICS; m++)
        printf("%13s", METRICS[m].title);
    printf("\n");
    print_errors("before", result->training.before.error);
    for (int stage = STAGE_STAND_INS; result->core.measured && stage < CORE_STAGES; stage++)
        print_errors(STAGE_TITLES[stage], result->core.after[stage].error);
    print_errors("after", result->training.after.error);
    printf("\nSaved %s\n", training->output.text);
}

void training_report(const Training *training, const TrainingJobResult *result) {
    double before = result->training.before.error[METRIC_CYCLES];
    double after = result->training.after.error[METRIC_CYCLES];
    (training->arguments->json->count ? print_json : print_table)(training, result);
    if (!result->training.improved)
        note(&command_notes,
             "training did not improve on its start, so the weights are unchanged%s",
             after < before ? "; the gain is from trusting them more or less" : "");
    else if (after > before)
        note(&command_notes,
             "the saved model's CPI error is worse than its start's, %.2f%% against %.2f%%, "
             "although it did better at the checks",
             after, before);
}
