#include "cli/output/calibration_report.h"

#include "uarch/design/design_file.h"

#include <math.h>

static void print_json(const CalibrationJob *job, FILE *file) {
    static const char *const names[TABLES] = {"before", "after", "random_search"};
    Json json = {.file = file};
    json_begin_object(&json, NULL);
    json_string(&json, "output", job->output_path);
    json_integer(&json, "fitted", (int64_t)job->kept.count);
    json_integer(&json, "left_out", (int64_t)job->left_out.count);
    for (int i = 0; i < calibration_table_count(job); i++) {
        double checked = job->left_out.count ? 1 : NAN;
        json_begin_object(&json, names[i]);
        json_real(&json, "fitted_error_percent", 100 * job->fits[i].error);
        json_real(&json, "error_percent", checked * 100 * job->agreements[i].mean_error);
        json_real(&json, "worst_error_percent", checked * 100 * job->agreements[i].worst_error);
        json_real(&json, "kendall_tau", checked * job->agreements[i].kendall_tau);
        json_integer(&json, "passes", (int64_t)job->fits[i].passes);
        json_real(&json, "seconds", job->fits[i].seconds);
        design_json(&json, "design", &job->fits[i].design);
        json_end_object(&json);
    }
    json_end_object(&json);
}

static void print_changes(const CalibrationJob *job, FILE *file) {
    const Design *fitted = &job->fits[AFTER].design;
    if (design_equal(fitted, &job->start)) {
        fprintf(file, "No better table was found.\n\n");
        return;
    }
    fprintf(file, "%-30s %8s %8s\n", "", "before", "after");
    for (const Knob *knob = job->knobs.knobs; knob < job->knobs.knobs + job->knobs.count; knob++)
        if (design_value(fitted, knob->key) != knob->start)
            fprintf(file, "%-30s %8s %8s\n", design_key(knob->key),
                    design_format_value(knob->key, knob->start).text,
                    design_format_value(knob->key, design_value(fitted, knob->key)).text);
    fprintf(file, "\n");
}

static void print_text(const CalibrationJob *job, FILE *file) {
    static const char *const names[TABLES] = {"before", "after", "random search"};
    print_changes(job, file);
    fprintf(file, "Cycle error of the reference core on %s measurements fitted and %s left out:\n",
            format_count(job->kept.count).text, format_count(job->left_out.count).text);
    fprintf(file, "%-14s %8s %9s %8s %14s %7s %8s\n", "", "fitted", "left out", "worst",
            "Kendall's tau", "passes", "seconds");
    for (int i = 0; i < calibration_table_count(job); i++) {
        const Agreement *agreement = &job->agreements[i];
        fprintf(file, "%-14s %7.2f%%", names[i], 100 * job->fits[i].error);
        if (job->left_out.count)
            fprintf(file, " %8.2f%% %7.1f%%", 100 * agreement->mean_error,
                    100 * agreement->worst_error);
        else
            fprintf(file, " %9s %8s", "-", "-");
        if (job->left_out.count && !isnan(agreement->kendall_tau))
            fprintf(file, " %14.3f", agreement->kendall_tau);
        else
            fprintf(file, " %14s", "-");
        if (i != BEFORE)
            fprintf(file, " %7s %8.1f", format_count(job->fits[i].passes).text,
                    job->fits[i].seconds);
        fprintf(file, "\n");
    }
}

void calibration_report(const CalibrationJob *job, FILE *file) {
    (job->json ? print_json : print_text)(job, file);
}
