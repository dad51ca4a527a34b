#include "base/random.h"
#include "functrace/format/runs.h"
#include "tests/support/support.h"
#include "tests/support/synthetic.h"

#include <stdlib.h>

static TraceReader *open_trace(const char *path, bool with_labels) {
    Error error;
    TraceReader *reader = trace_open(path, with_labels, &error);
    assert_ok(reader, &error);
    return reader;
}

static bool row_is(const Row *row, const RawRow *rows, size_t at, size_t count) {
    const RawRow *raw = &rows[at];
    return row->site->pc == raw->pc && row->site->insn == raw->insn && row->size == raw->size &&
           (!raw->size || row->addr == raw->addr) &&
           row->taken == (at + 1 < count && raw[1].pc != raw->pc + 4);
}

static bool label_is(const Label *a, const Label *b) {
    return a->fetch == b->fetch && a->retire == b->retire && a->mispredict == b->mispredict &&
           a->dlevel == b->dlevel && a->ilevel == b->ilevel && a->tlb_miss == b->tlb_miss;
}

/* Checks the next slice and its lookahead, and returns its length. */
static size_t check_slice(TraceReader *reader, size_t most, const RawRow *rows, const Label *labels,
                          size_t at, size_t count) {
    Error error;
    Slice slice;
    assert_ok(trace_next(reader, most, &slice, &error), &error);
    assert_int_equal(slice.count, MIN(MIN(most, TRACE_MAX_SLICE), count - at));
    assert_in_range(slice.ahead, MIN(SLICE_LOOKAHEAD, count - at - slice.count),
                    count - at - slice.count);
    for (size_t i = 0; i < slice.count + MIN(slice.ahead, SLICE_LOOKAHEAD); i++)
        if (!row_is(&slice.rows[i], rows, at + i, count) ||
            (labels && !label_is(&slice.labels[i], &labels[at + i])))
            fail_msg("row %zu differs", at + i);
    return slice.count;
}

static void check_trace(const char *path, const RawRow *rows, const Label *labels, size_t count,
                        int seeks) {
    Error error;
    Random random = {count};
    TraceReader *reader = open_trace(path, true);
    assert_int_equal(trace_info(reader)->rows, count);
    for (size_t at = 0; at < count;)
        at += check_slice(reader, 1 + random_below(&random, 10000), rows, labels, at, count);
    for (int i = 0; i < seeks + 2; i++) {
        size_t at = i == 0 ? 0 : i == 1 ? count : random_below(&random, count);
        assert_ok(trace_seek(reader, at, &error), &error);
        check_slice(reader, 100, rows, labels, at, count);
    }
    assert_false(trace_seek(reader, count + 1, &error));
    assert_error_contains(&error, "past the end");
    trace_close(reader);
}

static void labelled_rows_come_back_from_any_place(void **state) {
    (void)state;
    size_t counts[] = {1, 2, SLICE_LOOKAHEAD, BLOCK_MAX_ROWS, 2 * BLOCK_MAX_ROWS + 777};
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        RawRow *rows = synthetic_rows(i, counts[i]);
        Label *labels = synthetic_labels(rows, counts[i]);
        check_trace(synthetic_trace("a.trace", i, counts[i], ALL_LABELS, NULL), rows, labels,
                    counts[i], 10);
        free(rows);
        free(labels);
    }
}

/* No run repeats, so the dictionary fills up and starts afresh. */
static void rows_without_a_pattern_come_back(void **state) {
    (void)state;
    size_t count = RUNS_FULL + 2 * BLOCK_MAX_ROWS;
    RawRow *rows = calloc(count, sizeof *rows);
    assert_non_null(rows);
    Random random = {1};
    uint64_t pc = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t bits = random_next(&random);
        pc = bits % 50 ? pc + 4 : (bits >> 8) % 512 * 4 - 1024; /* wraps through 0 */
        uint32_t largest = i % 128 ? 200 : MAX_ACCESS_BYTES;
        uint32_t size = bits >> 20 & 3 ? 0 : (uint32_t)(bits >> 24) % largest + 1;
        rows[i] = (RawRow){.pc = pc,
                           .addr = bits >> 50 & 1 ? random_next(&random) : 0,
                           .insn = 0x91000400 + (uint32_t)(bits >> 63),
                           .size = size};
    }
    check_trace(trace_of_rows("b.trace", rows, count), rows, NULL, count, 4);
    free(rows);
}

static void only_the_labels_asked_for_are_given(void **state) {
    (void)state;
    const char *path = synthetic_trace("c.trace", 1, 5000, LABEL_TIMING, NULL);
    for (int wanted = 0; wanted < 2; wanted++) {
        Error error;
        Slice slice;
        TraceReader *reader = open_trace(path, wanted);
        assert_int_equal(trace_info(reader)->labels, LABEL_TIMING);
        assert_ok(trace_next(reader, 5000, &slice, &error), &error);
        assert_int_equal(slice.labels != NULL, wanted);
        for (size_t i = 0; slice.labels && i < slice.count; i++)
            assert_true(slice.labels[i].retire && !slice.labels[i].ilevel);
        trace_close(reader);
    }
}

static void the_golden_file_still_reads(void **state) {
    (void)state;
    const char *path = SOURCE_FILE("tests/data/golden.trace");
    RawRow *rows = synthetic_rows(1, 20000);
    Label *labels = synthetic_labels(rows, 20000);
    check_trace(path, rows, labels, 20000, 3);
    TraceReader *reader = open_trace(path, false);
    const TraceInfo *info = trace_info(reader);
    assert_string_equal(info->teacher, "a synthetic rule");
    assert_contains(info->design, "rob_size: 96");
    assert_int_equal(info->symbol_count, 3);
    assert_string_equal(info->symbols[2].name, "search");
    assert_string_equal(info->symbols[2].file, "synthetic");
    assert_int_equal(info->symbols[2].address, 0x402000);
    trace_close(reader);
    free(rows);
    free(labels);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(labelled_rows_come_back_from_any_place),
        cmocka_unit_test(rows_without_a_pattern_come_back),
        cmocka_unit_test(only_the_labels_asked_for_are_given),
        cmocka_unit_test(the_golden_file_still_reads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
