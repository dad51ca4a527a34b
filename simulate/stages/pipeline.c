#include "simulate/stages/pipeline.h"

#include "base/threads.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

typedef enum Stage { STAGE_READ, STAGE_MODEL, STAGE_PREDICT, STAGE_COLLECT, STAGE_COUNT } Stage;

enum { MODEL_THREAD = 0 };

typedef struct Pipeline {
    const Stages *stages;
    uint64_t depth;
    atomic_uint stages_ended;
    pthread_mutex_t lock; /* guards all that follows */
    pthread_cond_t changed;
    uint64_t begun[STAGE_COUNT], done[STAGE_COUNT];
    bool predicted[MAX_PIPELINE_DEPTH];
    bool ended, failed;
    Error *error;
} Pipeline;

static bool can_begin(const Pipeline *pipeline, Stage stage) {
    uint64_t job = pipeline->begun[stage];
    bool idle = job == pipeline->done[stage];
    switch (stage) {
    case STAGE_READ:
        return idle && !pipeline->ended && job < pipeline->done[STAGE_COLLECT] + pipeline->depth;
    case STAGE_MODEL:
        return idle && job < pipeline->done[STAGE_READ];
    case STAGE_PREDICT:
        return job < pipeline->done[STAGE_MODEL];
    default:
        return idle && pipeline->predicted[job % pipeline->depth];
    }
}

/* The model is the longest stage that cannot be shared, so it goes first. It keeps to one thread,
 * as moving the core's state to another CPU's cache costs more than a short wait. */
static Stage next_stage(const Pipeline *pipeline, int thread) {
    static const Stage urgency[STAGE_COUNT] = {STAGE_MODEL, STAGE_COLLECT, STAGE_READ,
                                               STAGE_PREDICT};
    for (int i = thread != MODEL_THREAD; i < STAGE_COUNT; i++)
        if (can_begin(pipeline, urgency[i]))
            return urgency[i];
    return STAGE_COUNT;
}

static bool run_stage(const Stages *stages, Stage stage, uint64_t job, int thread, bool *ended,
                      Error *error) {
    switch (stage) {
    case STAGE_READ:
        return stages->read(stages->context, job, ended, error);
    case STAGE_MODEL:
        return stages->model(stages->context, job, error);
    case STAGE_PREDICT:
        return stages->predict(stages->context, job, thread, error);
    default:
        return stages->collect(stages->context, job, error);
    }
}

/* Called with the lock, which it lets go of meanwhile. */
static void take_job(Pipeline *pipeline, Stage stage, int thread) {
    uint64_t job = pipeline->begun[stage]++;
    bool ended = false;
    Error error;
    pthread_mutex_unlock(&pipeline->lock);
    bool ok = run_stage(pipeline->stages, stage, job, thread, &ended, &error);
    pthread_mutex_lock(&pipeline->lock);

    pipeline->stages_ended++;
    pthread_cond_broadcast(&pipeline->changed);
    if (!ok) {
        if (!pipeline->failed)
            *pipeline->error = error;
        pipeline->failed = true;
    } else if (ended) {
        pipeline->ended = true;
    } else {
        pipeline->done[stage]++;
        if (stage >= STAGE_PREDICT)
            pipeline->predicted[job % pipeline->depth] = stage == STAGE_PREDICT;
    }
}

static bool finished(const Pipeline *pipeline) {
    return pipeline->failed ||
           (pipeline->ended && pipeline->done[STAGE_COLLECT] == pipeline->done[STAGE_READ]);
}

/* A stage takes a fraction of a millisecond, and in a virtual driver so does waking a thread.
 * Called with the lock. Returns whether a stage has ended meanwhile. */
static bool wait_awake(Pipeline *pipeline) {
    unsigned seen = pipeline->stages_ended;
    pthread_mutex_unlock(&pipeline->lock);
    for (double end = seconds_now() + 1e-3; pipeline->stages_ended == seen && seconds_now() < end;)
        sched_yield();
    pthread_mutex_lock(&pipeline->lock);
    return pipeline->stages_ended != seen;
}

static void work(void *context, int thread) {
    Pipeline *pipeline = context;
    pthread_mutex_lock(&pipeline->lock);
    while (!finished(pipeline)) {
        Stage stage = next_stage(pipeline, thread);
        if (stage != STAGE_COUNT)
            take_job(pipeline, stage, thread);
        else if (!wait_awake(pipeline))
            pthread_cond_wait(&pipeline->changed, &pipeline->lock);
    }
    pthread_mutex_unlock(&pipeline->lock);
}

bool pipeline_run(const Stages *stages, int threads, int depth, Error *error) {
    Pipeline pipeline = {.stages = stages,
                         .depth = (uint64_t)depth,
                         .lock = PTHREAD_MUTEX_INITIALIZER,
                         .changed = PTHREAD_COND_INITIALIZER,
                         .error = error};
    threads_run(threads, work, &pipeline);
    pthread_cond_destroy(&pipeline.changed);
    pthread_mutex_destroy(&pipeline.lock);
    return !pipeline.failed;
}
