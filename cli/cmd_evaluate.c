#include "base/number.h"
#include "base/util.h"
#include "cli/huge_heap.h"
#include "cli/run.h"
#include "dse/report.h"
#include "uarch/design_file.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_TRACES = 1024 };

typedef struct Name {
    char text[256];
} Name;

typedef struct Evaluation {
    const char *trace;
    Design simulated;
    Timeline *timeline; /* only for a report */
    Name design, teacher, labelled_by;
    Path model;
    unsigned labels;
    EngineResult result;
    uint64_t first_interval, end_interval; /* in the run's spool */
    double interval_error;
} Evaluation;

typedef struct Total {
    Statistics predicted, labelled;
    unsigned labels; /* those that every trace has */
    double mean_error, worst_error, interval_error;
} Total;

static Name name_of(const char *text) {
    Name name;
    snprintf(name.text, sizeof name.text, "%s", text);
    return name;
}

static double error_percent(const Statistics *predicted, const Statistics *labelled) {
    return 100 * (predicted->cycles - labelled->cycles) / fmax(labelled->cycles, 1);
}

/* Evaluating. */

/* Without --uarch, each trace is simulated on the design that it was labelled for. */
static bool choose_design(Run *run, const char *path, const TraceInfo *info, Error *error) {
    if (!(info->labels & LABEL_TIMING))
        return FAIL(error, "%s: the trace has no timing labels; make them with tao align", path);
    if (!info->design[0] && !run->design_path)
        return FAIL(error, "%s: the trace does not record its design; name it with --uarch", path);
    Design design = run->design;
    if (info->design[0] && !design_parse(info->design, path, &design, error))
        return false;
    if (run->design_path) {
        if (!design_equal(&design, &run->design))
            note(run->options.notes, "%s was labelled for a design other than %s", path,
                 run->design_path);
        design = run->design;
    }
    bool same = run->model && design_equal(&design, &run->design);
    run->design = design;
    return same || run_choose_model(run, error);
}

static bool score_intervals(Spool *intervals, Evaluation *evaluation, Error *error) {
    double sum = 0;
    for (uint64_t i = evaluation->first_interval; i < evaluation->end_interval; i++) {
        Interval interval;
        if (!spool_get(intervals, i, &interval, error))
            return false;
        sum += fabs(error_percent(&interval.predicted, &interval.labelled)) *
               (double)interval.predicted.instructions;
    }
    evaluation->interval_error = sum / (double)evaluation->result.predicted.instructions;
    return true;
}

static bool evaluate(Run *run, const char *path, Evaluation *evaluation, Error *error) {
    if (run->report_path) {
        run->timeline = evaluation->timeline = allocate(1, sizeof(Timeline), error);
        if (!run->timeline)
            return false;
    }
    TraceReader *reader = trace_open(path, true, error);
    if (!reader)
        return false;
    const TraceInfo *info = trace_info(reader);
    uint64_t first_interval = run->intervals ? spool_count(run->intervals) : 0;
    bool ok = choose_design(run, path, info, error) && run_trace(run, reader, path, error);
    if (ok) {
        *evaluation =
            (Evaluation){.trace = path,
                         .simulated = run->design,
                         .timeline = run->timeline,
                         .design = name_of(run_design_name(run)),
                         .teacher = name_of(run_teacher(run)),
                         .labelled_by = name_of(*info->teacher ? info->teacher : "unknown"),
                         .labels = info->labels,
                         .result = run->result,
                         .first_interval = first_interval,
                         .end_interval = spool_count(run->intervals)};
        snprintf(evaluation->model.text, sizeof evaluation->model.text, "%s", run_model_name(run));
    }
    trace_close(reader);
    return ok;
}

static Total total_of(const Evaluation *evaluations, int count) {
    Total total = {.labels = ~0U};
    for (const Evaluation *each = evaluations; each < evaluations + count; each++) {
        double error = fabs(error_percent(&each->result.predicted, &each->result.labelled));
        statistics_add(&total.predicted, &each->result.predicted);
        statistics_add(&total.labelled, &each->result.labelled);
        total.labels &= each->labels;
        total.mean_error += error / count;
        total.worst_error = fmax(total.worst_error, error);
        total.interval_error += each->interval_error / count;
    }
    return total;
}

/* Printing. */

static void print_heading(int width) {
    printf("%*s%-24s", width + 2, "", "CPI");
    for (Event event = 0; event <= EVENT_L1I_MISS; event++)
        printf("%16s", event_title(event));
    printf("\n%*s%8s%8s%9s", width, "", "tao", "labels", "error");
    for (Event event = 0; event <= EVENT_L1I_MISS; event++)
        printf("%9s%7s", "tao", "labels");
    printf("\n");
}

static void print_row(const char *name, int width, const Statistics *predicted,
                      const Statistics *labelled, unsigned labels) {
    printf("%-*s%8.3f%8.3f%+8.1f%%", width, name, statistics_cpi(predicted),
           statistics_cpi(labelled), error_percent(predicted, labelled));
    for (Event event = 0; event <= EVENT_L1I_MISS; event++) {
        printf("%9.2f", statistics_mpki(predicted, event));
        if (labels & event_label(event))
            printf(" %6.2f", statistics_mpki(labelled, event));
        else
            printf("%7s", "-");
    }
    printf("\n");
}

static bool print_intervals(Spool *intervals, const Evaluation *evaluation, int width,
                            Error *error) {
    for (uint64_t i = evaluation->first_interval; i < evaluation->end_interval; i++) {
        Interval interval;
        if (!spool_get(intervals, i, &interval, error))
            return false;
        Name name;
        snprintf(name.text, sizeof name.text, "  from %s", format_count(interval.first).text);
        print_row(name.text, width, &interval.predicted, &interval.labelled, evaluation->labels);
    }
    return true;
}

static bool same_source(const Evaluation *a, const Evaluation *b) {
    return strcmp(a->design.text, b->design.text) == 0 &&
           strcmp(a->model.text, b->model.text) == 0 &&
           strcmp(a->labelled_by.text, b->labelled_by.text) == 0;
}

static void print_sources(const Run *run, const Evaluation *evaluations, int count) {
    for (const Evaluation *each = evaluations; each < evaluations + count; each++) {
        const Evaluation *first = evaluations;
        while (!same_source(first, each))
            first++;
        if (first != each)
            continue;
        printf("design %s, labels by %s, ", each->design.text, each->labelled_by.text);
        if (run->model)
            printf("model %s taught by %s\n", each->model.text, each->teacher.text);
        else
            printf("predicted by the reference core alone\n");
    }
}

static bool print_table(const Run *run, const Evaluation *evaluations, int count, Error *error) {
    int width = run->interval_given ? 20 : 5;
    for (int i = 0; i < count; i++)
        width = MAX(width, (int)strlen(evaluations[i].trace));
    print_heading(width);
    for (const Evaluation *each = evaluations; each < evaluations + count; each++) {
        print_row(each->trace, width, &each->result.predicted, &each->result.labelled,
                  each->labels);
        if (run->interval_given && !print_intervals(run->intervals, each, width, error))
            return false;
    }
    Total total = total_of(evaluations, count);
    if (count > 1)
        print_row("total", width, &total.predicted, &total.labelled, total.labels);
    printf("\nCPI error %.2f%% mean, %.2f%% worst, %.2f%% by interval\n", total.mean_error,
           total.worst_error, total.interval_error);
    print_sources(run, evaluations, count);
    return true;
}

static void pair_json(Json *json, const Statistics *predicted, const Statistics *labelled,
                      unsigned labels) {
    Statistics known = *labelled;
    for (Event event = 0; event < EVENT_COUNT; event++)
        if (!(labels & event_label(event)))
            known.events[event] = NAN;
    json_begin_object(json, "predicted");
    statistics_json(json, predicted);
    json_end_object(json);
    json_begin_object(json, "labelled");
    statistics_json(json, &known);
    json_end_object(json);
    json_real(json, "cpi_error_percent", error_percent(predicted, labelled));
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

static bool print_json(const Run *run, const Evaluation *evaluations, int count, Error *error) {
    Json json = {.file = stdout};
    Total total = total_of(evaluations, count);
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

static bool write_report(const Run *run, const Evaluation *evaluations, int count, Error *error) {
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
    bool ok = report_evaluation(run->report_path, reports, (size_t)count, error);
    free(reports);
    return ok;
}

static bool evaluate_all(Run *run, const char **paths, Evaluation *evaluations, int count,
                         Error *error) {
    for (int i = 0; i < count; i++)
        if (!run_check_report(run, paths[i], error))
            return false;
    if (run->design_path && !design_load(run->design_path, &run->design, run->options.notes, error))
        return false;
    for (int i = 0; i < count; i++)
        if (!evaluate(run, paths[i], &evaluations[i], error))
            return false;
    for (int i = 0; i < count; i++)
        if (!score_intervals(run->intervals, &evaluations[i], error))
            return false;
    if (run->report_path && !write_report(run, evaluations, count, error))
        return false;
    warnings_print(&run->warnings);
    return (run->json ? print_json : print_table)(run, evaluations, count, error);
}

static int run_evaluate(const Command *command, int argc, char **argv) {
    huge_heap_prepare();
    struct arg_str *traces = arg_strn(NULL, NULL, "TRACE", 1, MAX_TRACES, "labelled traces");
    RunArguments arguments = run_arguments("a design file, or A, B or C (default: each trace's)");
    void *table[] = {traces, RUN_ARGUMENTS(arguments), arg_end(1)};
    int status = command_parse(command, table, argc, argv);
    if (status != KEEP_GOING)
        return status;
    Run run;
    if (!run_configure(&run, command, &arguments))
        return EXIT_USAGE;
    Error error;
    Evaluation *evaluations = allocate((size_t)traces->count, sizeof *evaluations, &error);
    bool ok = evaluations && evaluate_all(&run, traces->sval, evaluations, traces->count, &error);
    for (int i = 0; evaluations && i < traces->count; i++)
        free(evaluations[i].timeline);
    free(evaluations);
    run_release(&run);
    return ok ? EXIT_OK : command_fail(&error);
}

const Command command_evaluate = {
    .name = "evaluate",
    .summary = "Set predictions beside the labels of labelled traces",
    .usage = "TRACE... [OPTION...]",
    .example = "tao evaluate lua.B.trace xz.B.trace --uarch B",
    .rank = 75,
    .run = run_evaluate,
};
