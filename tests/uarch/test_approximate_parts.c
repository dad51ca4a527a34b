#include "base/random.h"
#include "tests/uarch/memory_rig.h"

enum { LOADS = 2000, LAP = 90 };

typedef uint64_t LineAt(uint64_t i);

static uint64_t ascending(uint64_t i) {
    return i;
}

static uint64_t by_threes_downwards(uint64_t i) {
    return 3 * (LOADS - i);
}

static uint64_t by_two_and_five(uint64_t i) {
    return i / 2 * 7 + i % 2 * 2;
}

static uint64_t round_a_scattered_list(uint64_t i) {
    return hash_mix(i % LAP) % 30000;
}

static uint64_t at_random(uint64_t i) {
    return hash_mix(i) % 30000;
}

/* The percentage of the second half's loads that found their line already there. */
static int covered(const char *prefetcher, LineAt *line_at) {
    char settings[512];
    snprintf(settings, sizeof settings, PLAIN_SYSTEM "l1d.prefetcher=%s l1d.%s.page=2097152",
             prefetcher, prefetcher);
    Rig *rig = rig_start(settings);
    int hits = 0;
    for (uint64_t i = 0; i < LOADS; i++) {
        MemoryRequest request = request_for(REQUEST_LOAD, 64 * line_at(i));
        request.pc +=
            i / LAP * 4; /* `isb` would link a lap's end to its start, and lose its place */
        hits += rig_alone(rig, request).level == LEVEL_L1 && i >= LOADS / 2;
    }
    return 200 * hits / LOADS;
}

static void each_prefetcher_covers_its_own_kind_of_pattern(void **state) {
    (void)state;
    static const struct {
        const char *name;
        LineAt *covers, *misses;
    } cases[] = {
        {"spp", by_two_and_five, at_random},           {"spp_v2", by_two_and_five, at_random},
        {"ampm", by_threes_downwards, at_random},      {"dcpt", by_two_and_five, at_random},
        {"imp", by_threes_downwards, by_two_and_five}, {"sbooe", ascending, by_threes_downwards},
        {"isb", round_a_scattered_list, ascending}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        int good = covered(cases[i].name, cases[i].covers);
        int bad = covered(cases[i].name, cases[i].misses);
        if (good < 50 || bad > 25)
            fail_msg("%s covers %d%% and %d%%", cases[i].name, good, bad);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_prefetcher_covers_its_own_kind_of_pattern)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
