#include "base/cpu.h"
#include "tests/support/support.h"
#include "uarch/branch/tage/tage.h"

#include <stdlib.h>

static Tage *new_tage(const TageKernel *kernel) {
    Tage *tage = calloc(1, sizeof *tage);
    assert_non_null(tage);
    tage_start(tage);
    tage->kernel = kernel;
    return tage;
}

static Branch random_branch(Random *random) {
    return (Branch){.pc = random_next(random) & ~(uint64_t)3,
                    .taken = random_next(random) % 2,
                    .insn_class =
                        random_next(random) % 4 ? CLASS_BRANCH_CONDITIONAL : CLASS_RETURN};
}

static uint32_t fold_afresh(const TageHistory *history, int length, int bits) {
    uint32_t fold = 0;
    for (int age = 0; age < length; age++)
        fold ^= (history->ring[TAGE_RING + history->position - age] & 1U) << age % bits;
    return fold;
}

static void a_fold_is_its_history_cut_up_and_xored(void **state) {
    (void)state;
#define X(pair, length) length,
    static const int lengths[] = {TAGE_LENGTHS(X)};
    Tage *tage = new_tage(&tage_kernel_plain);
    const TageHistory *history = &tage->history;
    Random random = {1};
    for (int step = 0; step < 1200; step++) {
        Branch branch = random_branch(&random);
        tage_extend_history(tage, &branch);
        for (int pair = 0; pair < TAGE_PAIRS && step % 50 == 0; pair++) {
            assert_int_equal(history->index_folds[pair],
                             fold_afresh(history, lengths[pair], TAGE_INDEX_FOLD_BITS(pair)));
            assert_int_equal(history->tag_folds[pair],
                             fold_afresh(history, lengths[pair], TAGE_FOLD_A_BITS) |
                                 fold_afresh(history, lengths[pair], TAGE_FOLD_B_BITS) << 16);
        }
    }
    free(tage);
}

#ifdef __x86_64__
static void assert_same_match(Tage *plain, const Tage *fast, uint64_t pc, Random *random) {
    TageKeys expected;
    TageKeys got;
    plain->kernel->match(&plain->history, plain->entries, pc, &expected);
    for (int table = 1; table <= TAGE_TABLES; table++)
        if (tage_has_table(table) && random_next(random) % 2)
            plain->entries[expected.indices[table]] =
                (TageEntry){expected.tags[(table - 1) / 2], -1, 3};
    assert_int_equal(fast->kernel->match(&fast->history, plain->entries, pc, &got),
                     plain->kernel->match(&plain->history, plain->entries, pc, &expected));
    assert_memory_equal(got.tags, expected.tags, TAGE_PAIRS * sizeof *got.tags);
    for (int table = 1; table <= TAGE_TABLES; table++)
        if (tage_has_table(table))
            assert_int_equal(got.indices[table], expected.indices[table]);
}
#endif

static void avx2_equals_plain(void **state) {
    (void)state;
    if (!cpu_has(CPU_AVX2))
        skip();
#ifdef __x86_64__
    Tage *plain = new_tage(&tage_kernel_plain);
    Tage *fast = new_tage(&tage_kernel_avx2);
    Random random = {2};
    for (int step = 0; step < 5000; step++) {
        Branch branch = random_branch(&random);
        assert_same_match(plain, fast, branch.pc, &random);
        tage_extend_history(plain, &branch);
        tage_extend_history(fast, &branch);
    }
    free(plain);
    free(fast);
#endif
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_fold_is_its_history_cut_up_and_xored),
        cmocka_unit_test(avx2_equals_plain),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
