#include "base/random.h"
#include "tests/uarch/memory_rig.h"

/* Pushes the line at offset 0 out of the L1D. */
static void evict_from_l1(Rig *rig) {
    rig_load(rig, L1_WAY);
    rig_load(rig, 2UL * L1_WAY);
}

static void latencies_add_up_level_by_level(void **state) {
    (void)state;
    Rig *rig = rig_start(PLAIN_SYSTEM);
    Answer miss = rig_alone(rig, request_for(REQUEST_LOAD, 0));
    assert_int_equal(miss.cycle, FROM_MEMORY);
    assert_int_equal(miss.level, LEVEL_MEMORY);
    assert_int_equal(miss.source, SOURCE_MEMORY);
    assert_false(miss.l3_miss);
    assert_int_equal(rig_load(rig, 8), L1_HIT);
    evict_from_l1(rig);
    miss = rig_alone(rig, request_for(REQUEST_LOAD, 0));
    assert_int_equal(miss.cycle, L2_HIT);
    assert_int_equal(miss.level, LEVEL_L2);
    assert_int_equal(miss.l1_margin, 255);

    rig = rig_start(PLAIN_SYSTEM "l3.size=1MiB l3.latency=20");
    miss = rig_alone(rig, request_for(REQUEST_LOAD, 0));
    assert_int_equal(miss.cycle, FROM_MEMORY + 1 + 20 + 20 + 1);
    assert_true(miss.l3_miss);
    for (uint64_t way = 1; way <= 6; way++)
        rig_load(rig, way * L2_WAY);
    miss = rig_alone(rig, request_for(REQUEST_LOAD, 0));
    assert_int_equal(miss.cycle, L2_HIT + 1 + 20 + 1 + 10);
    assert_int_equal(miss.level, LEVEL_MEMORY);
    assert_int_equal(miss.source, SOURCE_L3);
    assert_false(miss.l3_miss);
}

static void levels_may_be_missing_or_slower(void **state) {
    (void)state;
    assert_int_equal(rig_load(rig_start(PLAIN_SYSTEM "l2.size=0"), 0), 2 + 8 + 30 + 2 + 2);
    Rig *rig = rig_start(PLAIN_SYSTEM "l1i.size=0 l1d.size=0 l2.size=0");
    for (int i = 0; i < 2; i++) /* and a tick, because a port does not answer in the same one */
        assert_int_equal(rig_load(rig, 0), 8 + 30 + 2 + 1);
    /* The request reaches the bus in cycle 13 and waits for 16, and the reply, in 78, for 80. */
    assert_int_equal(rig_load(rig_start(PLAIN_SYSTEM "membus.clock=250MHz"), 0),
                     80 + 2 * 4 + 10 + 1 + 2);
    rig = rig_start(PLAIN_SYSTEM "l1d.sequential=true l1d.data_latency=3");
    rig_load(rig, 0);
    assert_int_equal(rig_load(rig, 0), 2 + 3);
    assert_int_equal(rig_time(rig, REQUEST_STORE, 0), 2);
}

static void a_second_response_slips_past_the_edge(void **state) {
    (void)state;
    Rig *rig = rig_start(PLAIN_SYSTEM);
    rig_load(rig, 0);
    const Answer *first = rig_send(rig, REQUEST_LOAD, 0);
    const Answer *second = rig_send(rig, REQUEST_LOAD, 8);
    assert_int_equal(first->cycle, rig->cycle + L1_HIT);
    assert_int_equal(second->cycle, rig->cycle + L1_HIT + 1);
    assert_true(second->early && !first->early);
}

static void a_joiner_waits_for_the_rest_of_the_line(void **state) {
    (void)state;
    Rig *rig = rig_start(PLAIN_SYSTEM);
    rig_send(rig, REQUEST_LOAD, 0);
    const Answer *joiner = rig_send(rig, REQUEST_LOAD, 32);
    rig_settle(rig);
    assert_int_equal(joiner->cycle, FROM_MEMORY + 64 / 32);
    assert_int_equal(joiner->level, LEVEL_L2);
    assert_int_equal(joiner->source, SOURCE_MEMORY);
    assert_int_equal(joiner->demand, SOURCE_L1);
}

static void lines_take_turns_on_the_narrowest_bus(void **state) {
    (void)state;
    Rig *rig = rig_start(PLAIN_SYSTEM);
    for (uint64_t i = 0; i < 4; i++)
        rig_send(rig, REQUEST_LOAD, i * 64);
    rig_settle(rig);
    for (int i = 0; i < 4; i++)
        assert_int_equal(rig->answers[i].cycle, FROM_MEMORY + i * (1 + 64 / 16));
}

static void running_out_of_mshrs_or_targets_blocks_even_hits(void **state) {
    (void)state;
    static const uint64_t second[] = {128, 72};
    static const char *const settings[] = {PLAIN_SYSTEM "l1d.mshrs=2",
                                           PLAIN_SYSTEM "l1d.targets=2"};
    for (int i = 0; i < 2; i++) {
        Rig *rig = rig_start(settings[i]);
        rig_load(rig, 0);
        Cycle fill = rig->cycle + FROM_MEMORY - 2;
        rig_send(rig, REQUEST_LOAD, 64);
        assert_non_null(rig_send(rig, REQUEST_LOAD, second[i]));
        assert_null(rig_send(rig, REQUEST_LOAD, 0));
        rig_go_to(rig, fill);
        assert_null(rig_send(rig, REQUEST_LOAD, 0)); /* the retry comes a tick after this edge */
        rig_go_to(rig, fill + 1);
        assert_non_null(rig_send(rig, REQUEST_LOAD, 0));
    }
}

static void a_full_write_buffer_blocks(void **state) {
    (void)state;
    Rig *rig = rig_start(PLAIN_SYSTEM "l1d.write_buffers=1");
    evict_from_l1(rig);
    Cycle fill = rig->cycle + FROM_MEMORY - 2;
    rig_send(rig, REQUEST_LOAD, 0);
    for (int after = -1; after < 4; after++) {
        rig_go_to(rig, fill + after);
        assert_int_equal(hierarchy_blocked(rig->hierarchy, PORT_DATA), after == 0 || after == 1);
    }
}

static void a_whole_line_of_stores_reads_nothing(void **state) {
    (void)state;
    Rig *rig = rig_start(PLAIN_SYSTEM);
    MemoryRequest half = request_for(REQUEST_STORE, 0);
    half.size = 32;
    const Answer *first = rig_request(rig, half);
    half.address += 32;
    rig_request(rig, half);
    rig_settle(rig);
    assert_int_equal(first->cycle, FROM_MEMORY - 30 - 2);
    assert_int_equal(rig_time(rig, REQUEST_STORE, 64), FROM_MEMORY);
}

static void a_store_knows_its_level_when_it_is_sent(void **state) {
    (void)state;
    Rig *rig = rig_start(PLAIN_SYSTEM "l3.size=1MiB");
    rig_load(rig, 0);
    evict_from_l1(rig);
    static const uint64_t offsets[] = {0, 64, 72};
    for (size_t i = 0; i < COUNT_OF(offsets); i++) {
        MemoryRequest store = request_for(REQUEST_STORE, offsets[i]);
        Answer answer;
        assert_int_equal(hierarchy_send(rig->hierarchy, PORT_DATA, &store, rig->cycle, &answer),
                         SENT_PENDING);
        assert_int_equal(answer.level, i == 1 ? LEVEL_MEMORY : LEVEL_L2);
        assert_int_equal(answer.l3_miss, i == 1);
    }
}

static void a_software_prefetch_is_answered_at_once(void **state) {
    (void)state;
    Rig *rig = rig_start(PLAIN_SYSTEM);
    Answer answer = rig_alone(rig, request_for(REQUEST_PREFETCH, 0));
    assert_int_equal(answer.cycle, L1_HIT);
    assert_int_equal(answer.level, LEVEL_L2);
    assert_int_equal(rig_load(rig, 0), L1_HIT);
}

static void maintenance_reaches_every_level(void **state) {
    (void)state;
    Rig *rig = rig_start(PLAIN_SYSTEM);
    rig_time(rig, REQUEST_STORE, 0);
    rig_time(rig, REQUEST_CLEAN, 0);
    assert_int_equal(rig_load(rig, 0), L1_HIT);
    rig_time(rig, REQUEST_CLEAN_INVALIDATE, 0);
    assert_int_equal(rig_load(rig, 0), FROM_MEMORY);
    rig_warm(rig, REQUEST_INVALIDATE, 0);
    assert_int_equal(rig_load(rig, 0), FROM_MEMORY);
}

static void an_exclusive_l2_holds_only_what_is_written_back(void **state) {
    (void)state;
    Rig *rig = rig_start(PLAIN_SYSTEM "l2.clusivity=mostly_excl");
    rig_load(rig, 0);
    evict_from_l1(rig);
    assert_int_equal(rig_load(rig, 0), FROM_MEMORY);
    rig_time(rig, REQUEST_STORE, 0);
    evict_from_l1(rig);
    assert_int_equal(rig_load(rig, 0), L2_HIT);
    evict_from_l1(rig); /* it came up dirty, so it goes down again */
    assert_int_equal(rig_load(rig, 0), L2_HIT);

    rig = rig_start(PLAIN_SYSTEM "l2.clusivity=mostly_excl l1d.writeback_clean=true");
    rig_load(rig, 0);
    evict_from_l1(rig);
    assert_int_equal(rig_load(rig, 0), L2_HIT);
}

static void a_store_to_code_takes_the_line_from_the_l1i(void **state) {
    (void)state;
    Rig *rig = rig_start(PLAIN_SYSTEM);
    rig_time(rig, REQUEST_FETCH, 0);
    assert_int_equal(rig_load(rig, 0), L2_HIT + 2); /* the L1I is snooped */
    assert_int_equal(rig_time(rig, REQUEST_FETCH, 0), L1_HIT);
    assert_int_equal(rig_time(rig, REQUEST_STORE, 0), L2_HIT + 2);
    assert_int_equal(rig_time(rig, REQUEST_FETCH, 0), L2_HIT + 2);
}

static void the_right_path_inherits_a_wrong_paths_miss(void **state) {
    (void)state;
    Rig *rig = rig_start(PLAIN_SYSTEM);
    MemoryRequest guess = request_for(REQUEST_LOAD, 0);
    guess.wrong_path = true;
    assert_int_equal(rig_alone(rig, guess).demand, SOURCE_L1);
    Answer use = rig_alone(rig, request_for(REQUEST_LOAD, 0));
    assert_int_equal(use.level, LEVEL_L1);
    assert_int_equal(use.demand, SOURCE_MEMORY);
    assert_int_equal(use.guessed_line, 255);
    assert_int_equal(rig_alone(rig, request_for(REQUEST_LOAD, 0)).demand, SOURCE_L1);
}

static void tlbs_are_optional(void **state) {
    (void)state;
    Rig *rig = rig_start(PLAIN_SYSTEM "dtlb.entries=2 dtlb.assoc=2");
    static const uint64_t pages[] = {1, 2, 1, 3, 1, 2};
    static const bool misses[] = {true, true, false, true, false, true};
    for (size_t i = 0; i < COUNT_OF(pages); i++) {
        assert_int_equal(hierarchy_tlb_misses(rig->hierarchy, PORT_DATA, pages[i] * 4096),
                         misses[i]);
        assert_false(hierarchy_tlb_misses(rig->hierarchy, PORT_FETCH, pages[i] * 4096));
    }
}

static const char *const varied_systems[] = {
    PLAIN_SYSTEM,
    PLAIN_SYSTEM "l2.size=8KiB l2.clusivity=mostly_excl l1d.writeback_clean=true l3.size=24KiB "
                 "l3.assoc=12 l3.policy=tree_plru dram.kind=ddr4_2400 dram.channels=2",
    PLAIN_SYSTEM
    "l1d.mshrs=1 l1d.targets=1 l1d.write_buffers=1 l2.size=4KiB l2.mshrs=1 l2.targets=1 "
    "l2.write_buffers=1 l2.policy=random dram.simple_byte_time=1ns",
    PLAIN_SYSTEM
    "l1d.mshrs=32 l2.size=0 dram.kind=lpddr3_1600_1x32 dram.read_queue=1 dram.write_queue=1",
    PLAIN_SYSTEM "l1i.size=0 l1d.size=0 l2.size=0 dram.kind=ddr3_1600_8x8 dram.scheduler=fcfs",
    PLAIN_SYSTEM "l1d.size=0 l2.size=4KiB l2.clock=700MHz l2.policy=brrip l1i.clock=300MHz",
    PLAIN_SYSTEM
    "l1d.prefetcher=tagged l1i.prefetcher=tagged l2.prefetcher=bop l2.size=8KiB l2.policy=rrip",
};

static MemoryRequest draw_request(Random *random, int lines) {
    static const RequestKind kinds[] = {
        REQUEST_LOAD,  REQUEST_LOAD,  REQUEST_LOAD,     REQUEST_STORE, REQUEST_STORE,
        REQUEST_STORE, REQUEST_FETCH, REQUEST_PREFETCH, REQUEST_CLEAN, REQUEST_INVALIDATE};
    MemoryRequest request = request_for(kinds[random_below(random, COUNT_OF(kinds))],
                                        64 * random_below(random, (uint64_t)lines));
    request.size = random_below(random, 4) ? 8 : 64;
    return request;
}

/* The rig checks that each request is answered once, and never in the past. */
static void any_traffic_drains(void **state) {
    (void)state;
    Random random = {1};
    for (size_t i = 0; i < 3 * COUNT_OF(varied_systems); i++) {
        Rig *rig = rig_start(varied_systems[i / 3]);
        while (rig->sent < RIG_TOKENS) {
            MemoryRequest request = draw_request(&random, 8 << 4 * (i % 3));
            if (!random_below(&random, 50))
                rig_warm(rig, request.kind, request.address - BASE);
            else if (!rig_request(rig, request) || random_below(&random, 2))
                rig_go_to(rig, rig->cycle + 1);
            assert_true(rig->cycle < 2000000);
        }
        rig_settle(rig);
    }
}

/* With one request at a time the clock decides nothing, so long as code and data are apart. */
static void warming_leaves_what_timing_would(void **state) {
    (void)state;
    for (size_t i = 0; i + 1 < COUNT_OF(varied_systems); i++) {
        uint8_t demands[2][1500];
        for (int timed = 0; timed < 2; timed++) {
            Rig *rig = rig_start(varied_systems[i]);
            Random random = {i};
            for (size_t n = 0; n < sizeof *demands; n++) {
                RequestKind kind = random_below(&random, 3) ? REQUEST_LOAD : REQUEST_STORE;
                uint64_t offset = 64 * random_below(&random, n % 2 ? 100 : 1500);
                demands[timed][n] = timed ? rig_alone(rig, request_for(kind, offset)).demand
                                          : rig_warm(rig, kind, offset);
            }
        }
        assert_memory_equal(demands[0], demands[1], sizeof *demands);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(latencies_add_up_level_by_level),
        cmocka_unit_test(levels_may_be_missing_or_slower),
        cmocka_unit_test(a_second_response_slips_past_the_edge),
        cmocka_unit_test(a_joiner_waits_for_the_rest_of_the_line),
        cmocka_unit_test(lines_take_turns_on_the_narrowest_bus),
        cmocka_unit_test(running_out_of_mshrs_or_targets_blocks_even_hits),
        cmocka_unit_test(a_full_write_buffer_blocks),
        cmocka_unit_test(a_whole_line_of_stores_reads_nothing),
        cmocka_unit_test(a_store_knows_its_level_when_it_is_sent),
        cmocka_unit_test(a_software_prefetch_is_answered_at_once),
        cmocka_unit_test(maintenance_reaches_every_level),
        cmocka_unit_test(an_exclusive_l2_holds_only_what_is_written_back),
        cmocka_unit_test(a_store_to_code_takes_the_line_from_the_l1i),
        cmocka_unit_test(the_right_path_inherits_a_wrong_paths_miss),
        cmocka_unit_test(tlbs_are_optional),
        cmocka_unit_test(any_traffic_drains),
        cmocka_unit_test(warming_leaves_what_timing_would),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
