#include "base/number.h"
#include "base/util.h"
#include "cli/evaluation.h"
#include "cli/output/terminal.h"
#include "report/report.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void print_heading(int width, Metric shown) {
    printf("%*s%-24s", width + 2, "", "CPI");
    for (Metric event = FIRST_EVENT; event < shown; event++)
        printf("%16s", METRICS[event].title);
    printf("\n%*s%8s%8s%9s", width, "", "tao", "labels", "error");
    for (Metric event = FIRST_EVENT; event < shown; event++)
        printf("%9s%7s", "tao", "labels");
    printf("\n");
}

static void print_row(const char *name, int width, Metric shown, const Statistics *predicted,
                      const Statistics *labelled, unsigned labels) {
    print_name(name, width);
    printf("%8.3f%8.3f%+8.1f%%", statistics_cpi(predicted), statistics_cpi(labelled),
           cpi_error_percent(predicted, labelled));
    for (Metric event = FIRST_EVENT; event < shown; event++) {
        printf("%9.2f", statistics_rate(predicted, event));
        if (labels & METRICS[event].label)
            printf(" %6.2f", statistics_rate(labelled, event));
        else
            printf("%7s", "-");
    }
    printf("\n");
}

static bool print_intervals(Spool *intervals, const Evaluation *evaluation, int width, Metric shown,
                            Error *error) {
    for (uint64_t i = evaluation->first_interval; i < evaluation->end_interval; i++) {
        Interval interval;
        if (!spool_get(intervals, i, &interval, error))
            return false;
        Name name;
        snprintf(name.text, sizeof name.text, "  from %s", format_count(interval.first).text);
        print_row(name.text, width, shown, &interval.predicted, &interval.labelled,
                  evaluation->labels);
    }
    return true;
}

static bool same_source(const Evaluation *a, const Evaluation *b) {
    return strcmp(a->design.text, b->design.text) == 0 &&
           strcmp(a->model.text, b->model.text) == 0 &&
           strcmp(a->labelled_by.text, b->labelled_by.text) == 0;
}

static void print_sources(const Experiment *run, const Evaluation *evaluations, int count) {
    for (const Evaluation *each = evaluations; each < evaluations + count; each++) {
        const Evaluation *first = evaluations;
        while (!same_source(first, each))
            first++;
        if (first != each)
            continue;
        if (run->model)
            print_line("design %s, labels by %s, model %s taught by %s", each->design.text,
                       each->labelled_by.text, each->model.text, each->teacher.text);
        else
            print_line("design %s, labels by %s, predicted by the reference core alone",
                       each->design.text, each->labelled_by.text);
    }
}

bool evaluation_print_table(const Experiment *run, const Evaluation *evaluations, int count,
                            Error *error) {
    int width = run->interval_given ? 20 : 5;
    for (int i = 0; i < count; i++)
        width = MAX(width, (int)strlen(evaluations[i].trace));
    Metric shown = MAIN_METRICS;
    for (int i = 0; i < count; i++)
        shown = MAX(shown, reported_metrics(&evaluations[i].simulated));
    print_heading(width, shown);
    for (const Evaluation *each = evaluations; each < evaluations + count; each++) {
        print_row(each->trace, width, shown, &each->result.predicted, &each->result.labelled,
                  each->labels);
        if (run->interval_given && !print_intervals(run->intervals, each, width, shown, error))
            return false;
    }
    Total total = evaluation_total(evaluations, count);
    if (count > 1)
        print_row("total", width, shown, &total.predicted, &total.labelled, total.labels);
    printf("\nCPI error %.2f%% mean, %.2f%% worst, %.2f%% by interval\n", total.mean_error,
           total.worst_error, total.interval_error);
    print_warnings(&run->warnings);
    print_sources(run, evaluations, count);
    return true;
}

static void pair_json(Json *json, const Statistics *predicted, const Statistics *labelled,
                      unsigned labels) {
    /* With no L3 there are no misses to label, and both are 0. */
    Statistics known = *labelled;
    for (Metric event = FIRST_EVENT; event < METRIC_COUNT; event++)
        if (!(labels & METRICS[event].label) &&
            (event != METRIC_L3 || predicted->counts[event] > 0))
            known.counts[event] = NAN;
    json_begin_object(json, "predicted");
    statistics_json(json, predicted);
    json_end_object(json);
    json_begin_object(json, "labelled");
    statistics_json(json, &known);
    json_end_object(json);
    json_real(json, "cpi_error_percent", cpi_error_percent(predicted, labelled));
}

static bool evaluation_json(Json *json, Spool *intervals, const Evaluation *each, Error *error) {
    json_begin_object(json, NULL);
    json_string(json, "trace", each->trace);
    json_string(json, "design", each->design.text);
    json_string(json, "mode", mode_name(each->result.mode));
    json_string(json, "model", each->model.text);
    json_string(json, "teacher", each->teacher.text);
    json_string(json, "labelled_by", each->labelled_by.text);
    pair_json(json, &each->result.predicted, &each->result.labelled, each->labels);
    json_real(json, "interval_error_percent", each->interval_error);
    json_real(json, "cpi_low", each->result.cpi_low);
    json_real(json, "cpi_high", each->result.cpi_high);
    json_begin_array(json, "intervals");
    for (uint64_t i = each->first_interval; i < each->end_interval; i++) {
        Interval interval;
        if (!spool_get(intervals, i, &interval, error))
            return false;
        json_begin_object(json, NULL);
        json_integer(json, "first", (int64_t)interval.first);
        pair_json(json, &interval.predicted, &interval.labelled, each->labels);
        json_end_object(json);
    }
    json_end_array(json);
    json_end_object(json);
    return true;
}

bool evaluation_print_json(const Experiment *run, const Evaluation *evaluations, int count,
                           Error *error) {
    Json json = {.file = stdout};
    Total total = evaluation_total(evaluations, count);
    json_begin_object(&json, NULL);
    json_real(&json, "mean_error_percent", total.mean_error);
    json_real(&json, "worst_error_percent", total.worst_error);
    json_real(&json, "interval_error_percent", total.interval_error);
    json_begin_object(&json, "total");
    pair_json(&json, &total.predicted, &total.labelled, total.labels);
    json_end_object(&json);
    warnings_json(&run->warnings, &json);
    json_begin_array(&json, "traces");
    for (int i = 0; i < count; i++)
        if (!evaluation_json(&json, run->intervals, &evaluations[i], error))
            return false;
    json_end_array(&json);
    json_end_object(&json);
    return true;
}

bool evaluation_write_report(const Experiment *run, const Evaluation *evaluations, int count,
                             Error *error) {
    RunReport *reports = allocate((size_t)count, sizeof *reports, error);
    if (!reports)
        return false;
    for (int i = 0; i < count; i++) {
        const Evaluation *each = &evaluations[i];
        reports[i] = (RunReport){.trace = each->trace,
                                 .model = run->model ? each->model.text : NULL,
                                 .teacher = run->model ? each->teacher.text : NULL,
                                 .design = &each->simulated,
                                 .result = &each->result,
                                 .timeline = each->timeline,
                                 .labelled_by = each->labelled_by.text,
                                 .labels = each->labels};
    }
    bool ok = report_evaluation(run->report_path, reports, (size_t)count, &run->warnings, error);
    free(reports);
    return ok;
}
