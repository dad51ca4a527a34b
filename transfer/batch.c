#include "transfer/batch.h"

#include "base/threads.h"
#include "base/util.h"
#include "transfer/data/pool.h"
#include "transfer/drift.h"

#include <stdatomic.h>
#include <stdlib.h>

/* One window of the batch. It has gradients of its own, so that their sum has a fixed order. */
typedef struct Slot {
    EmbeddingPass embedded;
    float d_embedding[PASS_ROWS * MAX_WIDTH];
    GradientSummary summary;
    size_t source;
    Score score;
} Slot;

typedef struct Batcher {
    const Model *model;
    const Examples *examples;
    const Recipe *recipe;
    int threads, tasks;
    size_t slot_count;
    WindowPool pools[MAX_TASKS];
    Drift drift;
    Slot *slots;
    float *slot_gradients;
    BackbonePass *passes; /* one for each thread */

    /* The job in hand. */
    atomic_size_t next;
    const float *parameters;
    const float *corrections;
    uint64_t step;
    Rescale rescales[MAX_TASKS];
    size_t stride;
    Score *scores;
} Batcher;

static size_t task_size(const Backbone *backbone) {
    return backbone->layout.size - backbone->embedding_size;
}

static int task_of(const Batcher *batcher, const Source *source) {
    return batcher->recipe->layers_per_design ? source->design : 0;
}

static bool fill_pool(Batcher *batcher, int task, Error *error) {
    WindowPool *pool = &batcher->pools[task];
    int design = batcher->recipe->layers_per_design ? task : EVERY_DESIGN;
    if (!pool_fill(pool, batcher->examples, design, false, error))
        return false;
    return pool->count ||
           FAIL(error, "--leave-out: no trace is left to train design %d on", task + 1);
}

static bool prepare(Batcher *batcher, int threads, Error *error) {
    for (size_t i = 0; i < batcher->examples->source_count; i++)
        batcher->tasks = MAX(batcher->tasks, task_of(batcher, &batcher->examples->sources[i]) + 1);
    if (batcher->tasks > MAX_TASKS)
        return FAIL(error, "%d designs, but the limit is %d", batcher->tasks, MAX_TASKS);
    for (int task = 0; task < batcher->tasks; task++)
        if (!fill_pool(batcher, task, error))
            return false;
    batcher->slot_count = (size_t)batcher->tasks * BATCH_WINDOWS;
    batcher->threads = MIN(threads, (int)batcher->slot_count);
    batcher->slots = allocate(batcher->slot_count, sizeof(Slot), error);
    batcher->slot_gradients =
        allocate(batcher->slot_count * batcher->model->backbone.layout.size, sizeof(float), error);
    batcher->passes = allocate((size_t)batcher->threads, sizeof(BackbonePass), error);
    return batcher->slots && batcher->slot_gradients && batcher->passes &&
           drift_init(&batcher->drift, batcher->examples, error);
}

static void batcher_free(void *self) {
    Batcher *batcher = self;
    for (int task = 0; task < MAX_TASKS; task++)
        free(batcher->pools[task].windows);
    drift_free(&batcher->drift);
    free(batcher->slots);
    free(batcher->slot_gradients);
    free(batcher->passes);
    free(batcher);
}

static Learner learner_for(const Batcher *batcher, const Window *window) {
    const Backbone *backbone = &batcher->model->backbone;
    size_t offset = (size_t)task_of(batcher, window->source) * task_size(backbone);
    return (Learner){backbone, batcher->parameters, batcher->parameters + offset,
                     batcher->model->info.features, batcher->recipe->loss};
}

static float *gradients_of(const Batcher *batcher, size_t slot) {
    return batcher->slot_gradients + slot * batcher->model->backbone.layout.size;
}

static size_t embedded_size(const Batcher *batcher, const Slot *slot) {
    return slot->embedded.count * (size_t)batcher->model->backbone.shape.width;
}

/* Each window of a batch comes from its own part of the pool, which steadies the gradient. */
static const Window *draw_window(const Batcher *batcher, size_t slot, Random *random) {
    const WindowPool *pool = &batcher->pools[slot / BATCH_WINDOWS];
    size_t place = slot % BATCH_WINDOWS * pool->count + random_below(random, pool->count);
    return pool->windows[place / BATCH_WINDOWS];
}

static void train_layers(void *context, int thread) {
    Batcher *batcher = context;
    const Recipe *recipe = batcher->recipe;
    const Backbone *backbone = &batcher->model->backbone;
    for (size_t i; (i = batcher->next++) < batcher->slot_count;) {
        Slot *slot = &batcher->slots[i];
        Random random = {
            hash_mix(hash_mix(recipe->seed) + batcher->step * batcher->slot_count + i)};
        const Window *window = draw_window(batcher, i, &random);
        Learner learner = learner_for(batcher, window);
        slot->source = (size_t)(window->source - batcher->examples->sources);
        learner.weights.push =
            recipe->drift * drift_push(&batcher->drift, batcher->corrections, slot->source);
        Dropout dropout = {recipe->opcode_dropout, random_next(&random)};
        /* With the embedding frozen, its pass need not be kept, and one stays in the cache. */
        Slot *scratch = recipe->frozen_embedding ? &batcher->slots[thread] : slot;
        BackbonePass *pass = &batcher->passes[thread];
        slot->score = pass_forward(&learner, window, dropout, &scratch->embedded, pass);
        memset(gradients_of(batcher, i), 0, backbone->layout.size * sizeof(float));
        backbone_backward(backbone, learner.layers, pass,
                          recipe->frozen_embedding ? NULL : slot->d_embedding,
                          gradients_of(batcher, i));
        slot->summary = (GradientSummary){.loss = slot->score.loss / BATCH_WINDOWS};
        if (batcher->tasks > 1 && !recipe->frozen_embedding)
            summary_add(&slot->summary, slot->d_embedding, embedded_size(batcher, slot));
    }
}

static void train_embedding(void *context, int thread) {
    Batcher *batcher = context;
    (void)thread;
    for (size_t i; (i = batcher->next++) < batcher->slot_count;) {
        Slot *slot = &batcher->slots[i];
        Rescale rescale = batcher->rescales[i / BATCH_WINDOWS];
        size_t size = embedded_size(batcher, slot);
        for (size_t k = 0; k < size; k++)
            slot->d_embedding[k] = (slot->d_embedding[k] - rescale.shift) * rescale.scale;
        embedding_backward(&batcher->model->backbone.embedding, batcher->parameters,
                           &slot->embedded, slot->d_embedding, gradients_of(batcher, i));
    }
}

static void run(Batcher *batcher, void (*work)(void *context, int thread)) {
    batcher->next = 0;
    threads_run(batcher->threads, work, batcher);
}

static double batcher_gradients(void *self, uint64_t step, const float *parameters,
                                BatchMemory *memory, float *gradients) {
    Batcher *batcher = self;
    const Backbone *backbone = &batcher->model->backbone;
    size_t shared = backbone->embedding_size, own = task_size(backbone);
    batcher->parameters = parameters;
    batcher->corrections = memory->corrections;
    batcher->step = step;
    run(batcher, train_layers);

    GradientSummary summaries[MAX_TASKS] = {0};
    double loss = 0;
    for (size_t i = 0; i < batcher->slot_count; i++) {
        const Slot *slot = &batcher->slots[i];
        summary_merge(&summaries[i / BATCH_WINDOWS], &slot->summary);
        loss += slot->summary.loss / batcher->tasks;
        drift_learn(memory->corrections, slot->source, batcher->examples->sources[slot->source].cpi,
                    &slot->score);
    }
    if (!batcher->recipe->frozen_embedding) {
        balance_gradients(batcher->tasks > 1 ? batcher->recipe->balance : BALANCE_AVERAGE,
                          &memory->balance, summaries, batcher->tasks, batcher->rescales);
        run(batcher, train_embedding);
    }

    memset(gradients, 0, (shared + (size_t)batcher->tasks * own) * sizeof *gradients);
    for (size_t i = 0; i < batcher->slot_count; i++) {
        vector_add(gradients, gradients_of(batcher, i), shared);
        vector_add(gradients + shared + i / BATCH_WINDOWS * own, gradients_of(batcher, i) + shared,
                   own);
    }
    return loss;
}

static void score_windows(void *context, int thread) {
    Batcher *batcher = context;
    for (size_t i; (i = batcher->next++) < batcher->examples->window_count;) {
        const Window *window = &batcher->examples->windows[i];
        batcher->scores[i] = (Score){0};
        if (!window_is_scored(batcher->examples, i, batcher->stride))
            continue;
        Learner learner = learner_for(batcher, window);
        batcher->scores[i] =
            pass_forward(&learner, window, (Dropout){0}, &batcher->slots[thread].embedded,
                         &batcher->passes[thread]);
    }
}

static void batcher_score(void *self, const float *parameters, size_t stride, Score *scores) {
    Batcher *batcher = self;
    batcher->parameters = parameters;
    batcher->stride = stride;
    batcher->scores = scores;
    run(batcher, score_windows);
}

Objective attention_objective(const Model *model, const Examples *examples, const Recipe *recipe,
                              int threads, Error *error) {
    Batcher *batcher = allocate(1, sizeof *batcher, error);
    if (!batcher)
        return (Objective){0};
    batcher->model = model;
    batcher->examples = examples;
    batcher->recipe = recipe;
    if (prepare(batcher, threads, error))
        return (Objective){batcher,           model->backbone.embedding_size,
                           batcher->tasks,    BATCH_ROWS,
                           batcher_gradients, batcher_score,
                           batcher_free};
    batcher_free(batcher);
    return (Objective){0};
}
