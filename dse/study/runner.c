#include "dse/study/runner.h"

#include "base/paths.h"
#include "base/threads.h"
#include "base/util.h"
#include "dse/study/journal.h"
#include "uarch/core/core.h"

#include <inttypes.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

/* Rank 0 sends each rank an array of these, and gets them back one by one. */
typedef struct Order {
    Point point;
    uint64_t slot; /* in the results */
    uint64_t fingerprint;
    Metrics metrics;
} Order;

struct Runner {
    const Study *study;
    uint64_t fingerprint;
    WorkloadRunner *workloads;
    Journal *journal;
    size_t resumed;

    /* The call of runner_run or the message that is being worked on. */
    pthread_mutex_t lock;
    const char *task;
    Metrics *results;
    size_t asked, answered;
    const Order *next, *end; /* of one workload */
    int threads_each;
    bool failed;
    Error *error;
};

static uint64_t hash_text(uint64_t hash, const char *text) {
    for (; *text; text++)
        hash = hash_mix(hash ^ (unsigned char)*text);
    return hash;
}

static uint64_t hash_design(uint64_t hash, const Design *design) {
    hash = hash_text(hash, design->extra);
    for (size_t key = 0; key < HASHED_KEYS; key++)
        hash = hash_mix(hash ^ (uint64_t)design_get(design, key));
    return design_hash_further(design, hash);
}

/* Of everything that a result depends on, but for its design's index and its workload's. The
 * timestamp core's results are those of the first version of tao, whose journals thus resume. */
static uint64_t fingerprint(const Runner *runner) {
    const Study *study = runner->study;
    const Space *space = study->space;
    const char *version = design_needs_cycle_core(&space->base) ? TAO_VERSION " cycle" : "0.1.0";
    uint64_t hash = hash_text(study->model_identity + 1, version);
    hash = hash_design(hash, &space->base);
    for (size_t i = 0; i < study->design_count; i++)
        hash = hash_design(hash, &study->designs[i]);
    for (const SpaceAxis *axis = space->axes; axis < space->axes + space->axis_count; axis++) {
        hash = hash_text(hash, design_key(axis->key));
        for (size_t i = 0; i < axis->count; i++)
            hash = design_key_kind(axis->key) == KEY_WORD
                       ? hash_text(hash, design_format_value(axis->key, axis->values[i]).text)
                       : hash_mix(hash ^ (uint64_t)axis->values[i]);
    }
    for (size_t w = 0; w < study->workload_count; w++) {
        const Workload *workload = &study->workloads[w];
        const uint64_t parts[] = {workload->identity, workload->skip, workload->warmup,
                                  workload->count, runner->workloads[w].mode};
        for (size_t i = 0; i < COUNT_OF(parts); i++)
            hash = hash_mix(hash ^ parts[i]);
    }
    return hash;
}

/* A sweep that named no journal is worth running even if it cannot have one. */
static bool open_journal(Runner *runner, Error *error) {
    const Study *study = runner->study;
    if (study->journal) {
        runner->journal = journal_open(study->journal, runner->fingerprint, error);
        return runner->journal != NULL;
    }
    Path path;
    Error cause;
    if (path_user_store(true, &path, &cause) &&
        path_format(&path, &cause, "%s/sweep-%016" PRIx64 ".journal", path.text,
                    runner->fingerprint))
        runner->journal = journal_open(path.text, runner->fingerprint, &cause);
    if (!runner->journal)
        note(study->notes, "this run could not have been resumed: %s", cause.message);
    return true;
}

static void show(const Runner *runner, const char *detail) {
    if (runner->study->show && runner->task)
        runner->study->show(runner->task, (double)runner->answered / (double)MAX(runner->asked, 1),
                            detail);
}

static bool show_shared_work(void *context, const char *task, double share, Error *error) {
    const Runner *runner = context;
    char detail[80];
    snprintf(detail, sizeof detail, "%s, %.0f%%", task, 100 * share);
    show(runner, detail);
    return study_goes_on(runner->study, error);
}

Runner *runner_create(const Study *study, uint64_t planned, Error *error) {
    Runner *runner = allocate(1, sizeof *runner, error);
    WorkloadRunner *workloads =
        runner ? allocate(study->workload_count, sizeof *workloads, error) : NULL;
    if (workloads) {
        *runner =
            (Runner){.study = study, .workloads = workloads, .lock = PTHREAD_MUTEX_INITIALIZER};
        for (size_t w = 0; w < study->workload_count; w++) {
            workloads[w] = workload_runner_for(study, &study->workloads[w], planned);
            workloads[w].progress = (Progress){show_shared_work, runner};
        }
        runner->fingerprint = fingerprint(runner);
        if (cluster_rank(study->cluster) > 0 || open_journal(runner, error))
            return runner;
    }
    free(workloads);
    free(runner);
    return NULL;
}

void runner_free(Runner *runner, bool finished) {
    if (!runner)
        return;
    const Study *study = runner->study;
    if (finished && cluster_rank(study->cluster) == 0)
        for (int rank = 1; rank < cluster_size(study->cluster); rank++)
            cluster_send(study->cluster, rank, "", 0);
    journal_close(runner->journal, finished && !study->journal);
    for (size_t w = 0; w < study->workload_count; w++)
        workload_runner_free(&runner->workloads[w]);
    free(runner->workloads);
    free(runner);
}

WorkloadRunner *runner_of_workload(Runner *runner, size_t workload) {
    return &runner->workloads[workload];
}

Phrase runner_method(const Runner *runner) {
    const Study *study = runner->study;
    Phrase method = {0};
    if (!study->model) {
        phrase_add(&method, "Simulated by the reference core alone.");
        return method;
    }
    size_t sampled = 0, shared = 0;
    for (size_t w = 0; w < study->workload_count; w++) {
        sampled += runner->workloads[w].mode == MODE_SAMPLED;
        shared += runner->workloads[w].shares;
    }
    phrase_add(&method, "Simulated %s%s by the model %s, taught by %s.",
               !sampled ? "in full"
               : shared ? "on shared samples"
                        : "on samples",
               sampled && sampled < study->workload_count ? ", or in full where short," : "",
               phrase_of_trace_name(study->model_name, 200).text,
               model_info(study->model)->teacher);
    return method;
}

size_t runner_resumed(const Runner *runner) {
    return runner->resumed;
}

static bool record(Runner *runner, const Order *order, Error *error) {
    runner->results[order->slot] = order->metrics;
    runner->answered++;
    show(runner, NULL);
    return !runner->journal || journal_add(runner->journal, order->point, &order->metrics, error);
}

static bool record_arrivals(Runner *runner, Error *error) {
    for (Order order; cluster_poll(runner->study->cluster, &order, sizeof order);)
        if (!record(runner, &order, error))
            return false;
    return true;
}

static bool deliver(Runner *runner, const Order *order, Error *error) {
    if (cluster_rank(runner->study->cluster) == 0)
        return record(runner, order, error) && record_arrivals(runner, error);
    cluster_send(runner->study->cluster, 0, order, sizeof *order);
    return true;
}

static void work(void *context, int thread) {
    (void)thread;
    Runner *runner = context;
    pthread_mutex_lock(&runner->lock);
    while (!runner->failed && runner->next < runner->end) {
        Order order = *runner->next++;
        pthread_mutex_unlock(&runner->lock);
        Error error;
        bool ok = study_goes_on(runner->study, &error) &&
                  workload_runner_run(&runner->workloads[order.point.workload], order.point.design,
                                      runner->threads_each, &order.metrics, &error);
        pthread_mutex_lock(&runner->lock);
        if (!(ok && deliver(runner, &order, &error)) && !runner->failed) {
            runner->failed = true;
            *runner->error = error;
        }
    }
    pthread_mutex_unlock(&runner->lock);
}

static bool carry_out(Runner *runner, const Order *orders, size_t count, Error *error) {
    runner->error = error;
    for (runner->next = orders; runner->next < orders + count && !runner->failed;) {
        uint64_t workload = runner->next->point.workload;
        for (runner->end = runner->next;
             runner->end < orders + count && runner->end->point.workload == workload;)
            runner->end++;
        WorkloadRunner *own = &runner->workloads[workload];
        if (!workload_runner_prepare(own, error))
            return false;
        int threads = (int)MIN(runner->end - runner->next, MAX(runner->study->threads, 1));
        runner->threads_each = runner->study->threads / MAX(threads, 1);
        threads_run(threads, work, runner);
    }
    return !runner->failed;
}

/* Lists what the journal lacks, workload by workload, so that a rank's share has few workloads. */
static size_t list_orders(Runner *runner, const uint64_t *designs, size_t count, Order *orders) {
    size_t workloads = runner->study->workload_count;
    size_t listed = 0;
    for (size_t w = 0; w < workloads; w++) {
        for (size_t i = 0; i < count; i++) {
            Order order = {.point = {designs[i], w},
                           .slot = i * workloads + w,
                           .fingerprint = runner->fingerprint};
            if (runner->journal &&
                journal_find(runner->journal, order.point, &runner->results[order.slot]))
                runner->resumed++;
            else
                orders[listed++] = order;
        }
    }
    return listed;
}

bool runner_run(Runner *runner, const char *task, const uint64_t *designs, size_t count,
                Metrics *results, Error *error) {
    Cluster *cluster = runner->study->cluster;
    Order *orders = allocate(count * runner->study->workload_count + 1, sizeof *orders, error);
    if (!orders)
        return false;
    runner->task = task;
    runner->results = results;
    runner->answered = 0;
    size_t asked = runner->asked = list_orders(runner, designs, count, orders);
    size_t ranks = (size_t)cluster_size(cluster);
    for (size_t rank = 1; rank < ranks; rank++) {
        size_t first = asked * rank / ranks;
        size_t end = asked * (rank + 1) / ranks;
        if (end > first)
            cluster_send(cluster, (int)rank, orders + first, (end - first) * sizeof *orders);
    }
    bool ok = carry_out(runner, orders, asked / ranks, error);
    free(orders);
    while (ok && runner->answered < asked) {
        cluster_pause();
        ok = record_arrivals(runner, error);
    }
    return ok;
}

bool runner_serve(Runner *runner, Error *error) {
    for (;;) {
        size_t size = 0;
        Order *orders = cluster_receive(runner->study->cluster, 0, &size, error);
        bool ok = orders != NULL;
        if (ok && size && orders->fingerprint != runner->fingerprint)
            ok = FAIL(error, "its traces, designs, model or version of tao differ from rank 0's");
        ok = ok && carry_out(runner, orders, size / sizeof *orders, error);
        free(orders);
        if (!ok || !size)
            return ok;
    }
}
