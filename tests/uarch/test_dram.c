#include "tests/uarch/memory_rig.h"

/* Round timings, in cycles of 1 ns. Each line is a row's next, until the next bank's row. */
#define ROUND_DRAM                                                                                 \
    PLAIN_SYSTEM "l2.size=0 l1d.mshrs=32 membus.width=64 dram.kind=ddr3_1600_8x8 dram.ranks=1 "    \
                 "dram.tburst=5ns "                                                                \
                 "dram.tcl=14ns dram.trcd=15ns dram.trp=16ns dram.tras=40ns dram.trtp=8ns "        \
                 "dram.trrd=6ns dram.txaw=50ns dram.trefi=8016ns dram.trfc=300ns "
enum { ROW = 8192, NEXT_ROW = 8 * ROW, BURST = 5, RCD = 15, RP = 16 };
enum { ROW_HIT = 2 + 8 + 10 + 14 + BURST + 10 + 2 + 2 };

static Rig *start_idle(const char *settings) {
    Rig *rig = rig_start(settings);
    rig_go_to(rig, 100);
    return rig;
}

/* The cycles from the first answer to the last, of loads that are sent together. */
static Cycle spread(Rig *rig, int count, uint64_t step) {
    uint32_t first = rig->sent;
    for (int i = 0; i < count; i++)
        assert_non_null(rig_send(rig, REQUEST_LOAD, 256 + (uint64_t)i * step));
    rig_settle(rig);
    return rig->answers[rig->sent - 1].cycle - rig->answers[first].cycle;
}

static void a_row_is_closed_open_or_in_the_way(void **state) {
    (void)state;
    Rig *rig = start_idle(ROUND_DRAM);
    assert_int_equal(rig_load(rig, 0), ROW_HIT + RCD);
    assert_int_equal(rig_load(rig, 64), ROW_HIT);
    assert_int_equal(rig_load(rig, NEXT_ROW), ROW_HIT + RP + RCD);
    rig = start_idle(ROUND_DRAM "dram.page_policy=close");
    rig_load(rig, 0);
    assert_int_equal(rig_load(rig, 64), ROW_HIT + RCD);
    rig = start_idle(ROUND_DRAM "dram.row_accesses=2");
    rig_load(rig, 0);
    assert_int_equal(rig_load(rig, 64), ROW_HIT);
    assert_int_equal(rig_load(rig, 128), ROW_HIT + RCD);
    assert_int_equal(rig_load(start_idle(ROUND_DRAM "dram.burst_size=32"), 0),
                     ROW_HIT + RCD + BURST);
}

static void the_tightest_timing_sets_the_pace(void **state) {
    (void)state;
    assert_int_equal(spread(start_idle(ROUND_DRAM), 8, 64), 7 * BURST);
    assert_int_equal(spread(start_idle(ROUND_DRAM "dram.bank_groups=4 dram.tccd_l=7ns"), 8, 64),
                     7 * 7);
    assert_int_equal(spread(start_idle(ROUND_DRAM), 4, ROW), 3 * 6);
    assert_int_equal(spread(start_idle(ROUND_DRAM), 5, ROW), 50);
    assert_int_equal(spread(start_idle(ROUND_DRAM), 3, NEXT_ROW), 2 * (40 + RP));
    /* The second channel's reply is two cycles behind on the bus. */
    assert_int_equal(spread(start_idle(ROUND_DRAM "dram.channels=2 dram.interleave=64"), 8, 64),
                     3 * BURST + 2);
}

static void row_hits_overtake_unless_first_come_is_first_served(void **state) {
    (void)state;
    for (int fcfs = 0; fcfs < 2; fcfs++) {
        Rig *rig = start_idle(fcfs ? ROUND_DRAM "dram.scheduler=fcfs" : ROUND_DRAM);
        for (uint64_t i = 0; i < 8; i++)
            rig_send(rig, REQUEST_LOAD, i * 64);
        const Answer *conflict = rig_send(rig, REQUEST_LOAD, NEXT_ROW);
        const Answer *hit = rig_send(rig, REQUEST_LOAD, 1024);
        rig_settle(rig);
        assert_int_equal(conflict->cycle < hit->cycle, fcfs);
    }
}

static void a_refresh_closes_rows_and_holds_reads(void **state) {
    (void)state;
    Rig *rig = start_idle(ROUND_DRAM);
    rig_load(rig, 0);
    rig_go_to(rig, 8000);
    assert_int_equal(rig_load(rig, 64), RP + 300 - 2 + ROW_HIT + RCD);
    rig_go_to(rig, 100L * 8000 + 1000);
    assert_int_equal(rig_load(rig, 128), ROW_HIT + RCD);
}

/* A line that waits in the write queue is read from there, for the front end's time alone. */
static void writes_wait_until_there_are_enough(void **state) {
    (void)state;
    for (uint64_t writes = 8; writes <= 9; writes++) {
        Rig *rig = start_idle(ROUND_DRAM "dram.write_queue=16");
        for (uint64_t i = 0; i < writes; i++) {
            rig_time(rig, REQUEST_STORE, i * 64);
            rig_time(rig, REQUEST_CLEAN_INVALIDATE, i * 64);
        }
        assert_int_equal(rig_load(rig, 0), writes == 8 ? 2 + 8 + 10 + 2 + 2 : ROW_HIT);
    }
}

/* The ticks are from gem5 25.1's log of a program's first instructions on this system. */
static void the_first_misses_of_a_server_take_what_they_do_in_gem5(void **state) {
    (void)state;
    Rig *rig =
        rig_start("clock=4GHz l1i.latency=2 l1d.latency=4 l2.latency=14 l3.size=6MiB l3.assoc=12 "
                  "l3.latency=36 dram.kind=ddr4_2400_16x4 dram.channels=2");
    const Answer *first = rig_send(rig, REQUEST_FETCH, 0x640);
    rig_go_to(rig, 82750 / 250);
    const Answer *second = rig_send(rig, REQUEST_FETCH, 0x680);
    rig_settle(rig);
    assert_int_equal(first->cycle, 81500 / 250 + 2);
    assert_int_equal(second->cycle, 163500 / 250 + 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_row_is_closed_open_or_in_the_way),
        cmocka_unit_test(the_tightest_timing_sets_the_pace),
        cmocka_unit_test(row_hits_overtake_unless_first_come_is_first_served),
        cmocka_unit_test(a_refresh_closes_rows_and_holds_reads),
        cmocka_unit_test(writes_wait_until_there_are_enough),
        cmocka_unit_test(the_first_misses_of_a_server_take_what_they_do_in_gem5),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
