#include "tests/support/support.h"
#include "uarch/memory/frames.h"

#include <stdlib.h>

static Frames *new_frames(uint64_t run_pages) {
    Error error;
    Frames *frames = allocate(1, sizeof *frames, &error);
    assert_ok(frames, &error);
    frames->run_pages = run_pages;
    return frames;
}

static uint64_t frame_of(Frames *frames, uint64_t page) {
    return frames_translate(frames, page * PAGE_LINES) / PAGE_LINES;
}

static void an_array_keeps_its_order_however_it_is_touched(void **state) {
    (void)state;
    Frames *frames = new_frames(512);
    uint64_t first = frame_of(frames, 4096);
    for (uint64_t i = 0; i < 512; i++)
        assert_int_equal(frame_of(frames, 4096 + i * 37 % 512), first + i * 37 % 512);
    free(frames);
}

static void runs_of_one_page_follow_first_touch(void **state) {
    (void)state;
    Frames *frames = new_frames(1);
    uint64_t first = frame_of(frames, 900);
    assert_int_equal(frame_of(frames, 5), first + 1);
    assert_int_equal(frame_of(frames, 70000), first + 2);
    assert_int_equal(frame_of(frames, 900), first);
    free(frames);
}

static void pages_aligned_alike_are_spread_over_the_colours(void **state) {
    (void)state;
    Frames *frames = new_frames(512);
    int counts[PAGE_COLOURS] = {0};
    for (uint64_t library = 0; library < 160; library++)
        counts[frame_of(frames, library * PAGE_COLOURS) % PAGE_COLOURS]++;
    for (int colour = 0; colour < PAGE_COLOURS; colour++)
        assert_in_range(counts[colour], 8, 16);
    free(frames);
}

static int compare_frames(const void *a, const void *b) {
    return (*(const uint64_t *)a > *(const uint64_t *)b) -
           (*(const uint64_t *)a < *(const uint64_t *)b);
}

static void frames_stay_put_and_distinct_when_the_table_is_full(void **state) {
    (void)state;
    enum { PAGES = 2 * MAPPINGS };
    static uint64_t found[PAGES];
    Frames *frames = new_frames(512);
    for (uint64_t i = 0; i < PAGES; i++)
        found[i] = frame_of(frames, i * 1000);
    for (uint64_t i = 0; i < PAGES; i++)
        assert_int_equal(frame_of(frames, i * 1000), found[i]);
    qsort(found, PAGES, sizeof *found, compare_frames);
    for (size_t i = 1; i < PAGES; i++)
        assert_true(found[i - 1] < found[i]);
    free(frames);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_array_keeps_its_order_however_it_is_touched),
        cmocka_unit_test(runs_of_one_page_follow_first_touch),
        cmocka_unit_test(pages_aligned_alike_are_spread_over_the_colours),
        cmocka_unit_test(frames_stay_put_and_distinct_when_the_table_is_full),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
