#include "tests/uarch/memory_rig.h"

/* Each letter is a line of one set of four ways. Returns '+' for each hit and '.' for each miss. */
static const char *play(const char *policy, const char *lines) {
    static char outcome[1024];
    char settings[512];
    snprintf(settings, sizeof settings, PLAIN_SYSTEM "l1d.size=256 l1d.assoc=4 l1d.policy=%s",
             policy);
    Rig *rig = rig_start(settings);
    memset(outcome, 0, sizeof outcome);
    for (size_t i = 0; lines[i]; i++)
        outcome[i] = rig_warm(rig, REQUEST_LOAD, 64 * (uint64_t)lines[i]) == SOURCE_L1 ? '+' : '.';
    return outcome;
}

static void lru_keeps_what_was_used_and_fifo_does_not(void **state) {
    (void)state;
    assert_string_equal(play("lru", "abcdaeacdb"), "....+.+++.");
    assert_string_equal(play("fifo", "abcdaebcda"), "....+.+++.");
}

/* The ways fill as a, c, b, d. After `a` the root points right, and there away from d. */
static void tree_plru_follows_its_bits(void **state) {
    (void)state;
    assert_string_equal(play("tree_plru", "abcdbaeabcd"), "....++.+++.");
    assert_string_equal(play("lru", "abcdbaeabdc"), "....++.+++.");
}

static void rrip_keeps_reused_lines_through_a_scan(void **state) {
    (void)state;
    assert_string_equal(play("rrip", "ababcdefab"), "..++....++");
    assert_string_equal(play("lru", "ababcdefab"), "..++......");
}

static void the_simpler_policies_pick_their_victims(void **state) {
    (void)state;
    assert_string_equal(play("mru", "abcdeabcd"), ".....+++.");
    assert_string_equal(play("lfu", "aabbcddeabdc"), ".+.+..+.+++.");
    assert_string_equal(play("second_chance", "abcdaeacdb"), "....+.+++.");
    assert_string_equal(play("bip l1d.bip.recent_percent=0", "abcdabcefgabcd"), "....+++...+++.");
}

static int hits_in_a_loop_too_large(const char *policy) {
    char lines[601] = {0};
    for (int i = 0; i < 600; i++)
        lines[i] = (char)('a' + i % 6);
    int hits = 0;
    for (const char *outcome = play(policy, lines); *outcome; outcome++)
        hits += *outcome == '+';
    return hits;
}

static void brrip_and_random_resist_thrashing(void **state) {
    (void)state;
    assert_int_equal(hits_in_a_loop_too_large("lru"), 0);
    assert_int_equal(hits_in_a_loop_too_large("rrip"), 0);
    assert_in_range(hits_in_a_loop_too_large("brrip"), 270, 310); /* three lines stay */
    assert_in_range(hits_in_a_loop_too_large("random"), 170, 270);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lru_keeps_what_was_used_and_fifo_does_not),
        cmocka_unit_test(tree_plru_follows_its_bits),
        cmocka_unit_test(rrip_keeps_reused_lines_through_a_scan),
        cmocka_unit_test(the_simpler_policies_pick_their_victims),
        cmocka_unit_test(brrip_and_random_resist_thrashing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
