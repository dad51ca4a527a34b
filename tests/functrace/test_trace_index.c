/* The index says what the rows do, wherever it is kept. */
#include "functrace/format/indexer.h"
#include "functrace/format/pages.h"
#include "functrace/format/trace_index.h"
#include "tests/support/support.h"
#include "tests/support/synthetic.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>

/* A group of blocks, and a few more. */
enum { PIECE = 100000, ROWS = 27 * PIECE, MOST_SPANS = ROWS / SPAN_ROWS + 2 };

static const char *path;

/* Each piece has its data elsewhere than the one before. */
static int set_up(void **state) {
    (void)state;
    Error error;
    RawRow *rows = synthetic_rows(1, PIECE);
    TraceWriter *writer = trace_create(path = scratch_path("t.trace"), &(TraceInfo){0}, &error);
    for (int piece = 0; piece < ROWS / PIECE; piece++) {
        assert_ok(writer && trace_write(writer, rows, NULL, PIECE, &error), &error);
        for (size_t i = 0; i < PIECE; i++)
            rows[i].addr += 4099;
    }
    free(rows);
    assert_ok(trace_finish(writer, NULL, 0, &error), &error);
    return 0;
}

typedef struct Opened {
    TraceReader *reader;
    TraceIndex *index;
    size_t count;
    IndexSpan spans[MOST_SPANS];
} Opened;

static Opened open_index(const char *file) {
    Error error;
    Opened opened = {.reader = trace_open(file, false, &error)};
    IndexOptions options = {.end = UINT64_MAX};
    assert_ok(opened.reader && trace_index_open(opened.reader, &options, &opened.index, &error),
              &error);
    assert_non_null(opened.index);
    do
        assert_ok(trace_index_next(opened.index, &opened.spans[opened.count], &error), &error);
    while (opened.spans[opened.count].rows && ++opened.count < MOST_SPANS);
    return opened;
}

static void close_index(Opened *opened) {
    trace_index_close(opened->index);
    trace_close(opened->reader);
}

static void mark(PageSet *set, uint64_t address, bool fetched, bool dirty) {
    Error error;
    TouchedPage *page = pages_get(set, address / 4096 * 2 + fetched, &error);
    assert_ok(page, &error);
    page->lines |= (uint64_t)1 << address / 64 % 64;
    page->dirty |= (uint64_t)dirty << address / 64 % 64;
}

/* Returns the rows that access memory. */
static size_t mark_rows(TraceReader *reader, uint64_t first, uint64_t end, PageSet *set) {
    Error error;
    size_t accesses = 0;
    assert_ok(trace_seek(reader, first, &error), &error);
    for (Slice slice; trace_position(reader) < end;) {
        assert_ok(trace_next(reader, end - trace_position(reader), &slice, &error), &error);
        for (const Row *row = slice.rows; row < slice.rows + slice.count; row++) {
            mark(set, row->site->pc, true, false);
            accesses += row->size != 0;
            for (int last = 0; row->size && last < 2; last++)
                mark(set, row->addr + (last ? row->size - 1 : 0), false,
                     row->site->decoded.traits & INSN_WRITES);
        }
    }
    return accesses;
}

static void assert_touches_match(Opened *opened, size_t first, size_t end, size_t precision) {
    Error error;
    TouchQuery query = {opened->spans[first].first, opened->spans[end].first, SIZE_MAX, precision};
    TouchReader *reader = touch_reader_create(opened->index, &error);
    Touches touches;
    assert_ok(reader && touch_reader_gather(reader, &query, &touches, &error), &error);
    PageSet got = {0}, want = {0};
    for (size_t i = 0; i < touches.count; i++)
        mark(&got, touches.lines[i], touches.lines[i] & TOUCH_FETCH,
             touches.lines[i] & TOUCH_STORE);
    size_t accesses = mark_rows(opened->reader, query.first, query.end, &want), lines = 0;
    for (size_t i = first; i < end; i++)
        accesses -= opened->spans[i].counts[SPAN_ACCESSES];
    assert_int_equal(accesses, 0);
    for (const TouchedPage *page = pages_list(&want); page < pages_list(&want) + pages_count(&want);
         page++) {
        assert_int_equal(pages_get(&got, page->key, &error)->lines, page->lines);
        assert_int_equal(pages_get(&got, page->key, &error)->dirty, page->dirty);
        lines += (size_t)__builtin_popcountll(page->lines);
    }
    assert_int_equal(touches.count, lines);
    if (!first)
        assert_int_equal(touches.new_page_count, pages_count(&want));
    pages_release(&got);
    pages_release(&want);
    touch_reader_free(reader);
}

static void touches_are_those_of_the_rows(void **state) {
    (void)state;
    Opened opened = open_index(path);
    assert_int_equal(opened.spans[opened.count].first, ROWS);
    assert_touches_match(&opened, 3, 6, 0);
    assert_touches_match(&opened, 0, 2 * GROUP_BLOCKS + 1, SIZE_MAX); /* by a group */
    close_index(&opened);
}

static void the_newest_lines_come_last_and_old_ones_are_left_out(void **state) {
    (void)state;
    Error error;
    Opened opened = open_index(path);
    const IndexSpan *newest = &opened.spans[9];
    size_t lines = newest->counts[SPAN_CODE_LINES] + newest->counts[SPAN_DATA_LINES];
    TouchQuery query = {.end = newest[1].first, .most = lines + 1};
    TouchReader *reader = touch_reader_create(opened.index, &error);
    Touches touches;
    assert_ok(reader && touch_reader_gather(reader, &query, &touches, &error), &error);
    assert_in_range(touches.count, lines + 1, 3 * lines);
    PageSet want = {0};
    mark_rows(opened.reader, newest->first, query.end, &want);
    for (size_t i = 0; i < touches.count; i++) {
        uint64_t line = touches.lines[i], key = line / 4096 * 2 + (line & TOUCH_FETCH);
        assert_int_equal(pages_get(&want, key, &error)->lines >> line / 64 % 64 & 1,
                         i >= touches.count - lines);
    }
    pages_release(&want);
    touch_reader_free(reader);
    close_index(&opened);
}

static void keep_branches(void *context, const WarmBranch *branches, size_t count) {
    Error error;
    assert_ok(buffer_append(context, branches, count * sizeof *branches, &error), &error);
}

static void passing_shows_the_branches_and_arrives(void **state) {
    (void)state;
    Error error;
    TraceReader *passing = trace_open(path, false, &error),
                *plain = trace_open(path, false, &error);
    const uint64_t passes[][2] = {{300000, 900001}, {950000, 960000}, {10, 262200}};
    for (size_t i = 0; i < COUNT_OF(passes); i++) {
        uint64_t first = passes[i][0], end = passes[i][1];
        Buffer kept = {0};
        Slice slice, arrived;
        assert_ok(trace_pass_branches(passing, first, end, keep_branches, &kept, &error) &&
                      trace_next(passing, 100, &arrived, &error),
                  &error);
        const WarmBranch *next = kept.data, *last = next + kept.size / sizeof *next;
        /* It begins with a whole run. */
        assert_ok(trace_seek(plain, first - 1, &error), &error);
        for (bool began = false; next < last; began |= slice.rows->taken) {
            assert_ok(trace_next(plain, 1, &slice, &error), &error);
            if (began && class_is_branch(slice.rows->site->decoded.insn_class)) {
                assert_int_equal(next->site->pc, slice.rows->site->pc);
                assert_int_equal(next++->next_pc, slice.rows[1].site->pc);
            }
        }
        assert_in_range(trace_position(plain), end - 2 * RUN_MAX_LENGTH, end);
        assert_ok(trace_seek(plain, end, &error) && trace_next(plain, 100, &slice, &error), &error);
        for (size_t row = 0; row < slice.count; row++) {
            assert_int_equal(arrived.rows[row].site->pc, slice.rows[row].site->pc);
            assert_int_equal(arrived.rows[row].addr, slice.rows[row].addr);
        }
        free(kept.data);
    }
    trace_close(passing);
    trace_close(plain);
}

static size_t block_bytes(const char *at, BlockHeader *header) {
    memcpy(header, at, sizeof *header);
    size_t bytes = sizeof *header;
    for (int i = 0; i < PART_COUNT; i++)
        bytes += header->parts[i].packed_size;
    return bytes;
}

static const char *without_index(const char *name) {
    size_t size, kept = sizeof(FileHeader);
    char *bytes = read_whole_file(path, &size);
    BlockHeader header = {0};
    FileTrailer trailer = {0, TRACE_END_MAGIC};
    for (size_t at = kept, length; header.kind != BLOCK_END; at += length) {
        length = block_bytes(bytes + at, &header);
        memmove(bytes + (trailer.end_block_offset = kept), bytes + at, length);
        kept += header.kind == BLOCK_INDEX ? 0 : length;
    }
    memcpy(bytes + kept, &trailer, sizeof trailer);
    const char *stripped = scratch_write_bytes(name, bytes, kept + sizeof trailer);
    free(bytes);
    return stripped;
}

static void assert_indexed_alike(const char *file) {
    size_t size, size_after;
    char *before = read_whole_file(file, &size);
    Opened want = open_index(path), got = open_index(file);
    assert_int_equal(got.count, want.count);
    for (size_t i = 0; i < got.count; i++) {
        assert_int_equal(got.spans[i].first, want.spans[i].first);
        assert_memory_equal(got.spans[i].counts, want.spans[i].counts, sizeof got.spans->counts);
    }
    assert_touches_match(&got, 0, 1, 0);
    close_index(&want);
    close_index(&got);
    char *after = read_whole_file(file, &size_after);
    assert_true(size == size_after && !memcmp(before, after, size));
    free(before);
    free(after);
}

/* Spoils the first part of the second block: in a trace and in the cache, that is an index. */
static void write_damaged(const char *from, const char *name) {
    size_t size;
    char *bytes = read_whole_file(from, &size);
    BlockHeader header;
    bytes[sizeof(FileHeader) + block_bytes(bytes + sizeof(FileHeader), &header) + sizeof header] ^=
        1;
    scratch_write_bytes(name, bytes, size);
    free(bytes);
}

static void a_missing_or_damaged_index_is_made_in_the_cache(void **state) {
    (void)state;
    const char *old = without_index("old.trace");
    assert_indexed_alike(old);
    glob_t cached;
    assert_int_equal(glob(scratch_path("tao/*.index"), 0, NULL, &cached), 0);
    assert_int_equal(cached.gl_pathc, 1);
    write_damaged(cached.gl_pathv[0], cached.gl_pathv[0] + strlen(scratch_path("")));
    globfree(&cached);
    assert_indexed_alike(old);

    write_damaged(path, "damaged.trace");
    assert_indexed_alike(scratch_path("damaged.trace"));
    Error error;
    TraceReader *reader = trace_open(scratch_path("damaged.trace"), false, &error);
    trace_check_index(reader);
    assert_false(trace_seek(reader, 1, &error));
    assert_error_contains(&error, "checksum");
    trace_close(reader);
}

static void keep_note(void *context, const char *line) {
    error_set(context, "%s", line);
}

static void with_no_cache_there_is_a_note_and_no_index(void **state) {
    (void)state;
    Error error, said = {""};
    TraceReader *reader = trace_open(without_index("old.trace"), false, &error);
    TraceIndex *index = NULL;
    setenv("XDG_CACHE_HOME", path, 1);
    IndexOptions options = {.end = UINT64_MAX, .notes = &(Notes){keep_note, &said}};
    assert_ok(reader && trace_index_open(reader, &options, &index, &error), &error);
    assert_null(index);
    assert_error_contains(&said, "XDG_CACHE_HOME");
    trace_close(reader);
}

static void the_golden_index_still_reads(void **state) {
    (void)state;
    Opened opened = open_index(SOURCE_FILE("tests/data/golden-index-1.trace"));
    assert_int_equal(opened.count, 3);
    assert_touches_match(&opened, 0, 3, 0);
    close_index(&opened);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(touches_are_those_of_the_rows),
        cmocka_unit_test(the_newest_lines_come_last_and_old_ones_are_left_out),
        cmocka_unit_test(passing_shows_the_branches_and_arrives),
        cmocka_unit_test(a_missing_or_damaged_index_is_made_in_the_cache),
        cmocka_unit_test(with_no_cache_there_is_a_note_and_no_index),
        cmocka_unit_test(the_golden_index_still_reads), /* with no cache to fall back on */
    };
    return cmocka_run_group_tests(tests, set_up, NULL);
}
