#include "cli/experiment_options.h"

#include "base/util.h"
#include "cli/destination.h"
#include "cli/progress.h"

ExperimentArguments experiment_arguments(const char *uarch_help) {
    return (ExperimentArguments){
        .uarch = arg_str0(NULL, "uarch", "DESIGN", uarch_help),
        .model =
            arg_str0(NULL, "model", "MODEL", "a model file (default: the best for the design)"),
        .mode = arg_str0(NULL, "mode", "auto|full|sampled|reference",
                         "the network on every instruction, on a sample, or on none (default: "
                         "auto, which samples runs of over 10M)"),
        .features = arg_str0(NULL, "features", FEATURES_WORDS,
                             "the last two run no reference core; paper has TAO's features alone"),
        .backbone = arg_str0(NULL, "backbone", BACKBONE_WORDS, "simnet: a model of that baseline"),
        .isa = isa_option(),
        .skip = arg_str0(NULL, "skip", "N", "ignore the first N instructions"),
        .warmup = arg_str0(NULL, "warmup", "N", "then simulate N without counting them"),
        .count = arg_str0(NULL, "count", "N", "then count N (default: the rest)"),
        .interval = arg_str0(NULL, "interval", "N", "report every N instructions (default: 100k)"),
        .tolerance = arg_str0(NULL, "tolerance", "PERCENT",
                              "the sampling error to aim for, nine times in ten (default: 0.5, "
                              "and up to 2 for short runs)"),
        .seed = arg_str0(NULL, "seed", "N", "chooses the sample (default: 0)"),
        .threads = threads_option(),
        .json = arg_lit0(NULL, "json", "print JSON"),
        .report = arg_str0(NULL, "report", "FILE", "write a web page, or its figures if FILE.svg"),
    };
}

static bool check_report(const char *path, Error *error) {
    if (destination_is_stdout(path))
        return FAIL(error, "--report needs a file: standard output has the results");
    return destination_takes_report(path, error);
}

bool experiment_take_options(Experiment *run, const Command *command,
                             const ExperimentArguments *arguments) {
    Error error;
    if (!experiment_configure(run, command_arguments(), &error) ||
        !check_report(option_text(arguments->report), &error)) {
        command_misuse(command, "%s", error.message);
        return false;
    }
    run->report_path = option_text(arguments->report);
    run->json = arguments->json->count > 0;
    run->show = progress_show;
    return true;
}

bool experiment_check_output(const Experiment *run, const char *path, const char *const *inputs,
                             size_t count, Error *error) {
    const char *const others[] = {run->source.path, run->model_path};
    return !path || (destination_spares(path, inputs, count, error) &&
                     destination_spares(path, others, COUNT_OF(others), error) &&
                     destination_writable(path, error));
}
