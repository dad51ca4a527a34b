#include "features/phases.h"
#include "tests/support/support.h"

static Signature code_at(uint64_t pc, int instructions) {
    Signature signature = {{0}};
    for (int i = 0; i < instructions; i++)
        signature_add(&signature, pc + 4 * (uint64_t)i);
    return signature;
}

static void distance_is_the_share_of_code_not_in_common(void **state) {
    (void)state;
    Signature whole = code_at(0x1000, 200), half = code_at(0x1000, 100), none = {{0}};
    assert_near(signature_distance(&whole, &whole), 0, 0);
    assert_near(signature_distance(&whole, &half), 0.5, 0.03);
    assert_near(signature_distance(&whole, &none), 1, 0);
    assert_near(signature_distance(&none, &none), 0, 0);
}

static void a_phase_must_last_to_be_named_and_is_then_known_at_once(void **state) {
    (void)state;
    static PhaseDetector detector;
    const Signature code[] = {code_at(0x1000, 100), code_at(0x90000, 100), code_at(0x5000, 100)};
    const int runs[] = {0, 0, 0, 0, 2, 1, 1, 1, 0, 2, 1};
    const int phases[] = {-1, -1, 0, 0, -1, -1, -1, 1, 0, -1, 1};
    for (size_t i = 0; i < COUNT_OF(runs); i++)
        assert_int_equal(phases_classify(&detector, &code[runs[i]]), phases[i]);
    assert_int_equal(detector.count, 2);
}

static void phases_past_the_limit_have_no_name(void **state) {
    (void)state;
    static PhaseDetector detector;
    int phase = 0;
    for (int i = 0; i < 2 * MAX_PHASES * PHASE_STABLE_INTERVALS; i++) {
        Signature signature = {{0}};
        int bit = i / PHASE_STABLE_INTERVALS;
        signature.words[bit / 64] = (uint64_t)1 << bit % 64;
        phase = phases_classify(&detector, &signature);
    }
    assert_int_equal(phase, PHASE_NONE);
    assert_int_equal(detector.count, MAX_PHASES);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(distance_is_the_share_of_code_not_in_common),
        cmocka_unit_test(a_phase_must_last_to_be_named_and_is_then_known_at_once),
        cmocka_unit_test(phases_past_the_limit_have_no_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
