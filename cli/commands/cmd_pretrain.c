#include "cli/training.h"
#include "uarch/design/design_file.h"

#include <stdlib.h>

enum { MAX_DESIGNS = 1024 };

typedef struct Arguments {
    struct arg_str *uarch, *data, *output, *balance, *from;
    struct arg_lit *any_design;
    TrainingArguments training;
    int balance_kind;
} Arguments;

static bool add_design(const Arguments *arguments, Training *training, int index, Design *designs,
                       Error *error) {
    const char *path = arguments->uarch->sval[index];
    if (!path_spares_input(training->output.text, path, error) ||
        !design_load(path, &designs[index], &command_notes, error))
        return false;
    if (arguments->any_design->count && *designs[index].extra)
        return FAIL(error, "%s: extra: an any-design model cannot be told of it", path);
    return training_add_traces(training, arguments->data->sval[index], index, error);
}

static bool pretrain(const Arguments *arguments, Training *training, Design *designs,
                     Error *error) {
    TrainingJob *job = &training->job;
    job->data.designs = designs;
    job->design_paths = arguments->uarch->sval;
    job->design_count = (size_t)arguments->uarch->count;
    job->any_design = arguments->any_design->count;
    if (!path_format(&training->output, error, "%s", arguments->output->sval[0]))
        return false;
    for (int i = 0; i < arguments->uarch->count; i++)
        if (!add_design(arguments, training, i, designs, error))
            return false;
    if (!training_job_check_labels(job, training->teacher, sizeof training->teacher, error) ||
        !training_start_from(training,
                             arguments->from->count ? arguments->from->sval[0] : "nothing", error))
        return false;
    if (job->any_design && training->features == FEATURES_AGNOSTIC)
        return FAIL(error, "--any-design: an agnostic model is told nothing of a design");
    job->recipe.layers_per_design = !job->any_design;
    job->recipe.frozen_embedding &= job->any_design;
    job->recipe.shrinkage_inertia = 0;
    job->recipe.balance = (BalanceKind)arguments->balance_kind;
    return training_run(training, error);
}

static int run_pretrain(const Command *command, int argc, char **argv) {
    Arguments a = {
        arg_strn(NULL, "uarch", "DESIGN", 1, MAX_DESIGNS, "a design; give two or more"),
        arg_strn(NULL, "data", "DIR", 1, MAX_DESIGNS, "the labelled traces of each design in turn"),
        arg_str1("o", "output", "FILE", "the embedding, with the first design's layers"),
        arg_str0(NULL, "balance", "normalise|average|gradnorm",
                 "how the designs' gradients are combined (default: normalise)"),
        arg_str0(NULL, "from", "MODEL", "where to start (default: nothing)"),
        arg_lit0(NULL, "any-design",
                 "train one set of layers for all; an embedding from --from is frozen"),
        training_arguments(),
        0,
    };
    void *table[] = {a.uarch,
                     a.data,
                     a.output,
                     a.balance,
                     a.from,
                     a.any_design,
                     TRAINING_ARGUMENTS(a.training),
                     arg_end(1)};
    int status = command_parse(command, table, argc, argv);
    if (status != KEEP_GOING)
        return status;
    if (a.uarch->count < 2 || a.data->count != a.uarch->count)
        return command_misuse(command, "give two or more --uarch, and one --data for each");
    Training training;
    if (!command_choice(command, a.balance, &a.balance_kind) ||
        !training_configure(&training, command, &a.training))
        return EXIT_USAGE;
    Error error;
    Design *designs = allocate((size_t)a.uarch->count, sizeof *designs, &error);
    bool ok = designs && pretrain(&a, &training, designs, &error);
    training_release(&training);
    free(designs);
    return ok ? EXIT_OK : command_fail(&error);
}

const Command command_pretrain = {
    .name = "pretrain",
    .summary = "Train the shared embedding on several designs at once",
    .usage = "--uarch DESIGN --data DIR --uarch DESIGN --data DIR... -o FILE [OPTION...]",
    .example = "tao pretrain --uarch A --data a/ --uarch C --data c/ -o embedding.h5",
    .rank = 58,
    .run = run_pretrain,
};
