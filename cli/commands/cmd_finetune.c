#include "attention/store.h"
#include "cli/training.h"
#include "transfer/simnet_batch.h"
#include "uarch/design/design_file.h"

/* The core is a teacher that is soon learnt. */
enum { CORE_TAUGHT_INSTRUCTIONS = 12000000 };

typedef struct Arguments {
    struct arg_str *uarch, *traces, *output, *from, *backbone, *stand_ins;
    struct arg_lit *unfreeze, *keep_core, *no_events;
    TrainingArguments training;
    bool is_simnet;
} Arguments;

static bool add_bundled_traces(Training *training, const char *design_path, Error *error) {
    Path folder;
    if (*training->job.data.designs->extra)
        return FAIL(error,
                    "%s: extra: the reference core cannot teach what it is not told of; give "
                    "labelled traces",
                    design_path);
    note(&command_notes, "no traces were given, so the teacher is the reference core, not gem5");
    training->job.data.core_teaches = true;
    return path_shipped("examples/kernels", &folder, error) &&
           training_add_traces(training, folder.text, 0, error);
}

static bool choose_output(const Arguments *arguments, Training *training, Error *error) {
    if (!arguments->output->count)
        return store_user_path(
            training->job.data.designs, arguments->is_simnet ? STORE_SIMNET : training->features,
            teacher_is_reference(training->teacher), true, &training->output, error);
    const char *path = arguments->output->sval[0];
    return path_spares_input(path, arguments->uarch->sval[0], error) &&
           path_format(&training->output, error, "%s", path);
}

static bool choose_start(const Arguments *arguments, Training *training, Error *error) {
    if (!arguments->is_simnet)
        return training_start_from(training,
                                   arguments->from->count ? arguments->from->sval[0] : NULL, error);
    training->job.recipe = simnet_recipe();
    training->model = model_create_simnet(error);
    if (training->model)
        model_randomise(training->model, training->seed);
    return training->model;
}

static bool check_simnet_options(const Arguments *a, Error *error) {
    if (a->from->count && strcmp(a->from->sval[0], "nothing") != 0)
        return FAIL(error, "simnet is trained from nothing, so it takes no --from");
    if (a->unfreeze->count)
        return FAIL(error, "simnet takes no --unfreeze");
    if (a->training.no_adapter->count)
        return FAIL(error, "simnet takes no --no-adapter");
    const struct arg_str *foreign[] = {a->training.features, a->training.layer_norm,
                                       a->training.shape, NULL};
    for (size_t i = 0; foreign[i]; i++)
        if (foreign[i]->count)
            return FAIL(error, "simnet takes no --%s", foreign[i]->hdr.longopts);
    return true;
}

/* Parts are learnt for a design that says it has unknown ones, or if stand-ins are named. */
static void plan_core_lesson(const Arguments *arguments, const Design *design, CoreLesson *lesson) {
    const uint64_t *allowed = lesson->catalogue.allowed;
    lesson->fit_table = !arguments->keep_core->count && !arguments->is_simnet;
    bool has_unknown = lesson->fit_table && (*design->extra || arguments->stand_ins->count);
    lesson->find_stand_ins = has_unknown && allowed[PLUGIN_PREDICTOR] | allowed[PLUGIN_PREFETCHER] |
                                                allowed[PLUGIN_POLICY];
    lesson->train_events = has_unknown && !arguments->no_events->count;
}

static bool finetune(const Arguments *arguments, Training *training, Design *design, Error *error) {
    TrainingJob *job = &training->job;
    job->data.designs = design;
    job->design_count = 1;
    job->design_paths = arguments->uarch->sval;
    if (!design_load(arguments->uarch->sval[0], design, &command_notes, error))
        return false;
    plan_core_lesson(arguments, design, &job->core_lesson);
    for (int i = 0; i < arguments->traces->count; i++)
        if (!training_add_traces(training, arguments->traces->sval[i], 0, error))
            return false;
    if (!arguments->traces->count &&
        !add_bundled_traces(training, arguments->uarch->sval[0], error))
        return false;
    if (!training_job_check_labels(job, training->teacher, sizeof training->teacher, error) ||
        !choose_start(arguments, training, error))
        return false;
    if (arguments->unfreeze->count)
        job->recipe.frozen_embedding = false;
    if (job->data.core_teaches)
        job->recipe.instructions = CORE_TAUGHT_INSTRUCTIONS;
    return choose_output(arguments, training, error) && training_run(training, error);
}

static int run_finetune(const Command *command, int argc, char **argv) {
    Arguments a = {
        arg_str1(NULL, "uarch", "DESIGN", "the design to learn"),
        arg_strn(NULL, NULL, "TRACE", 0, MAX_LABELLED_TRACES,
                 "labelled traces or folders of them (default: the reference core teaches)"),
        arg_str0("o", "output", "FILE", "the model to write (default: into your model store)"),
        arg_str0(NULL, "from", "MODEL", "where to start, or `nothing` (default: the best at hand)"),
        arg_str0(NULL, "backbone", "attention|simnet", "simnet: train that baseline instead"),
        arg_str0(NULL, "stand-ins", "PARTS",
                 "all (default), none, or parts such as spp,rrip or no-bop"),
        arg_lit0(NULL, "unfreeze", "train the embedding too"),
        arg_lit0(NULL, "keep-core",
                 "train only the network, and leave the reference core as it is"),
        arg_lit0(NULL, "no-events",
                 "train no heads to correct the core's misses and mispredictions"),
        training_arguments(),
        false,
    };
    void *table[] = {
        a.uarch,    a.traces,    a.output,    a.from,      a.backbone,
        a.unfreeze, a.keep_core, a.stand_ins, a.no_events, TRAINING_ARGUMENTS(a.training),
        arg_end(1)};
    int status = command_parse(command, table, argc, argv);
    if (status != KEEP_GOING)
        return status;
    int backbone = 0;
    if (!command_choice(command, a.backbone, &backbone))
        return EXIT_USAGE;
    a.is_simnet = backbone == 1;
    Error error;
    if (a.is_simnet && !check_simnet_options(&a, &error))
        return command_misuse(command, "--backbone: %s", error.message);
    Training training;
    if (!training_configure(&training, command, &a.training))
        return EXIT_USAGE;
    if (!catalogue_parse(a.stand_ins->count ? a.stand_ins->sval[0] : "all",
                         &training.job.core_lesson.catalogue, &error))
        return command_misuse(command, "--stand-ins: %s", error.message);
    Design design;
    bool ok = finetune(&a, &training, &design, &error);
    training_release(&training);
    return ok ? EXIT_OK : command_fail(&error);
}

const Command command_finetune = {
    .name = "finetune",
    .summary = "Learn a design from labelled traces",
    .usage = "--uarch DESIGN [TRACE...] [OPTION...]",
    .example = "tao finetune --uarch mine.yaml lua.trace xz.trace",
    .rank = 60,
    .run = run_finetune,
};
