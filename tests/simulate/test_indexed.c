/* Runs that pass over most of a trace, by its index. */
#include "simulate/chain.h"
#include "tests/support/simulation.h"
#include "tests/support/support.h"
#include "tests/support/synthetic.h"
#include "uarch/design/design_file.h"

#include <stdlib.h>
#include <zstd.h>

enum { PIECE = 50000, PIECES = 80, ROWS = PIECES * PIECE, RARE_PIECE = 72, RARE_PIECES = 3 };

static const char *path;
static Model *model;

/* In the rare phase, every access is to a line that was never touched. */
static int set_up(void **state) {
    (void)state;
    Error error;
    RawRow *rows = synthetic_rows(3, PIECE), *rare = synthetic_rows(3, PIECE);
    TraceWriter *writer = trace_create(path = scratch_path("t.trace"), &(TraceInfo){0}, &error);
    for (uint64_t piece = 0; piece < PIECES; piece++) {
        bool is_rare = piece - RARE_PIECE < RARE_PIECES;
        for (uint64_t i = 0; is_rare && i < PIECE; i++)
            rare[i].addr = (piece * PIECE + i) * 192;
        assert_ok(writer && trace_write(writer, is_rare ? rare : rows, NULL, PIECE, &error),
                  &error);
    }
    free(rows);
    free(rare);
    assert_ok(trace_finish(writer, NULL, 0, &error), &error);
    /* Its timing is untaught, so that full mode's cycles are reference mode's. */
    model = random_small_model(FEATURES_ALL, LABEL_MISPREDICT);
    return 0;
}

static int tear_down(void **state) {
    (void)state;
    model_free(model);
    return 0;
}

typedef struct Seen {
    uint64_t next;
    double weighted_rows, rare_cycles;
} Seen;

static bool see_interval(void *context, const Interval *interval, Error *error) {
    (void)error;
    Seen *seen = context;
    assert_int_equal(interval->first, seen->next);
    seen->next += interval->predicted.instructions;
    if (interval->first / PIECE - (RARE_PIECE - 3) < RARE_PIECES + 6)
        seen->rare_cycles += interval->predicted.cycles;
    return true;
}

static bool see_rows(void *context, const Observed *observed, Error *error) {
    (void)error;
    ((Seen *)context)->weighted_rows += observed->weight * (double)observed->count;
    return true;
}

static EngineResult run(const char *file, EngineOptions options, Seen *seen) {
    *seen = (Seen){.next = options.skip + options.warmup};
    options.model = model;
    options.interval = PIECE;
    options.listener = (Listener){.context = seen, .interval = see_interval};
    options.listener.observe = options.mode == MODE_SAMPLED ? see_rows : NULL;
    return simulate_file(file, options);
}

static const char *as_pipe(void) {
    size_t size;
    char *bytes = read_whole_file(path, &size), *packed = malloc(ZSTD_compressBound(size));
    size = ZSTD_compress(packed, ZSTD_compressBound(size), bytes, size, 1);
    const char *piped = scratch_write_bytes("t.trace.zst", packed, size);
    free(bytes);
    free(packed);
    return piped;
}

static void a_file_and_a_pipe_lie_within_their_stated_error(void **state) {
    (void)state;
    Seen whole, seen;
    EngineOptions options = {.mode = MODE_REFERENCE, .skip = 3 * PIECE, .warmup = 9 * PIECE};
    EngineResult full = run(path, options, &whole);
    assert_true(whole.rare_cycles > 0.1 * full.predicted.cycles);
    options.mode = MODE_SAMPLED;
    options.tolerance = 0.03;
    const char *files[] = {path, as_pipe()};
    /* The error is stated for nine runs in ten. */
    enum { RUNS = 12 };
    int inside = 0;
    for (size_t i = 0; i < RUNS; i++) {
        options.seed = i / COUNT_OF(files);
        EngineResult sampled = run(files[i % COUNT_OF(files)], options, &seen);
        assert_int_equal(seen.next, ROWS);
        assert_true(sampled.sampling_error < 0.08);
        double ratio = sampled.predicted.cycles / full.predicted.cycles;
        assert_near(ratio, 1, 2 * sampled.sampling_error);
        inside += fabs(ratio - 1) <= sampled.sampling_error;
        assert_near(seen.rare_cycles / whole.rare_cycles, 1, 0.1);
        assert_near(seen.weighted_rows / (double)full.predicted.instructions, 1, 0.5);
        for (Metric event = METRIC_L1D; event <= METRIC_L2; event++)
            assert_near(sampled.predicted.counts[event] / full.predicted.counts[event], 1, 0.06);
    }
    assert_true(inside >= RUNS - 3);
}

static void the_cycle_core_is_rebuilt_too(void **state) {
    (void)state;
    Error error;
    Design design;
    const char *yaml = "format_version: 2\nl3: {size: 4MiB, assoc: 8, policy: rrip}\n";
    assert_ok(design_load(scratch_write("l3.yaml", yaml), &design, NULL, &error), &error);
    /* The L3 holds all that the program touches, but only if it hears of the rows passed over. */
    EngineOptions options = {.design = &design,
                             .mode = MODE_SAMPLED,
                             .warmup = 70 * PIECE,
                             .count = PIECE,
                             .tolerance = 0.05};
    Seen seen;
    Statistics warm = run(path, options, &seen).predicted;
    assert_true(warm.counts[METRIC_L3] < 1);
    options.skip = options.warmup;
    options.warmup = 0;
    assert_true(run(path, options, &seen).predicted.counts[METRIC_L3] > 1000);
}

/* The random branches repeat with each piece, so TAGE goes on learning them for many pieces. */
static void a_probe_finds_what_a_longer_lead_teaches(void **state) {
    (void)state;
    const char *const designs[] = {"format_version: 2\nbranch_predictor: tage_sc_l\n",
                                   "format_version: 2\nbranch_predictor: tage_sc_l_64kb\n"};
    const char *files[] = {as_pipe(), path};
    for (size_t i = 0; i < COUNT_OF(designs); i++) {
        Error error;
        Design design;
        assert_ok(design_load(scratch_write("d.yaml", designs[i]), &design, NULL, &error), &error);
        EngineOptions options = {.design = &design, .model = model};
        ChainRoom room = {0};
        Chain *chain = chain_create(&options, true, &room, &error);
        assert_ok(chain && (chain->reader = trace_open(files[i], false, &error)), &error);
        chain->jumps_to_probe = 0;
        const uint64_t end = 20 * (uint64_t)PIECE;
        assert_ok(chain_jump(chain, &(Touches){0}, end - PIECE, end, &error), &error);
        assert_int_equal(trace_position(chain->reader), end);
        assert_true(chain->staleness.probes == 1 && chain->staleness.stale > 0);
        assert_true(chain->staleness.excess > (i ? 0.1 : -0.1) * chain->staleness.stale);
        trace_close(chain->reader);
        chain_free(chain);
    }
}

static void threads_change_nothing(void **state) {
    (void)state;
    Seen seen;
    EngineOptions options = {.mode = MODE_SAMPLED, .tolerance = 0.03};
    EngineResult alone = run(path, options, &seen);
    options.threads = 3;
    EngineResult together = run(path, options, &seen);
    assert_same_statistics(&together.predicted, &alone.predicted, 0);
    assert_int_equal(together.phases.count, alone.phases.count);
}

static bool stop(void *context, uint64_t done, uint64_t total, Error *error) {
    (void)context;
    assert_int_equal(total, ROWS);
    return done < ROWS / 4 || FAIL(error, "stopped");
}

static void the_listener_can_stop_it(void **state) {
    (void)state;
    Error error;
    Design design = design_default();
    EngineOptions options = {.design = &design,
                             .model = model,
                             .mode = MODE_SAMPLED,
                             .tolerance = 0.05,
                             .listener.progress = stop};
    TraceReader *reader = trace_open(path, false, &error);
    EngineResult result;
    assert_false(engine_run(reader, &options, &result, &error));
    assert_error_contains(&error, "stopped");
    trace_close(reader);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_file_and_a_pipe_lie_within_their_stated_error),
        cmocka_unit_test(the_cycle_core_is_rebuilt_too),
        cmocka_unit_test(a_probe_finds_what_a_longer_lead_teaches),
        cmocka_unit_test(threads_change_nothing),
        cmocka_unit_test(the_listener_can_stop_it),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
