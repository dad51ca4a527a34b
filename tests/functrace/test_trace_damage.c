#include "functrace/format/summary.h"
#include "functrace/format/trace_format.h"
#include "tests/support/support.h"
#include "tests/support/synthetic.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char *small_trace(size_t *size) {
    return read_whole_file(synthetic_trace("whole.trace", 1, 40, ALL_LABELS, NULL), size);
}

static void assert_refused(const char *bytes, size_t size, const char *cause) {
    Error error;
    TraceSummary summary;
    TraceReader *reader = trace_open(scratch_write_bytes("bad.trace", bytes, size), true, &error);
    assert_false(reader && trace_summarise(reader, &summary, &error));
    assert_error_contains(&error, "bad.trace: ");
    assert_error_contains(&error, cause);
    trace_close(reader);
}

static void every_damaged_byte_is_noticed(void **state) {
    (void)state;
    size_t size;
    char *bytes = small_trace(&size);
    for (size_t i = 0; i < size; i++) {
        bytes[i] ^= 4;
        assert_refused(bytes, size, "");
        bytes[i] ^= 4;
    }
    free(bytes);
}

static void every_truncation_is_noticed(void **state) {
    (void)state;
    size_t size;
    char *bytes = small_trace(&size);
    for (size_t length = 0; length < size; length++)
        assert_refused(bytes, length, length ? "truncated" : "empty");
    free(bytes);
}

static void absurd_sizes_and_later_versions_are_refused(void **state) {
    (void)state;
    size_t size;
    char *bytes = small_trace(&size);
    BlockHeader header;
    memcpy(&header, bytes + sizeof(FileHeader), sizeof header);
    header.parts[0].size = UINT32_MAX;
    header.checksum = header_checksum(&header);
    memcpy(bytes + sizeof(FileHeader), &header, sizeof header);
    assert_refused(bytes, size, "impossible size");
    bytes[offsetof(FileHeader, version)] = 3;
    assert_refused(bytes, size, "format version 3");
    free(bytes);
}

static void time_that_goes_backwards_is_not_written(void **state) {
    (void)state;
    Error error;
    const char *path = scratch_path("backwards.trace");
    TraceWriter *writer = trace_create(path, &(TraceInfo){.labels = LABEL_TIMING}, &error);
    assert_ok(writer, &error);
    RawRow rows[] = {{.pc = 0}, {.pc = 4}};
    Label labels[] = {{.retire = 9}, {.retire = 8}};
    assert_false(trace_write(writer, rows, labels, 2, &error));
    assert_error_contains(&error, "row 2");
    trace_abandon(writer);
    assert_int_not_equal(access(path, F_OK), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_damaged_byte_is_noticed),
        cmocka_unit_test(every_truncation_is_noticed),
        cmocka_unit_test(absurd_sizes_and_later_versions_are_refused),
        cmocka_unit_test(time_that_goes_backwards_is_not_written),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
