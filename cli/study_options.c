#include "cli/study_options.h"

#include "base/output.h"
#include "base/util.h"
#include "cli/destination.h"
#include "cli/progress.h"

#include <errno.h>
#include <string.h>

StudyArguments study_arguments(void) {
    return (StudyArguments){
        .traces = arg_strn(NULL, NULL, "TRACE", 1, MAX_WORKLOADS,
                           "traces, in any format that import reads"),
        .json = arg_lit0(NULL, "json", "print JSON"),
        .report = arg_str0(NULL, "report", "FILE", "write a web page, or its figures if FILE.svg"),
        .weights = arg_str0(NULL, "weights", "FILE|W1,W2...",
                            "each trace's weight in the mean, or SimPoint's weights file"),
        .simpoints = arg_str0(NULL, "simpoints", "FILE",
                              "run only the intervals of one trace that SimPoint chose"),
        .interval = arg_str0(NULL, "interval", "N", "instructions in each of SimPoint's intervals"),
        .isa = isa_option(),
        .skip = arg_str0(NULL, "skip", "N", "ignore the first N instructions of each trace"),
        .warmup = arg_str0(NULL, "warmup", "N",
                           "then simulate N without counting them (default: 0; 3M for a SimPoint)"),
        .count = arg_str0(NULL, "count", "N", "then count N (default: the rest)"),
        .model = arg_str0(NULL, "model", "MODEL", "a model file (default: the any-design model)"),
        .mode = arg_str0(NULL, "mode", "auto|full|sampled|reference",
                         "the network on every instruction, on the same samples for each design, "
                         "or on none (default: auto, which is full while that takes seconds)"),
        .threads = threads_option(),
        .journal = arg_str0(NULL, "journal", "FILE",
                            "save results here as they come, and keep them for later runs"),
    };
}

static bool check_report(const StudySetup *setup, const char *report, Error *error) {
    return destination_takes_report(report, error) &&
           (!destinations_coincide(report, setup->study.journal) ||
            FAIL(error, "--report and --journal name the same file"));
}

bool study_take_options(StudySetup *setup, const Command *command,
                        const StudyArguments *arguments) {
    Error error;
    if (!study_configure(setup, command_arguments(), &error) ||
        !check_report(setup, option_text(arguments->report), &error)) {
        command_misuse(command, "%s", error.message);
        return false;
    }
    setup->study.show = progress_show;
    return true;
}

bool study_check_output(const StudySetup *setup, const char *path, const char *const *more_inputs,
                        size_t count, Error *error) {
    if (!path || cluster_rank(setup->study.cluster) > 0)
        return true;
    const char *const inputs[] = {setup->study.model_name, setup->weights, setup->simpoints};
    return destination_spares(path, setup->traces, setup->trace_count, error) &&
           destination_spares(path, inputs, COUNT_OF(inputs), error) &&
           destination_spares(path, more_inputs, count, error) && destination_writable(path, error);
}

void study_print_notes(const StudySetup *setup, const Runner *runner) {
    progress_clear();
    if (runner_resumed(runner))
        note(&command_notes, "resumed: %s results came from the journal",
             format_count(runner_resumed(runner)).text);
    warnings_say(&setup->warnings, &command_notes);
}

bool study_flush(Error *error) {
    return output_flush(stdout) ||
           FAIL(error, "standard output: cannot write: %s", strerror(errno));
}
