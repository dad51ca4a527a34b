#include "tests/support/support.h"
#include "uarch/memory/hit_models.h"

enum { READ = 0, WRITE = HIT_EVENT_WRITE, NEAR = HIT_EVENT_NEAR, MISS = HIT_EVENT_MISS };
enum { ROUNDS = 10000, STEPS = 4 };

/* Copying an array: only the first read of a line misses. */
static const unsigned copying[STEPS] = {READ | MISS, READ | NEAR, WRITE, WRITE | NEAR};
/* Misses come in pairs, whatever the address. */
static const unsigned bursts[STEPS] = {WRITE | MISS, READ | MISS, READ, READ};
static const unsigned hitting[STEPS] = {READ, WRITE, READ | NEAR, READ};

static HitRecord replay(HitModelKind kind, const unsigned events[STEPS]) {
    Transitions seen = {0};
    for (int i = 0; i < STEPS; i++)
        seen.counts[events[i]][events[(i + 1) % STEPS]]++;
    HitModel model;
    hit_model_fit(&model, kind, &seen);
    HitRecord record = {0};
    Random random = {3};
    for (; record.accesses < ROUNDS * STEPS; record.accesses++) {
        unsigned event = events[record.accesses % STEPS];
        bool miss = hit_model_draw(&model, event & ~MISS, &random);
        record.agreed += miss == (event & MISS);
        record.near_misses += miss && event & NEAR;
    }
    return record;
}

static double accuracy(HitModelKind kind, const unsigned events[STEPS]) {
    HitRecord record = replay(kind, events);
    return hit_record_accuracy(&record);
}

static double score(HitModelKind kind, const unsigned events[STEPS]) {
    HitRecord record = replay(kind, events);
    return hit_model_score(kind, &record, 512, 8);
}

static void each_model_learns_what_it_can_see(void **state) {
    (void)state;
    assert_near(accuracy(HIT_FIXED_RATE, copying), 0.25 * 0.25 + 0.75 * 0.75, 0.01);
    assert_near(accuracy(HIT_FIXED_RATE, bursts), 0.5, 0.01);
    assert_near(accuracy(HIT_MARKOV_4, bursts), 1, 0.001);
    assert_near(accuracy(HIT_MARKOV_8, copying), 1, 0.001);
}

static void the_score_prefers_the_smallest_model_that_is_right(void **state) {
    (void)state;
    assert_true(score(HIT_FIXED_RATE, hitting) < score(HIT_MARKOV_4, hitting));
    assert_true(score(HIT_MARKOV_4, bursts) < score(HIT_FIXED_RATE, bursts));
    assert_true(score(HIT_MARKOV_4, bursts) < score(HIT_MARKOV_8, bursts));
    assert_true(score(HIT_MARKOV_8, copying) < score(HIT_FIXED_RATE, copying));
}

static void old_counts_fade(void **state) {
    (void)state;
    Transitions total = {.counts[READ][MISS] = 8, .from_memory = 8};
    transitions_blend(&total, 0.25, &(Transitions){.counts[READ] = {[READ] = 4, [MISS] = 2}});
    HitModel model;
    hit_model_fit(&model, HIT_FIXED_RATE, &total);
    assert_near(model.miss_below[0][0] / (double)UINT32_MAX, 0.5, 1e-6);
    assert_near(model.memory_share, 0.5, 1e-9);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_model_learns_what_it_can_see),
        cmocka_unit_test(the_score_prefers_the_smallest_model_that_is_right),
        cmocka_unit_test(old_counts_fade),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
