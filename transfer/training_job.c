#include "transfer/training_job.h"

#include "base/matrix.h"
#include "base/util.h"
#include "functrace/format/trace.h"
#include "transfer/data/holdout.h"
#include "uarch/core/core.h"
#include "uarch/design/design_file.h"
#include "uarch/design/release_1/config.h"

#include <stdio.h>
#include <stdlib.h>

/* Enough to tell errors of several percent apart. A core's are smaller, and need all there is. */
enum { HELD_OUT_ROWS = 4000000 };

static bool check_design(const char *path, const char *yaml, const Design *wanted,
                         const char *wanted_path, Error *error) {
    Design recorded;
    if (!design_parse(yaml, path, &recorded, error))
        return false;
    if (release_1_config_gave(wanted_path, &recorded))
        return true;
    for (size_t key = 0; key < design_key_count(); key++)
        if (design_get(&recorded, key) != design_get(wanted, key))
            return FAIL(error,
                        "%s: header: the labels are for another design, with %s = %s, not %s", path,
                        design_key(key), design_format_value(key, design_get(&recorded, key)).text,
                        design_format_value(key, design_get(wanted, key)).text);
    return design_equal(&recorded, wanted) ||
           FAIL(error, "%s: header: the labels are for another design, whose `extra:` differs",
                path);
}

/* Appends an item to a list with commas, unless it is there. A full list ends in "...". */
static void list_add(char *list, size_t capacity, const char *item, int length) {
    for (const char *at = list; *at; at += strspn(at, ", ")) {
        if (!strncmp(at, item, (size_t)length) && (!at[length] || at[length] == ','))
            return;
        at += strcspn(at, ",");
    }
    size_t used = strlen(list);
    if ((size_t)snprintf(list + used, capacity - used, "%s%.*s", used ? ", " : "", length, item) >=
        capacity - used)
        memcpy(list + capacity - 4, "...", 4);
}

bool training_job_check_labels(const TrainingJob *job, char *teacher, size_t capacity,
                               Error *error) {
    const ExampleRequest *data = &job->data;
    const char *first_unrecorded = NULL;
    size_t unrecorded = 0;
    snprintf(teacher, capacity, "%s", data->core_teaches ? CORE_TEACHER : "");
    for (size_t i = 0; i < data->trace_count && !data->core_teaches; i++) {
        const char *path = data->traces[i].path;
        TraceReader *reader = labelled_trace_open(path, error);
        if (!reader)
            return false;
        const TraceInfo *info = trace_info(reader);
        const char *name = *info->teacher ? info->teacher : "an unnamed simulator";
        list_add(teacher, capacity, name, (int)strlen(name));
        if (!*info->design && !unrecorded++)
            first_unrecorded = path;
        size_t design = data->traces[i].design;
        bool ok = !*info->design ||
                  check_design(path, info->design, &data->designs[design],
                               job->design_paths ? job->design_paths[design] : NULL, error);
        trace_close(reader);
        if (!ok)
            return false;
    }
    if (unrecorded)
        note(job->notes, "no design is recorded in %s%s; taking --uarch's word for it",
             first_unrecorded, unrecorded > 1 ? " and others" : "");
    return true;
}

/* A model of one design sees constant design inputs: those that its start would have seen. */
static void set_design_inputs(const TrainingJob *job, const Model *start, Examples *examples) {
    for (Source *s = examples->sources; s < examples->sources + examples->source_count; s++) {
        const Design *design = &job->data.designs[s->design];
        if (job->any_design)
            design_inputs(design, s->design_inputs);
        else
            model_design_inputs(start, design, s->design_inputs);
    }
}

static void describe_data(const TrainingJob *job, const Examples *examples, char *text,
                          size_t capacity) {
    char designs[300] = "", programs[2][640] = {"", ""};
    for (size_t i = 0; i < job->design_count; i++) {
        const char *name = *job->data.designs[i].name ? job->data.designs[i].name : "unnamed";
        list_add(designs, sizeof designs, name, (int)strlen(name));
    }
    const Source *last = NULL;
    for (const Window *w = examples->windows; w < examples->windows + examples->window_count; w++) {
        ProgramName name = program_name(w->source->path);
        if (w->source != last)
            list_add(programs[w->held_out], sizeof *programs, name.text, name.length);
        last = w->source;
    }
    snprintf(text, capacity, "%s instructions of %s; design %s; validated on %s%s%s",
             format_count(examples_count(examples).training_rows).text, programs[0], designs,
             *programs[1] ? programs[1] : "a fifth of each",
             *job->earlier_teacher ? "; started from weights taught by " : "",
             job->earlier_teacher);
}

/* The new teacher has then given it only its error and its range. */
static void credit_earlier_teacher(const TrainingJob *job, ModelInfo *info) {
    size_t used = strlen(info->training_data);
    snprintf(info->training_data + used, sizeof info->training_data - used,
             ", which are unchanged: labels by %s did not improve them", info->teacher);
    memcpy(info->teacher, job->earlier_teacher, sizeof info->teacher);
}

static void describe_model(const TrainingJob *job, const Examples *examples,
                           const Design *core_designs, ModelInfo *info) {
    info->any_design = job->any_design;
    /* An any-design model leaves each design its own table. */
    info->design = job->any_design ? design_default() : job->data.designs[0];
    if (!job->any_design)
        info->design.core = core_designs->core;
    info->named_table = job->any_design ? info->design.core : job->data.designs[0].core;
    info->core_version = CORE_VERSION;
    if (job->any_design)
        snprintf(info->design.name, sizeof info->design.name, "any");
    memset(&info->latencies, 0, sizeof info->latencies);
    for (size_t i = 0; i < (job->any_design ? job->design_count : 1); i++)
        latency_ranges_add(&info->latencies, &core_designs[i]);
    describe_data(job, examples, info->training_data, sizeof info->training_data);
    memcpy(info->design_low, examples->sources[0].design_inputs, sizeof info->design_low);
    memcpy(info->design_high, examples->sources[0].design_inputs, sizeof info->design_high);
    info->labels = 0;
    for (const Source *s = examples->sources; s < examples->sources + examples->source_count; s++) {
        info->labels |= s->labels;
        for (int i = 0; i < DESIGN_INPUTS; i++) {
            info->design_low[i] = MIN(info->design_low[i], s->design_inputs[i]);
            info->design_high[i] = MAX(info->design_high[i], s->design_inputs[i]);
        }
    }
    for (const Window *w = examples->windows; w < examples->windows + examples->window_count; w++)
        for (size_t row = 0; row < w->count && !w->held_out; row++)
            info->opcode_seen[w->features[WINDOW_LEAD + row].opcode] = 1;
}

static TrainingRun run_of(const TrainingJob *job, const Examples *examples) {
    return (TrainingRun){examples,       job->recipe,       job->data.threads, job->checkpoint,
                         job->snapshots, job->data.watcher, job->notes};
}

static bool validate_start(const TrainingJob *job, const ExampleRequest *request,
                           const Model *start, Validation *before, Error *error) {
    Examples examples;
    if (!examples_load(request, &examples, error))
        return false;
    set_design_inputs(job, start, &examples);
    TrainingRun run = run_of(job, &examples);
    bool ok = train_nothing(&run, start, before, error);
    examples_free(&examples);
    return ok;
}

/* The start's error is measured on the core that it came with, which is how it would have run. */
static bool teach_core(const TrainingJob *job, const ExampleRequest *request, Model *model,
                       Design *design, TrainingJobResult *result, Validation *before, bool *changed,
                       Error *error) {
    const Design start = model_table_design(model, job->data.designs);
    Design fitted = start;
    CoreLesson lesson = job->core_lesson;
    lesson.seed = job->recipe.seed;
    LearntParts parts;
    if (!core_learn(request, &lesson, &fitted, &parts, &result->core, error))
        return false;
    *changed = !design_equal(&fitted, design) || fitted.advisor || design->advisor;
    for (size_t key = FIRST_CORE_KEY; key < BASIC_KEYS; key++)
        if (design_get(&fitted, key) != design_get(&start, key))
            note(job->notes, "the labels fit %s = %d better than %d", design_key(key),
                 design_get(&fitted, key), design_get(&start, key));
    if (*changed && !validate_start(job, request, model, before, error))
        return false;
    model->parts = parts;
    *design = fitted;
    event_heads_attach(&model->parts.events, design);
    return true;
}

/* A few programs left out may all be easy. Parts that were learnt are no better known than those
 * of the any-design model, whose range rests on many more. */
static void widen_margins(const ModelInfo *start, ModelInfo *info) {
    double most = 1;
    for (Isa isa = 0; start->any_design && isa < ISA_COUNT; isa++) {
        if (info->margins[isa] > 0 && start->margins[isa] > info->margins[isa]) {
            most = MAX(most, start->margins[isa] / info->margins[isa]);
            info->margins[isa] = start->margins[isa];
        }
    }
    info->cpi_margin *= most;
}

static bool load_and_train(const TrainingJob *job, Design *core_designs, Model *model,
                           TrainingJobResult *result, Error *error) {
    ExampleRequest request = job->data;
    request.designs = core_designs;
    request.with_context = model->info.features & FEATURE_DESIGN_CONTEXT;
    request.most_held_out = request.with_context ? 0 : HELD_OUT_ROWS;
    request.with_observations = model->info.features & FEATURES_OBSERVED;
    const ModelInfo start = model->info;
    Validation before = {0};
    bool core_changed = false;
    const CoreLesson *lesson = &job->core_lesson;
    result->core.measured = false;
    if ((lesson->fit_table || lesson->find_stand_ins || lesson->train_events) &&
        request.with_context && !request.core_teaches &&
        !teach_core(job, &request, model, core_designs, result, &before, &core_changed, error))
        return false;
    Examples examples;
    if (!examples_load(&request, &examples, error))
        return false;
    set_design_inputs(job, model, &examples);
    describe_model(job, &examples, core_designs, &model->info);
    if (model->is_simnet)
        model->info.labels = LABEL_TIMING;
    TrainingRun run = run_of(job, &examples);
    bool ok = train(&run, model, &result->training, error);
    if (ok && !result->training.improved && !request.with_context && *job->earlier_teacher)
        credit_earlier_teacher(job, &model->info);
    if (result->core.measured)
        widen_margins(&start, &model->info);
    if (core_changed) {
        result->training.before = before;
        result->training.improved = true;
    }
    result->counts = examples_count(&examples);
    result->whole_programs_held_out = examples.whole_programs_held_out;
    examples_free(&examples);
    return ok;
}

bool training_job_run(const TrainingJob *job, Model *model, TrainingJobResult *result,
                      Error *error) {
    Design *core_designs = allocate(job->design_count, sizeof(Design), error);
    if (!core_designs)
        return false;
    /* What was learnt of one design's parts says nothing of another's. */
    if (job->design_count > 1 || job->data.core_teaches || job->any_design ||
        strcmp(model->info.design.extra, job->data.designs->extra) != 0)
        learnt_parts_init(&model->parts);
    for (size_t i = 0; i < job->design_count; i++) {
        const Design *named = &job->data.designs[i];
        bool as_named = job->data.core_teaches || job->any_design;
        core_designs[i] = as_named ? *named : model_core_design(model, named);
    }
    if (model->info.any_design && !job->any_design && design_needs_cycle_core(core_designs))
        memcpy(model->info.shrinkage, model->info.cycle_shrinkage, sizeof model->info.shrinkage);
    matrix_warn_if_slow(job->notes);
    bool ok = load_and_train(job, core_designs, model, result, error);
    free(core_designs);
    return ok;
}
