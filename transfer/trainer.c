#include "transfer/trainer.h"

#include "base/adamw.h"
#include "base/paths.h"
#include "base/util.h"
#include "transfer/checkpoint.h"
#include "transfer/margins.h"
#include "transfer/shrinkage.h"
#include "transfer/simnet_batch.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

enum { WARM_UP_STEPS = 100, CHECKPOINT_SECONDS = 20 };

/* Scoring is held to about a fifth of the work, by looking at a sample of what was left out. */
static size_t scoring_stride(const TrainingRun *run, uint64_t least_rows, uint64_t share) {
    uint64_t rows = MAX(least_rows, run->recipe.instructions / share);
    return examples_count(run->examples).held_out_rows / rows + 1;
}

static size_t check_stride(const TrainingRun *run) {
    return scoring_stride(run, run->recipe.choose_by_cycles ? 250000 : 100000,
                          3 * (uint64_t)run->recipe.checks);
}

static size_t report_stride(const TrainingRun *run) {
    return scoring_stride(run, 2000000, 4);
}

typedef struct Trainer {
    const TrainingRun *run;
    Model *model;
    Objective objective;
    const Layout *layout;
    size_t task_size;
    TrainingState state;
    float *gradients;
    Score *scores;
    int64_t steps;
    double recent_loss, left_out_loss;
} Trainer;

static uint64_t hash_floats(uint64_t hash, const float *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        uint32_t bits;
        memcpy(&bits, &values[i], sizeof bits);
        hash = hash_mix(hash + bits);
    }
    return hash;
}

static int64_t fingerprint(const Trainer *trainer) {
    const Recipe *r = &trainer->run->recipe;
    const Examples *examples = trainer->run->examples;
    const uint64_t options[] = {r->instructions,
                                r->seed,
                                (uint64_t)r->checks,
                                (uint64_t)r->patience,
                                r->frozen_embedding,
                                r->layers_per_design,
                                trainer->model->info.no_adapter,
                                r->balance,
                                trainer->model->info.features};
    uint64_t hash = hash_floats(0, trainer->model->parameters, trainer->layout->size);
    hash = hash_floats(hash, &r->rate, 1);
    for (size_t i = 0; i < COUNT_OF(options); i++)
        hash = hash_mix(hash + options[i]);
    for (size_t i = 0; i < examples->window_count; i++)
        hash = hash_mix(hash + examples->windows[i].hash + examples->windows[i].held_out);
    return (int64_t)(hash >> 1);
}

static bool validate(Trainer *trainer, TrainingArray weights, size_t stride, Validation *validation,
                     Error *error) {
    trainer->objective.score(trainer->objective.self, state_array(&trainer->state, weights), stride,
                             trainer->scores);
    return validation_summarise(trainer->run->examples, trainer->scores,
                                trainer->model->info.shrinkage, validation, error);
}

static void copy_array(TrainingState *state, TrainingArray to, TrainingArray from) {
    memcpy(state_array(state, to), state_array(state, from), state->size * sizeof(float));
}

static void publish(Trainer *trainer, TrainingArray weights) {
    memcpy(trainer->model->parameters, state_array(&trainer->state, weights),
           trainer->layout->size * sizeof(float));
}

/* Every task starts from the model's layers. */
static void start_state(Trainer *trainer) {
    TrainingState *state = &trainer->state;
    *state = (TrainingState){
        .fingerprint = fingerprint(trainer), .size = state->size, .arrays = state->arrays};
    state->memory.source_count = trainer->run->examples->source_count;
    state->memory.corrections = state_array(state, TRAINING_ARRAYS);
    memset(state->arrays, 0,
           (TRAINING_ARRAYS * state->size + state->memory.source_count) * sizeof(float));
    float *weights = state_array(state, ARRAY_WEIGHTS);
    memcpy(weights, trainer->model->parameters, trainer->layout->size * sizeof(float));
    for (size_t at = trainer->layout->size; at < state->size; at += trainer->task_size)
        memcpy(weights + at, weights + trainer->objective.shared_size,
               trainer->task_size * sizeof(float));
    copy_array(state, ARRAY_AVERAGE, ARRAY_WEIGHTS);
    copy_array(state, ARRAY_BEST, ARRAY_WEIGHTS);
}

static bool resume(Trainer *trainer) {
    const TrainingRun *run = trainer->run;
    Error error;
    if (!run->checkpoint || access(run->checkpoint, F_OK))
        return false;
    if (checkpoint_load(run->checkpoint, &trainer->state, &error)) {
        note(run->notes, "resuming from %s, %.0f%% done", run->checkpoint,
             100.0 * (double)trainer->state.step / (double)trainer->steps);
        return true;
    }
    note(run->notes, "starting afresh, and replacing %s", error.message);
    start_state(trainer);
    return false;
}

static float decay_of(const Trainer *trainer, const Tensor *tensor) {
    const Embedding *embedding = &trainer->model->backbone.embedding;
    if (!trainer->model->is_simnet &&
        (tensor->offset == embedding->opcodes || tensor->offset == embedding->registers))
        return trainer->run->recipe.name_decay;
    return tensor->spread > 0 ? trainer->run->recipe.decay : 0;
}

static void update_tensor(Trainer *trainer, const Tensor *tensor, size_t shift, float rate) {
    const TrainingState *state = &trainer->state;
    size_t at = tensor->offset + shift;
    AdamStep step = {(uint64_t)state->step, rate, decay_of(trainer, tensor)};
    adamw_update(step, tensor->rows * tensor->columns, trainer->gradients + at,
                 state_array(state, ARRAY_MEAN) + at, state_array(state, ARRAY_SQUARE) + at,
                 state_array(state, ARRAY_WEIGHTS) + at);
}

static void update_weights(Trainer *trainer, float rate) {
    const Recipe *recipe = &trainer->run->recipe;
    const Backbone *backbone = &trainer->model->backbone;
    size_t shared = trainer->objective.shared_size, own = trainer->task_size;
    clip_gradients(trainer->gradients, shared, recipe->clip);
    for (size_t shift = 0; shared + shift < trainer->state.size; shift += own) {
        clip_gradients(trainer->gradients + shared + shift, own, recipe->clip);
        for (size_t i = 0; i < trainer->layout->count; i++) {
            const Tensor *tensor = &trainer->layout->tensors[i];
            bool fixed = tensor->offset < shared
                             ? recipe->frozen_embedding || shift
                             : trainer->model->info.no_adapter &&
                                   tensor->offset == backbone->adapter.embedding;
            if (!fixed)
                update_tensor(trainer, tensor, shift, rate);
        }
    }
}

static void take_step(Trainer *trainer) {
    TrainingState *state = &trainer->state;
    float *weights = state_array(state, ARRAY_WEIGHTS),
          *average = state_array(state, ARRAY_AVERAGE);
    double loss = trainer->objective.gradients(trainer->objective.self, (uint64_t)state->step,
                                               weights, &state->memory, trainer->gradients);
    trainer->recent_loss += (loss - trainer->recent_loss) * (trainer->recent_loss > 0 ? 0.01 : 1);
    float left = 1 - (float)state->step++ / (float)trainer->steps;
    float warmed = (float)state->step / (float)MIN(WARM_UP_STEPS, trainer->steps / 10 + 1);
    update_weights(trainer, trainer->run->recipe.rate * MIN(warmed, 1) * (0.1F + 0.9F * left));
    /* The average reaches back over about a tenth of the steps so far. */
    float pull = 10 / (float)(state->step + 9);
    for (size_t i = 0; i < state->size; i++)
        average[i] += pull * (weights[i] - average[i]);
}

static uint64_t instructions_so_far(const Trainer *trainer) {
    return (uint64_t)trainer->state.step * trainer->objective.batch_rows;
}

/* With no shrinkage: the start's was chosen for other weights, and would hide what has been learnt.
 */
static bool save_snapshot(Trainer *trainer, Error *error) {
    Path path;
    publish(trainer, ARRAY_AVERAGE);
    Model snapshot = *trainer->model;
    memset(snapshot.info.shrinkage, 0, sizeof snapshot.info.shrinkage);
    memset(snapshot.info.cycle_shrinkage, 0, sizeof snapshot.info.cycle_shrinkage);
    return path_format(&path, error, "%s/%lld-instructions-%.2f-cpu-seconds.h5",
                       trainer->run->snapshots, (long long)instructions_so_far(trainer),
                       trainer->state.cpu_seconds) &&
           model_save(&snapshot, path.text, error);
}

static bool check(Trainer *trainer, Error *error) {
    TrainingState *state = &trainer->state;
    Validation validation;
    if (!validate(trainer, ARRAY_AVERAGE, check_stride(trainer->run), &validation, error))
        return false;
    trainer->left_out_loss = validation.loss;
    state->stale_checks++;
    double measure =
        trainer->run->recipe.choose_by_cycles ? validation.error[METRIC_CYCLES] : validation.loss;
    if (!state->step || measure < state->best_loss) {
        state->best_loss = measure;
        state->best_step = state->step;
        state->stale_checks = 0;
        copy_array(state, ARRAY_BEST, ARRAY_AVERAGE);
    }
    return true;
}

static bool save_checkpoint(Trainer *trainer, Error *error) {
    publish(trainer, ARRAY_BEST);
    return !trainer->run->checkpoint ||
           checkpoint_save(trainer->run->checkpoint, trainer->model, &trainer->state, error);
}

static bool report(const Trainer *trainer) {
    char detail[64];
    snprintf(detail, sizeof detail, "loss %.4f, left out %.4f", trainer->recent_loss,
             trainer->left_out_loss);
    return watcher_tell(&trainer->run->watcher, "training",
                        (double)trainer->state.step / (double)trainer->steps, detail);
}

static bool has_stalled(const Trainer *trainer) {
    int patience = trainer->run->recipe.patience;
    return patience && trainer->state.stale_checks >= patience;
}

/* Snapshots are taken when the count of steps has doubled. */
static bool loop(Trainer *trainer, Error *error) {
    const TrainingRun *run = trainer->run;
    TrainingState *state = &trainer->state;
    int64_t checks = run->recipe.checks;
    for (double saved = state->cpu_seconds;
         state->step < trainer->steps && !has_stalled(trainer);) {
        clock_t start = clock();
        take_step(trainer);
        state->cpu_seconds += (double)(clock() - start) / CLOCKS_PER_SEC;
        if (state->step * checks % trainer->steps < checks && !check(trainer, error))
            return false;
        if (run->snapshots && !(state->step & (state->step - 1)) && !save_snapshot(trainer, error))
            return false;
        bool wanted = report(trainer);
        if (!wanted || state->cpu_seconds > saved + CHECKPOINT_SECONDS) {
            saved = state->cpu_seconds;
            if (!save_checkpoint(trainer, error))
                return false;
        }
        if (!wanted)
            return run->checkpoint ? FAIL(error,
                                          "%s: interrupted; this checkpoint holds the best model "
                                          "so far, and the same command resumes",
                                          run->checkpoint)
                                   : FAIL(error, "interrupted");
    }
    return true;
}

/* From the scores of the last validation. */
static bool settle_shrinkage(Trainer *trainer, Validation *validation, Error *error) {
    ModelInfo *info = &trainer->model->info;
    const TrainingRun *run = trainer->run;
    return !(info->features & FEATURE_DESIGN_CONTEXT) || trainer->model->is_simnet ||
           shrinkage_settle(run->examples, trainer->scores, run->recipe.shrinkage_inertia, info,
                            validation, error);
}

static bool run_trainer(Trainer *trainer, TrainingResult *result, Error *error) {
    const TrainingState *state = &trainer->state;
    size_t stride = report_stride(trainer->run);
    start_state(trainer);
    if (!validate(trainer, ARRAY_WEIGHTS, stride, &result->before, error) ||
        !(resume(trainer) || check(trainer, error)) || !loop(trainer, error) ||
        !validate(trainer, ARRAY_BEST, stride, &result->after, error) ||
        !settle_shrinkage(trainer, &result->after, error) ||
        !margins_calibrate(trainer->run->examples, trainer->scores, &trainer->model->info, error))
        return false;
    publish(trainer, ARRAY_BEST);
    double cpi_error = result->after.error[METRIC_CYCLES];
    trainer->model->info.validation_error = isfinite(cpi_error) ? cpi_error : 0;
    result->instructions = instructions_so_far(trainer);
    result->cpu_seconds = state->cpu_seconds;
    result->stopped_early = state->step < trainer->steps;
    result->improved = state->best_step > 0;
    return true;
}

static Objective objective_of(const TrainingRun *run, const Model *model, Error *error) {
    return model->is_simnet
               ? simnet_objective(model, run->examples, &run->recipe, error)
               : attention_objective(model, run->examples, &run->recipe, run->threads, error);
}

bool train(const TrainingRun *run, Model *model, TrainingResult *result, Error *error) {
    if (!examples_count(run->examples).held_out_rows)
        return FAIL(error, "%s: too short to leave anything out; a trace needs over %d rows",
                    run->examples->sources[0].path, WINDOW_ROWS);
    if (model->is_simnet)
        model->simnet.queue_length = simnet_longest_queue(run->examples);
    Objective objective = objective_of(run, model, error);
    if (!objective.self)
        return false;
    Trainer trainer = {.run = run,
                       .model = model,
                       .objective = objective,
                       .layout = model_layout(model),
                       .task_size = model_layout(model)->size - objective.shared_size,
                       .steps =
                           (int64_t)((run->recipe.instructions - 1) / objective.batch_rows + 1)};
    if (model->info.no_adapter)
        adapter_bypass(&model->backbone.adapter, model->parameters);
    size_t size = objective.shared_size + (size_t)objective.tasks * trainer.task_size;
    trainer.state.size = size;
    trainer.state.arrays =
        allocate(TRAINING_ARRAYS * size + run->examples->source_count, sizeof(float), error);
    trainer.gradients = allocate(size, sizeof(float), error);
    trainer.scores = allocate(run->examples->window_count, sizeof(Score), error);
    bool ok = trainer.state.arrays && trainer.gradients && trainer.scores &&
              run_trainer(&trainer, result, error);
    free(trainer.state.arrays);
    free(trainer.gradients);
    free(trainer.scores);
    objective.free(objective.self);
    return ok;
}

bool train_nothing(const TrainingRun *run, const Model *model, Validation *validation,
                   Error *error) {
    Objective objective = objective_of(run, model, error);
    if (!objective.self)
        return false;
    Score *scores = allocate(run->examples->window_count, sizeof(Score), error);
    if (scores)
        objective.score(objective.self, model->parameters, report_stride(run), scores);
    bool ok = scores &&
              validation_summarise(run->examples, scores, model->info.shrinkage, validation, error);
    free(scores);
    objective.free(objective.self);
    return ok;
}
