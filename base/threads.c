#include "base/threads.h"

#include "base/util.h"

#include <pthread.h>
#include <sched.h>
#include <stdbool.h>
#include <time.h>
#include <unistd.h>

typedef struct Worker {
    pthread_t thread;
    void (*work)(void *context, int index);
    void *context;
    int index;
    bool started;
} Worker;

int threads_available(void) {
    cpu_set_t allowed;
    long count = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                     ? CPU_COUNT(&allowed)
                     : sysconf(_SC_NPROCESSORS_ONLN);
    return (int)CLAMP(count, 1, MAX_THREADS);
}

static void *run_worker(void *argument) {
    Worker *worker = argument;
    worker->work(worker->context, worker->index);
    return NULL;
}

void threads_run(int count, void (*work)(void *context, int index), void *context) {
    Worker workers[MAX_THREADS] = {0};
    int parallel = MIN(count, MAX_THREADS);
    for (int i = 1; i < parallel; i++) {
        workers[i] = (Worker){.work = work, .context = context, .index = i};
        workers[i].started = pthread_create(&workers[i].thread, NULL, run_worker, &workers[i]) == 0;
    }
    for (int i = 0; i < count; i++)
        if (i >= parallel || !workers[i].started)
            work(context, i);
    for (int i = 1; i < parallel; i++)
        if (workers[i].started)
            pthread_join(workers[i].thread, NULL);
}

double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}
