#include "cli/evaluation.h"
#include "cli/experiment_options.h"
#include "cli/huge_heap.h"
#include "cli/progress.h"
#include "functrace/import/formats.h"
#include "uarch/design/design_file.h"
#include "uarch/design/release_1/config.h"

#include <stdlib.h>

enum { MAX_TRACES = 1024 };

static Name name_of(const char *text) {
    Name name;
    snprintf(name.text, sizeof name.text, "%s", text);
    return name;
}

/* Without --uarch, each trace is simulated on the design that it was labelled for. */
static bool choose_design(Experiment *run, const char *path, const TraceInfo *info, Error *error) {
    if (!(info->labels & LABEL_TIMING))
        return FAIL(error, "%s: the trace has no timing labels; make them with tao align", path);
    if (!info->design[0] && !run->source.path)
        return FAIL(error, "%s: the trace does not record its design; name it with --uarch", path);
    Design design = run->design;
    if (info->design[0] && !design_parse(info->design, path, &design, error))
        return false;
    if (run->source.path) {
        if (!design_equal(&design, &run->design) &&
            !release_1_config_gave(run->source.path, &design))
            note(run->options.notes, "%s was labelled for a design other than %s", path,
                 run->source.path);
        design = run->design;
    }
    bool same = run->model && design_equal(&design, &run->design);
    run->design = design;
    return same || experiment_choose_model(run, error);
}

static bool evaluate(Experiment *run, const char *path, Evaluation *evaluation, Error *error) {
    if (run->report_path) {
        run->timeline = evaluation->timeline = allocate(1, sizeof(Timeline), error);
        if (!run->timeline)
            return false;
    }
    TraceReader *reader = trace_open_as(path, run->isa, true, run->options.notes, error);
    if (!reader)
        return false;
    const TraceInfo *info = trace_info(reader);
    uint64_t first_interval = run->intervals ? spool_count(run->intervals) : 0;
    bool ok = choose_design(run, path, info, error) && experiment_run(run, reader, path, error);
    progress_clear();
    if (ok) {
        *evaluation =
            (Evaluation){.trace = path,
                         .simulated = run->design,
                         .timeline = run->timeline,
                         .design = name_of(experiment_design_name(run)),
                         .teacher = name_of(experiment_teacher(run)),
                         .labelled_by = name_of(*info->teacher ? info->teacher : "unknown"),
                         .labels = info->labels,
                         .result = run->result,
                         .first_interval = first_interval,
                         .end_interval = spool_count(run->intervals)};
        snprintf(evaluation->model.text, sizeof evaluation->model.text, "%s",
                 experiment_model_name(run));
    }
    trace_close(reader);
    return ok;
}

static bool evaluate_all(Experiment *run, const char **paths, Evaluation *evaluations, int count,
                         Error *error) {
    if (!experiment_check_output(run, run->report_path, paths, (size_t)count, error))
        return false;
    if (run->source.path && !design_load(run->source.path, &run->design, run->options.notes, error))
        return false;
    for (int i = 0; i < count; i++)
        if (!evaluate(run, paths[i], &evaluations[i], error))
            return false;
    for (int i = 0; i < count; i++)
        if (!evaluation_score_intervals(run->intervals, &evaluations[i], error))
            return false;
    if (run->report_path && !evaluation_write_report(run, evaluations, count, error))
        return false;
    warnings_say(&run->warnings, &command_notes);
    return (run->json ? evaluation_print_json : evaluation_print_table)(run, evaluations, count,
                                                                        error);
}

static int run_evaluate(const Command *command, int argc, char **argv) {
    huge_heap_prepare();
    struct arg_str *traces = arg_strn(NULL, NULL, "TRACE", 1, MAX_TRACES, "labelled traces");
    ExperimentArguments arguments =
        experiment_arguments("a design file, a config.ini or a preset (default: each trace's)");
    void *table[] = {traces, EXPERIMENT_ARGUMENTS(arguments), arg_end(1)};
    int status = command_parse(command, table, argc, argv);
    if (status != KEEP_GOING)
        return status;
    Experiment run;
    if (!experiment_take_options(&run, command, &arguments))
        return EXIT_USAGE;
    Error error;
    Evaluation *evaluations = allocate((size_t)traces->count, sizeof *evaluations, &error);
    bool ok = evaluations && evaluate_all(&run, traces->sval, evaluations, traces->count, &error);
    for (int i = 0; evaluations && i < traces->count; i++)
        free(evaluations[i].timeline);
    free(evaluations);
    experiment_release(&run);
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
