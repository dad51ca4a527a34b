#include "transfer/simnet_train.h"

#include "attention/simnet/simnet_run.h"
#include "base/adamw.h"
#include "base/util.h"
#include "transfer/data/pool.h"
#include "transfer/margins.h"

#include <stdlib.h>
#include <time.h>

enum { STEP_PASSES = 4, STEP_ROWS = STEP_PASSES * SIMNET_BATCH, ROWS_PER_WINDOW = 4 };
enum { SCORED_WINDOWS = 2000, SCORED_PASSES = 256 };
_Static_assert((int)WINDOW_ROWS <= SUBTRACE_ROWS && (int)SUBTRACE_WARM_UP <= WINDOW_LEAD,
               "a window is simulated as one sub-trace");

static const float LENGTH_WEIGHT = 0.5F;

typedef struct Student {
    Simnet *simnet;
    float *parameters, *gradients, *mean, *square;
    WindowPool training, held_out;
    Random random;
    SimnetRun run;
} Student;

Recipe simnet_recipe(void) {
    return (Recipe){.instructions = 10000000, .seed = 1, .rate = 4e-3F, .decay = 0.02F, .clip = 1};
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

static int32_t longest_queue(const WindowPool *pool) {
    SimnetTimes times[WINDOW_ROWS];
    size_t longest = 1;
    for (size_t i = 0; i < pool->count; i++) {
        size_t count = labelled_rows(pool->windows[i], times).count;
        for (size_t row = longest; row < count; row++)
            longest += times[row - longest].retire > times[row].fetch;
    }
    return (int32_t)MIN(longest, SIMNET_MAX_QUEUE);
}

/* The lead has no times, so a row is drawn late enough for its whole context to have them. */
static size_t draw_row(Student *student, size_t count) {
    size_t first = MIN((size_t)student->simnet->queue_length, count / 2);
    return first + random_below(&student->random, count - first);
}

/* A forward pass over rows drawn at random. Returns the mean loss, and leaves its slopes. */
static double try_rows(Student *student, const WindowPool *pool) {
    SimnetPass *pass = &student->run.pass;
    SimnetTimes *times = student->run.times[0];
    uint32_t wanted[SIMNET_BATCH][SIMNET_LATENCIES];
    Subtrace rows;
    for (size_t i = 0; i < SIMNET_BATCH; i++) {
        if (i % ROWS_PER_WINDOW == 0)
            rows = labelled_rows(pool->windows[random_below(&student->random, pool->count)], times);
        size_t row = draw_row(student, rows.count);
        size_t in_flight = simnet_in_flight(times, row, (size_t)student->simnet->queue_length);
        simnet_inputs(&rows, row, in_flight, pass->inputs[i]);
        SimnetTimes last = row ? times[row - 1] : (SimnetTimes){0};
        wanted[i][SIMNET_FETCH] = times[row].fetch - last.fetch;
        wanted[i][SIMNET_EXECUTION] = times[row].retire - MAX(times[row].fetch, last.retire);
    }
    simnet_forward(student->simnet, student->parameters, SIMNET_BATCH, pass);
    double loss = 0;
    for (size_t i = 0; i < SIMNET_BATCH; i++)
        for (int latency = 0; latency < SIMNET_LATENCIES; latency++)
            loss += simnet_loss(pass->values.outputs[i][latency], wanted[i][latency],
                                pass->slopes.outputs[i][latency]);
    return loss / SIMNET_BATCH;
}

/* The rate rises over the first fiftieth of the steps, and falls in a line to nothing. */
static void take_step(Student *student, const Recipe *recipe, uint64_t step, uint64_t steps) {
    size_t size = student->simnet->layout.size;
    memset(student->gradients, 0, size * sizeof(float));
    for (int i = 0; i < STEP_PASSES; i++) {
        try_rows(student, &student->training);
        simnet_backward(student->simnet, student->parameters, SIMNET_BATCH, &student->run.pass,
                        student->gradients);
    }
    clip_gradients(student->gradients, size, recipe->clip * STEP_ROWS);
    float done = ((float)step + 0.5F) / (float)steps;
    AdamStep update = {step + 1, recipe->rate * MIN(50 * done, 1 - done), recipe->decay};
    adamw_update(update, size, student->gradients, student->mean, student->square,
                 student->parameters);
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

/* Simulates an even sample of the windows left out, on the model's own latencies. */
static void score_held_out(Student *student, const Examples *examples, Score *scores) {
    const WindowPool *pool = &student->held_out;
    size_t total = MIN(pool->count, SCORED_WINDOWS);
    for (size_t done = 0; done < total; done += SIMNET_BATCH) {
        const Window *windows[SIMNET_BATCH];
        Subtrace subtraces[SIMNET_BATCH];
        size_t count = MIN(total - done, SIMNET_BATCH);
        for (size_t i = 0; i < count; i++) {
            const Window *window = windows[i] = pool->windows[(done + i) * pool->count / total];
            size_t first = WINDOW_LEAD - (window->has_lead ? SUBTRACE_WARM_UP : 0);
            subtraces[i] = (Subtrace){window->features + first, window->outcomes + first,
                                      student->run.times[i], WINDOW_LEAD + window->count - first};
        }
        simnet_simulate(student->simnet, student->parameters, subtraces, count, &student->run.pass);
        for (size_t i = 0; i < count; i++)
            scores[windows[i] - examples->windows] = score_window(windows[i], &subtraces[i]);
    }
}

static bool validate(Student *student, const Examples *examples, Model *model,
                     Validation *validation, Error *error) {
    Score *scores = allocate(examples->window_count, sizeof *scores, error);
    if (!scores)
        return false;
    score_held_out(student, examples, scores);
    bool ok = validation_summarise(examples, scores, model->info.shrinkage, validation, error) &&
              margins_calibrate(examples, scores, &model->info, error);
    free(scores);
    for (int i = 0; ok && i < SCORED_PASSES; i++)
        validation->loss += try_rows(student, &student->held_out) / SCORED_PASSES;
    model->info.validation_error = fmax(validation->error[METRIC_CYCLES], 0);
    return ok;
}

static bool fill_pool(const Examples *examples, bool held_out, WindowPool *pool, Error *error) {
    if (!pool_fill(pool, examples, EVERY_DESIGN, held_out, error))
        return false;
    return pool->count || FAIL(error, "too few labelled instructions: none is left to %s on",
                               held_out ? "validate" : "train");
}

static bool study(Student *student, const TrainingRun *run, TrainingResult *result, Error *error) {
    clock_t start = clock();
    uint64_t steps = (run->recipe.instructions - 1) / STEP_ROWS + 1;
    student->simnet->queue_length = longest_queue(&student->training);
    layout_randomise(&student->simnet->layout, &student->random, student->parameters);
    for (uint64_t step = 0; step < steps; step++) {
        take_step(student, &run->recipe, step, steps);
        if (!watcher_tell(&run->watcher, "training", (double)step / (double)steps, NULL))
            return FAIL(error, "interrupted; SimNet's training keeps no checkpoint");
    }
    *result = (TrainingResult){.before = {.loss = NAN, .worst = NAN},
                               .instructions = steps * STEP_ROWS,
                               .cpu_seconds = (double)(clock() - start) / CLOCKS_PER_SEC,
                               .improved = true};
    for (int m = 0; m < MAIN_METRICS; m++)
        result->before.error[m] = NAN;
    return true;
}

bool simnet_train(const TrainingRun *run, Model *model, TrainingResult *result, Error *error) {
    size_t size = model->simnet.layout.size;
    Student *student = allocate(1, sizeof *student, error);
    float *memory = allocate(3 * size, sizeof(float), error);
    bool ok = student && memory;
    if (ok) {
        student->simnet = &model->simnet;
        student->parameters = model->parameters;
        student->gradients = memory;
        student->mean = memory + size;
        student->square = memory + 2 * size;
        student->random.state = run->recipe.seed;
        model->info.labels = LABEL_TIMING;
        ok = fill_pool(run->examples, false, &student->training, error) &&
             fill_pool(run->examples, true, &student->held_out, error) &&
             study(student, run, result, error) &&
             validate(student, run->examples, model, &result->after, error);
        free(student->training.windows);
        free(student->held_out.windows);
    }
    free(memory);
    free(student);
    return ok;
}
