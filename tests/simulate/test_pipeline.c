#include "simulate/stages/pipeline.h"
#include "tests/support/support.h"

#include <sched.h>

enum { JOBS = 500, DEPTH = 6, NEVER = JOBS + 1 };

/* Plain fields, so that a thread sanitizer sees any stage that runs out of turn. */
typedef struct Line {
    uint64_t read, modelled, collected, fail_at;
    uint64_t slots[DEPTH]; /* 4 * job + stages passed */
} Line;

static bool pass(Line *line, uint64_t job, uint64_t stage, Error *error) {
    if (job % 7 == stage)
        sched_yield();
    return line->slots[job % DEPTH]++ == 4 * job + stage || FAIL(error, "a stage was skipped");
}

static bool read_job(void *context, uint64_t job, bool *ended, Error *error) {
    Line *line = context;
    *ended = job == JOBS;
    if (job != line->read++ || line->slots[job % DEPTH] % 4)
        return FAIL(error, "read out of turn");
    line->slots[job % DEPTH] = 4 * job + 1;
    return true;
}

static bool model_job(void *context, uint64_t job, Error *error) {
    Line *line = context;
    return job == line->modelled++ ? pass(line, job, 1, error) : FAIL(error, "out of turn");
}

static bool predict_job(void *context, uint64_t job, int thread, Error *error) {
    (void)thread;
    Line *line = context;
    return job != line->fail_at ? pass(line, job, 2, error) : FAIL(error, "as planned");
}

static bool collect_job(void *context, uint64_t job, Error *error) {
    Line *line = context;
    return job == line->collected++ ? pass(line, job, 3, error) : FAIL(error, "out of turn");
}

static void every_job_passes_every_stage_in_order(void **state) {
    (void)state;
    for (int threads = 1; threads <= 5; threads++) {
        Line line = {.fail_at = NEVER};
        Stages stages = {&line, read_job, model_job, predict_job, collect_job};
        Error error;
        assert_ok(pipeline_run(&stages, threads, DEPTH, &error), &error);
        assert_int_equal(line.collected, JOBS);
    }
}

static void a_failure_stops_every_thread(void **state) {
    (void)state;
    Line line = {.fail_at = 100};
    Stages stages = {&line, read_job, model_job, predict_job, collect_job};
    Error error;
    assert_false(pipeline_run(&stages, 4, DEPTH, &error));
    assert_error_contains(&error, "as planned");
    assert_true(line.collected <= 100 && line.read <= 100 + DEPTH);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_job_passes_every_stage_in_order),
        cmocka_unit_test(a_failure_stops_every_thread),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
