#include "transfer/simnet_batch.h"

#include "attention/simnet/simnet_run.h"
#include "base/util.h"
#include "transfer/data/pool.h"

#include <stdlib.h>

enum { STEP_PASSES = 4, STEP_ROWS = STEP_PASSES * SIMNET_BATCH, ROWS_PER_WINDOW = 4 };
_Static_assert((int)WINDOW_ROWS <= SUBTRACE_ROWS && (int)SUBTRACE_WARM_UP <= WINDOW_LEAD,
               "a window is simulated as one sub-trace");

static const float LENGTH_WEIGHT = 0.5F;

typedef struct SimnetBatcher {
    const Simnet *simnet;
    const Examples *examples;
    uint64_t seed;
    WindowPool training;
    /* The job in hand. */
    const float *parameters;
    Random random;
    SimnetRun run;
} SimnetBatcher;

Recipe simnet_recipe(void) {
    return (Recipe){
        .instructions = 10000000, .seed = 1, .rate = 4e-3F, .decay = 0.02F, .clip = 1, .checks = 4};
}

/* The length's loss is Tweedie's deviance of power 1.5: least at the mean, as squared error is,
 * which keeps sums of cycles right, but not ruled by the longest stalls. */
double simnet_loss(const float outputs[SIMNET_OUTPUTS], uint32_t cycles,
                   float slopes[SIMNET_OUTPUTS]) {
    uint32_t wanted = MIN(cycles, SIMNET_LONG);
    simnet_class_chances(outputs, slopes);
    double loss = -logf(slopes[wanted]);
    slopes[wanted] -= 1;
    slopes[SIMNET_LENGTH] = 0;
    if (wanted < SIMNET_LONG)
        return loss;
    float root = sqrtf(simnet_long_latency(outputs)), miss = root - sqrtf((float)cycles);
    slopes[SIMNET_LENGTH] = LENGTH_WEIGHT * (root - (float)cycles / root);
    return loss + LENGTH_WEIGHT * 2 * miss * miss / root;
}

/* The rows with targets, and the teacher's times. */
static Subtrace labelled_rows(const Window *window, SimnetTimes times[WINDOW_ROWS]) {
    SimnetTimes last = {0};
    for (size_t row = 0; row < window->count; row++) {
        last.fetch += window->targets[row].fetch_step;
        last.retire = MAX(last.retire, last.fetch + window->targets[row].latency);
        times[row] = last;
    }
    return (Subtrace){window->features + WINDOW_LEAD, window->outcomes + WINDOW_LEAD, times,
                      window->count};
}

int32_t simnet_longest_queue(const Examples *examples) {
    SimnetTimes times[WINDOW_ROWS];
    size_t longest = 1;
    for (const Window *w = examples->windows; w < examples->windows + examples->window_count; w++) {
        size_t count = w->held_out ? 0 : labelled_rows(w, times).count;
        for (size_t row = longest; row < count; row++)
            longest += times[row - longest].retire > times[row].fetch;
    }
    return (int32_t)MIN(longest, SIMNET_MAX_QUEUE);
}

/* The lead has no times, so a row is drawn late enough for its whole context to have them. */
static size_t draw_row(SimnetBatcher *batcher, size_t count) {
    size_t first = MIN((size_t)batcher->simnet->queue_length, count / 2);
    return first + random_below(&batcher->random, count - first);
}

/* A forward pass over rows drawn at random. Returns the mean loss, and leaves its slopes. */
static double try_rows(SimnetBatcher *batcher, const WindowPool *pool) {
    SimnetPass *pass = &batcher->run.pass;
    SimnetTimes *times = batcher->run.times[0];
    uint32_t wanted[SIMNET_BATCH][SIMNET_LATENCIES];
    Subtrace rows;
    for (size_t i = 0; i < SIMNET_BATCH; i++) {
        if (i % ROWS_PER_WINDOW == 0)
            rows = labelled_rows(pool->windows[random_below(&batcher->random, pool->count)], times);
        size_t row = draw_row(batcher, rows.count);
        size_t in_flight = simnet_in_flight(times, row, (size_t)batcher->simnet->queue_length);
        simnet_inputs(&rows, row, in_flight, pass->inputs[i]);
        SimnetTimes last = row ? times[row - 1] : (SimnetTimes){0};
        wanted[i][SIMNET_FETCH] = times[row].fetch - last.fetch;
        wanted[i][SIMNET_EXECUTION] = times[row].retire - MAX(times[row].fetch, last.retire);
    }
    simnet_forward(batcher->simnet, batcher->parameters, SIMNET_BATCH, pass);
    double loss = 0;
    for (size_t i = 0; i < SIMNET_BATCH; i++)
        for (int latency = 0; latency < SIMNET_LATENCIES; latency++)
            loss += simnet_loss(pass->values.outputs[i][latency], wanted[i][latency],
                                pass->slopes.outputs[i][latency]);
    return loss / SIMNET_BATCH;
}

static double simnet_gradients(void *self, uint64_t step, const float *parameters,
                               BatchMemory *memory, float *gradients) {
    (void)memory;
    SimnetBatcher *batcher = self;
    size_t size = batcher->simnet->layout.size;
    batcher->parameters = parameters;
    batcher->random = (Random){hash_mix(hash_mix(batcher->seed) + step)};
    memset(gradients, 0, size * sizeof(float));
    double loss = 0;
    for (int i = 0; i < STEP_PASSES; i++) {
        loss += try_rows(batcher, &batcher->training) / STEP_PASSES;
        simnet_backward(batcher->simnet, parameters, SIMNET_BATCH, &batcher->run.pass, gradients);
    }
    for (size_t i = 0; i < size; i++)
        gradients[i] /= STEP_ROWS;
    return loss;
}

static Score score_window(const Window *window, const Subtrace *simulated) {
    size_t warm_up = simulated->count - window->count;
    Score score = {0};
    score.predicted[METRIC_CYCLES] = simulated->times[simulated->count - 1].retire -
                                     (warm_up ? simulated->times[warm_up - 1].retire : 0);
    for (size_t row = 0; row < window->count; row++)
        score.truth[METRIC_CYCLES] += window->targets[row].retire_step;
    return score;
}

/* Simulates the windows side by side. Their loss is that of one pass over rows drawn from each. */
static void score_together(SimnetBatcher *batcher, const Window **windows, size_t count,
                           Score *scores) {
    Subtrace subtraces[SIMNET_BATCH];
    for (size_t i = 0; i < count; i++) {
        const Window *window = windows[i];
        size_t first = WINDOW_LEAD - (window->has_lead ? SUBTRACE_WARM_UP : 0);
        subtraces[i] = (Subtrace){window->features + first, window->outcomes + first,
                                  batcher->run.times[i], WINDOW_LEAD + window->count - first};
    }
    simnet_simulate(batcher->simnet, batcher->parameters, subtraces, count, &batcher->run.pass);
    for (size_t i = 0; i < count; i++)
        scores[windows[i] - batcher->examples->windows] = score_window(windows[i], &subtraces[i]);
    for (size_t i = 0; i < count; i++)
        scores[windows[i] - batcher->examples->windows].loss =
            try_rows(batcher, &(WindowPool){&windows[i], 1});
}

static void simnet_score(void *self, const float *parameters, size_t stride, Score *scores) {
    SimnetBatcher *batcher = self;
    const Examples *examples = batcher->examples;
    batcher->parameters = parameters;
    batcher->random = (Random){batcher->seed};
    memset(scores, 0, examples->window_count * sizeof *scores);
    const Window *windows[SIMNET_BATCH];
    for (size_t i = 0, count = 0; i < examples->window_count; i++) {
        if (examples->windows[i].count && window_is_scored(examples, i, stride))
            windows[count++] = &examples->windows[i];
        if (count == SIMNET_BATCH || (count && i + 1 == examples->window_count)) {
            score_together(batcher, windows, count, scores);
            count = 0;
        }
    }
}

static void simnet_free(void *self) {
    SimnetBatcher *batcher = self;
    free(batcher->training.windows);
    free(batcher);
}

Objective simnet_objective(const Model *model, const Examples *examples, const Recipe *recipe,
                           Error *error) {
    SimnetBatcher *batcher = allocate(1, sizeof *batcher, error);
    if (!batcher)
        return (Objective){0};
    batcher->simnet = &model->simnet;
    batcher->examples = examples;
    batcher->seed = recipe->seed;
    if (pool_fill(&batcher->training, examples, EVERY_DESIGN, false, error) &&
        (batcher->training.count ||
         FAIL(error, "too few labelled instructions: none is left to train on")))
        return (Objective){batcher, 0, 1, STEP_ROWS, simnet_gradients, simnet_score, simnet_free};
    simnet_free(batcher);
    return (Objective){0};
}
