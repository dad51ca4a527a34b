#include "cli/training.h"

#include "attention/store.h"
#include "base/number.h"
#include "base/util.h"
#include "cli/destination.h"
#include "cli/output/training_report.h"
#include "cli/progress.h"
#include "features/groups.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

TrainingArguments training_arguments(void) {
    return (TrainingArguments){
        arg_str0(NULL, "features", "GROUPS",
                 "all (default), agnostic, paper, or groups such as opcode,registers or "
                 "no-branch-history"),
        arg_str0(NULL, "instructions", "N", "stop after the batch that reaches this many"),
        arg_str0(NULL, "labels", "N", "use only this many labels, from the start of each trace"),
        arg_str0(NULL, "leave-out", "NAMES",
                 "programs to validate on, such as lua,xz (default: a fifth of the data)"),
        arg_str0(NULL, "patience", "N", "stop after this many checks with no gain; 0 never"),
        arg_str0(NULL, "shape", "L,H,F[,W]",
                 "a new network's layers, attention heads, feed-forward width and width"),
        arg_str0(NULL, "seed", "N", "of the starting weights and the batches (default: 1)"),
        arg_str0(NULL, "layer-norm", "off|on",
                 "in a new network (default: on only without the design context)"),
        arg_str0(NULL, "rate", "X",
                 "the highest learning rate (default: 0.0015, or more from nothing)"),
        arg_str0(NULL, "snapshots", "DIR", "keep the model there whenever the steps have doubled"),
        threads_option(),
        arg_lit0(NULL, "no-adapter", "pass the embedding to each design's layers unchanged"),
        arg_lit0(NULL, "json", "print JSON"),
    };
}

static bool watch(void *context, const char *task, double share_done, const char *detail) {
    (void)context;
    progress_show(task, share_done, detail);
    return !command_interrupted();
}

static bool parse_shape(const char *text, Shape *shape, Error *error) {
    int32_t *parts[] = {&shape->layers, &shape->heads, &shape->hidden, &shape->width};
    for (size_t i = 0, more = true; more; i++) {
        char *end;
        long value = strtol(text, &end, 10);
        more = *end == ',';
        if (end == text || (more ? i == 3 : *end || i < 2))
            return FAIL(error, "expected three numbers or four, such as 1,2,64");
        *parts[i] = (int32_t)CLAMP(value, -1, INT32_MAX);
        text = end + 1;
    }
    if (!shape->width)
        return FAIL(error, "a network cannot have a width of 0");
    Backbone backbone;
    return backbone_init(&backbone, *shape, FEATURES_ALL, error);
}

bool training_configure(Training *training, const Command *command,
                        const TrainingArguments *arguments) {
    *training = (Training){.arguments = arguments, .features = FEATURES_ALL, .seed = 1};
    TrainingJob *job = &training->job;
    job->notes = &command_notes;
    job->snapshots = option_text(arguments->snapshots);
    job->data.leave_out = option_text(arguments->leave_out);
    job->data.watcher.watch = watch;
    Error error;
    if (arguments->features->count &&
        !feature_groups_parse(arguments->features->sval[0], &training->features, &error))
        return !command_misuse(command, "--features: %s", error.message);
    training->shape = recipe_shape(training->features);
    if (!command_choice(command, arguments->layer_norm, &training->shape.layer_norm))
        return false;
    if (arguments->shape->count &&
        !parse_shape(arguments->shape->sval[0], &training->shape, &error))
        return !command_misuse(command, "--shape: %s", error.message);
    const char *rate = option_text(arguments->rate);
    if (rate &&
        !(parse_real(rate, &training->rate, &error) && training->rate > 0 && training->rate <= 0.1))
        return !command_misuse(command, "--rate: '%s' is not a number above 0 and up to 0.1", rate);
    return command_positive_count(command, arguments->instructions, &training->instructions) &&
           command_positive_count(command, arguments->labels, &job->data.most_labels) &&
           command_count(command, arguments->patience, &training->patience) &&
           command_count(command, arguments->seed, &training->seed) &&
           command_threads(command, arguments->threads, &job->data.threads);
}

void training_release(Training *training) {
    for (size_t i = 0; i < training->job.data.trace_count; i++)
        free((char *)training->traces[i].path);
    free(training->traces);
    model_free(training->model);
}

static bool add_trace(Training *training, const char *path, int design, Error *error) {
    ExampleRequest *data = &training->job.data;
    if (!training->traces)
        data->traces = training->traces =
            allocate(MAX_LABELLED_TRACES, sizeof(LabelledTrace), error);
    if (!training->traces)
        return false;
    if (data->trace_count == MAX_LABELLED_TRACES)
        return FAIL(error, "%s: past the limit of %d traces", path, MAX_LABELLED_TRACES);
    const char *copy = strdup(path);
    if (!copy)
        return FAIL(error, "out of memory");
    training->traces[data->trace_count++] = (LabelledTrace){copy, design};
    return true;
}

static int is_trace(const struct dirent *entry) {
    const char *ending = strrchr(entry->d_name, '.');
    return ending && !strcmp(ending, ".trace");
}

bool training_add_traces(Training *training, const char *path, int design, Error *error) {
    struct dirent **entries;
    int count = scandir(path, &entries, is_trace, alphasort);
    if (count < 0)
        return add_trace(training, path, design, error);
    bool ok = count || FAIL(error, "%s: no .trace file is in this folder", path);
    for (int i = 0; i < count; i++) {
        Path file;
        ok = ok && path_format(&file, error, "%s/%s", path, entries[i]->d_name) &&
             add_trace(training, file.text, design, error);
        free(entries[i]);
    }
    free(entries);
    return ok;
}

static Model *load_start(Training *training, const char *from, Error *error) {
    if (!from)
        return store_choose_start(training->job.data.designs, training->features, &training->start,
                                  error);
    if (!path_format(&training->start, error, "%s", from))
        return NULL;
    return refuse_simnet(model_load(from, error), from, "--from", error);
}

static bool has_wanted_shape(const Training *training, Shape has) {
    const TrainingArguments *arguments = training->arguments;
    Shape wanted = arguments->shape->count ? training->shape : has;
    return has.layers == wanted.layers && has.heads == wanted.heads &&
           has.hidden == wanted.hidden && has.width == wanted.width &&
           (!arguments->layer_norm->count || has.layer_norm == training->shape.layer_norm);
}

bool training_start_from(Training *training, const char *from, Error *error) {
    const TrainingArguments *arguments = training->arguments;
    bool fresh = from && !strcmp(from, "nothing");
    Model *model = training->model = fresh
                                         ? model_create(training->shape, training->features, error)
                                         : load_start(training, from, error);
    if (!model)
        return false;
    if (fresh)
        model_randomise(model, training->seed);
    if (arguments->features->count && model->info.features != training->features)
        return FAIL(error, "%s: it has the features %s, not those of --features",
                    training->start.text, feature_groups_format(model->info.features).text);
    if (!fresh && !has_wanted_shape(training, model->backbone.shape))
        return FAIL(error, "%s: it has another shape; --shape and --layer-norm need --from nothing",
                    training->start.text);
    model->info.no_adapter |= arguments->no_adapter->count > 0;
    training->features = model->info.features;
    training->job.recipe = recipe_default(training->features, fresh);
    return true;
}

/* Found out now, not after minutes of training. */
static bool check_outputs(const Training *training, Error *error) {
    const TrainingJob *job = &training->job;
    if (!strcmp(training->output.text, "-"))
        return FAIL(error, "a model is binary; give -o a file");
    for (size_t i = 0; i < job->data.trace_count; i++)
        if (!path_spares_input(training->output.text, job->data.traces[i].path, error))
            return false;
    if (job->snapshots && mkdir(job->snapshots, 0777) && errno != EEXIST)
        return FAIL(error, "%s: %s", job->snapshots, strerror(errno));
    return destination_writable(training->output.text, error);
}

bool training_run(Training *training, Error *error) {
    TrainingJob job = training->job;
    Path checkpoint;
    if (!check_outputs(training, error) ||
        !path_format(&checkpoint, error, "%s.checkpoint", training->output.text))
        return false;
    struct stat status;
    bool is_device = !stat(training->output.text, &status) && !S_ISREG(status.st_mode);
    job.checkpoint = is_device ? NULL : checkpoint.text;
    job.recipe.seed = training->seed;
    if (training->rate > 0)
        job.recipe.rate = (float)training->rate;
    if (training->instructions)
        job.recipe.instructions = training->instructions;
    if (training->arguments->patience->count)
        job.recipe.patience = (int)MIN(training->patience, INT32_MAX);
    if (strcmp(training->model->info.teacher, training->teacher) != 0)
        memcpy(job.earlier_teacher, training->model->info.teacher, sizeof job.earlier_teacher);
    memcpy(training->model->info.teacher, training->teacher, sizeof training->teacher);

    command_catch_interrupt();
    TrainingJobResult result;
    bool ok = training_job_run(&job, training->model, &result, error);
    progress_clear();
    if (!ok || !model_save(training->model, training->output.text, error))
        return false;
    if (job.checkpoint)
        unlink(job.checkpoint);
    training_report(training, &result);
    return true;
}
