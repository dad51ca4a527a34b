#include "tests/uarch/memory_rig.h"

static Level level_of(Rig *rig, RequestKind kind, uint64_t offset) {
    return rig_alone(rig, request_for(kind, offset)).level;
}

static Level load_line(Rig *rig, int line) {
    return level_of(rig, REQUEST_LOAD, 64 * (uint64_t)line);
}

static void tagged_follows_misses_and_first_uses_within_a_page(void **state) {
    (void)state;
    Rig *rig = rig_start(PLAIN_SYSTEM "l1d.prefetcher=tagged");
    assert_int_equal(load_line(rig, 0), LEVEL_MEMORY);
    for (int line = 1; line < 64; line++)
        assert_int_equal(load_line(rig, line), LEVEL_L1);
    assert_int_equal(load_line(rig, 64), LEVEL_MEMORY);
    assert_int_equal(load_line(rig, 67), LEVEL_MEMORY);

    rig = rig_start(PLAIN_SYSTEM "l1d.prefetcher=tagged l1d.tagged.virtual=true");
    load_line(rig, 62);
    assert_int_equal(load_line(rig, 64), LEVEL_L1);
    rig = rig_start(PLAIN_SYSTEM "l1d.prefetcher=tagged l1d.tagged.on_use=false");
    for (int line = 0; line < 7; line++)
        assert_int_equal(load_line(rig, line), line % 3 ? LEVEL_L1 : LEVEL_MEMORY);
    rig = rig_start(PLAIN_SYSTEM "l2.prefetcher=tagged");
    load_line(rig, 0);
    assert_int_equal(load_line(rig, 1), LEVEL_L2);
}

static void a_late_prefetch_saves_only_its_head_start(void **state) {
    (void)state;
    Rig *rig =
        rig_start(PLAIN_SYSTEM "l1d.prefetcher=tagged l1d.tagged.degree=1 l1d.tagged.latency=20");
    rig_send(rig, REQUEST_LOAD, 0);
    rig_go_to(rig, 50);
    const Answer *late = rig_send(rig, REQUEST_LOAD, 64);
    rig_settle(rig);
    assert_int_equal(late->cycle, 20 + FROM_MEMORY - 2); /* a prefetch is sent with no lookup */
    assert_int_equal(late->level, LEVEL_L2);
    assert_int_equal(late->source, SOURCE_MEMORY);
}

static void a_useless_prefetch_evicts_a_line(void **state) {
    (void)state;
    Rig *rig = rig_start(PLAIN_SYSTEM "l1d.prefetcher=tagged l1d.tagged.degree=1");
    rig_load(rig, 64);
    rig_load(rig, L1_WAY);
    rig_load(rig, 2UL * L1_WAY);
    assert_int_equal(rig_load(rig, 64), L2_HIT);
}

static void prefetches_leave_mshrs_for_demands(void **state) {
    (void)state;
    Rig *rig =
        rig_start(PLAIN_SYSTEM "l1d.prefetcher=tagged l1d.tagged.degree=16 l1d.demand_reserve=2");
    rig_send(rig, REQUEST_LOAD, 0);
    rig_go_to(rig, 30);
    for (uint64_t i = 1; i <= 3; i++)
        assert_non_null(rig_send(rig, REQUEST_PREFETCH, i * 4096));
    assert_true(hierarchy_blocked(rig->hierarchy, PORT_DATA));
}

static void a_full_queue_loses_its_oldest(void **state) {
    (void)state;
    Rig *rig = rig_start(
        PLAIN_SYSTEM
        "l1d.prefetcher=tagged l1d.tagged.degree=4 l1d.tagged.queue=2 l1d.tagged.on_use=false");
    load_line(rig, 0);
    assert_int_equal(load_line(rig, 3), LEVEL_L1);
    assert_int_equal(load_line(rig, 4), LEVEL_L1);
    assert_int_equal(load_line(rig, 2), LEVEL_MEMORY);
}

static void throttling_shortens_batches_that_go_unused(void **state) {
    (void)state;
    Rig *rig = rig_start(
        PLAIN_SYSTEM
        "l1d.prefetcher=tagged l1d.tagged.degree=4 l1d.tagged.throttle=75 l1d.tagged.on_use=false");
    load_line(rig, 0);
    load_line(rig, 16);
    assert_int_equal(load_line(rig, 17), LEVEL_L1);
    assert_int_equal(load_line(rig, 18), LEVEL_MEMORY);
}

static void stride_needs_the_same_step_twice(void **state) {
    (void)state;
    for (int step = -3; step <= 3; step += 6) {
        Rig *rig = rig_start(PLAIN_SYSTEM "l1d.prefetcher=stride");
        for (int i = 0; i < 8; i++)
            assert_int_equal(load_line(rig, 32 + i * step), i < 3 ? LEVEL_MEMORY : LEVEL_L1);
        assert_int_equal(load_line(rig, 33), LEVEL_MEMORY);
    }
    Rig *rig = rig_start(PLAIN_SYSTEM "l1d.prefetcher=stride");
    for (uint64_t i = 0; i < 8; i++) {
        MemoryRequest request = request_for(REQUEST_LOAD, i * 128);
        request.pc += 4 * i;
        assert_int_equal(rig_alone(rig, request).level, LEVEL_MEMORY);
    }
}

/* Of the offsets 1, -1, 2, -2, 3, only the fifth scores, once in each round of 46 accesses. */
static void best_offset_starts_when_one_has_won(void **state) {
    (void)state;
    Rig *rig =
        rig_start(PLAIN_SYSTEM "l1d.prefetcher=bop l1d.bop.winning_score=3 l1d.bop.bad_score=1");
    int first_hit = 0;
    while (first_hit < 200 && load_line(rig, 3 * first_hit) != LEVEL_L1)
        first_hit++;
    assert_int_equal(first_hit, 2 * 46 + 5);
}

static void sms_replays_a_finished_region(void **state) {
    (void)state;
    Rig *rig = rig_start(PLAIN_SYSTEM "l1d.prefetcher=sms");
    load_line(rig, 1);
    load_line(rig, 9);
    load_line(rig, 20);
    assert_int_equal(load_line(rig, 64 + 1), LEVEL_MEMORY);
    assert_int_equal(load_line(rig, 64 + 20), LEVEL_MEMORY);
    rig_time(rig, REQUEST_INVALIDATE, 64);
    load_line(rig, 128 + 1);
    assert_int_equal(load_line(rig, 128 + 9), LEVEL_L1);
    assert_int_equal(load_line(rig, 128 + 20), LEVEL_L1);
    assert_int_equal(load_line(rig, 128 + 2), LEVEL_MEMORY);
}

static void fetch_targets_are_prefetched_unless_squashed(void **state) {
    (void)state;
    Rig *rig = rig_start(PLAIN_SYSTEM "l1i.mshrs=8 l1i.prefetcher=fdp+tagged l1i.tagged.degree=1");
    assert_true(rig->hierarchy->follows_fetch_targets);
    hierarchy_add_fetch_target(rig->hierarchy, 1, BASE + 4096 + 60, BASE + 4096 + 64, 0);
    hierarchy_add_fetch_target(rig->hierarchy, 2, BASE + 8192, BASE + 8192, 0);
    hierarchy_remove_fetch_target(rig->hierarchy, 2);
    level_of(rig, REQUEST_FETCH, 0);
    assert_int_equal(level_of(rig, REQUEST_FETCH, 64), LEVEL_L1);
    assert_int_equal(level_of(rig, REQUEST_FETCH, 4096), LEVEL_L1);
    assert_int_equal(level_of(rig, REQUEST_FETCH, 4096 + 64), LEVEL_L1);
    assert_int_equal(level_of(rig, REQUEST_FETCH, 8192), LEVEL_MEMORY);
}

static void warming_trains_and_fills(void **state) {
    (void)state;
    Rig *rig = rig_start(PLAIN_SYSTEM "l1d.prefetcher=stride");
    for (uint64_t i = 0; i < 3; i++)
        rig_warm(rig, REQUEST_LOAD, i * 128);
    for (int i = 3; i < 12; i++)
        assert_int_equal(load_line(rig, 2 * i), LEVEL_L1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tagged_follows_misses_and_first_uses_within_a_page),
        cmocka_unit_test(a_late_prefetch_saves_only_its_head_start),
        cmocka_unit_test(a_useless_prefetch_evicts_a_line),
        cmocka_unit_test(prefetches_leave_mshrs_for_demands),
        cmocka_unit_test(a_full_queue_loses_its_oldest),
        cmocka_unit_test(throttling_shortens_batches_that_go_unused),
        cmocka_unit_test(stride_needs_the_same_step_twice),
        cmocka_unit_test(best_offset_starts_when_one_has_won),
        cmocka_unit_test(sms_replays_a_finished_region),
        cmocka_unit_test(fetch_targets_are_prefetched_unless_squashed),
        cmocka_unit_test(warming_trains_and_fills),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
