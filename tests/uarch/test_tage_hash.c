#include "base/cpu.h"
#include "tests/support/support.h"
#include "uarch/branch/tage/corrector.h"

#include <stdlib.h>
#include <string.h>

enum { BLOCK_BYTES = 1 << 20, KINDS = 3 };

typedef struct Parts {
    Tage tage;
    Corrector corrector;
} Parts;

static int32_t between(Random *random, int least, int most) {
    return least + (int32_t)random_below(random, (uint64_t)(most - least + 1));
}

/* Of random sizes; the same for the same seed. */
static Parts *new_parts(TageKind kind, uint64_t seed) {
    Random random = {seed};
    TageSettings settings = {.min_history = between(&random, 1, 9),
                             .max_history = between(&random, 20, 900),
                             .bimodal_log = 8,
                             .path_bits = between(&random, 0, 31)};
    TableSettings tables = {.count = between(&random, 2, TAGE_LANES)};
    for (int i = 0; i < TAGE_LANES; i++) {
        tables.tables[i].rows_log = between(&random, 3, 11);
        tables.tables[i].tag_bits = between(&random, 4, 16);
    }
    BankSettings banks = {.short_tag_bits = 8, .long_tag_bits = 16, .truncate_path = seed % 2};
    banks.rows_log = between(&random, 3, 10);
    banks.short_banks = between(&random, 1, 12);
    banks.long_banks = between(&random, 1, 24);
    CorrectorSettings corrector = {7, 6, 6, 64, 10, 9, 8, 7, 6, 5, 4, 16, 16};
    TageSpec spec = {kind, &settings, &tables, &banks, NULL, &corrector};
    Parts *parts = calloc(1, BLOCK_BYTES);
    assert_non_null(parts);
    Room room = {parts, sizeof *parts};
    tage_lay_out(&parts->tage, &spec, &(PredictorSetup){.shift = 2}, 0, &room);
    corrector_lay_out(&parts->corrector, &spec, 2, &room);
    assert_true(room.used <= BLOCK_BYTES);
    tage_start(&parts->tage);
    corrector_start(&parts->corrector);
    return parts;
}

static Branch random_branch(Random *random) {
    uint64_t draw = random_next(random);
    return (Branch){.pc = draw >> 8,
                    .taken = draw & 1,
                    .kind = draw & 6 ? BRANCH_DIRECT | BRANCH_CONDITIONAL : BRANCH_RETURN};
}

static uint32_t fold_afresh(const Tage *tage, uint32_t length, uint32_t bits) {
    uint32_t fold = 0;
    for (uint32_t age = 0; age < length; age++)
        fold ^= (tage_ring(tage)[(tage->history.position - age) & tage->geometry.ring_mask] & 1U)
                << age % bits;
    return fold;
}

static void a_fold_is_its_history_cut_up_and_xored(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 12; seed++) {
        Parts *parts = new_parts((TageKind)(seed % KINDS), seed);
        Tage *tage = &parts->tage;
        const TageGeometry *geometry = &tage->geometry;
        tage->kernel = &tage_kernel_plain;
        Random random = {seed};
        for (int step = 0; step < 1200; step++) {
            Branch branches[5];
            for (size_t i = 0; i < COUNT_OF(branches); i++)
                branches[i] = random_branch(&random);
            tage_extend_history(tage, branches);
            tage_extend_history_over(tage, branches + 1, (size_t)step % COUNT_OF(branches));
            for (int lane = 0; lane < TAGE_LANES && step % 100 == 0; lane++)
                for (int which = 0; which < TAGE_FOLDS; which++)
                    assert_int_equal(tage->history.folds[which][lane],
                                     fold_afresh(tage, geometry->length[lane],
                                                 geometry->fold_bits[which][lane]));
        }
        free(parts);
    }
}

/* Makes about a third of the tables match, in both. */
static void plant_entries(Tage *plain, Tage *fast, uint64_t pc, Random *random) {
    TageKeys keys;
    tage_find_keys(plain, pc, &keys);
    for (int place = 0; place < 2 * TAGE_LANES; place++)
        if (plain->geometry.present >> place & 1 && random_next(random) % 3 == 0) {
            uint32_t index = keys.entries[place % 2][place / 2];
            assert_true(index < plain->entry_count);
            tage_entries(plain)[index] = tage_entries(fast)[index] =
                (TageEntry){keys.tags[place / 2], -1, 3};
        }
}

static void tage_in_avx2_equals_plain(void **state) {
    (void)state;
    if (!cpu_has(CPU_AVX2))
        skip();
    for (uint64_t seed = 0; seed < 12; seed++) {
        Parts *plain = new_parts((TageKind)(seed % KINDS), seed);
        Parts *fast = new_parts((TageKind)(seed % KINDS), seed);
        assert_ptr_not_equal(fast->tage.kernel, &tage_kernel_plain);
        plain->tage.kernel = &tage_kernel_plain;
        Random random = {seed};
        for (int step = 0; step < 1500; step++) {
            Branch branch = random_branch(&random);
            plant_entries(&plain->tage, &fast->tage, branch.pc, &random);
            TageLookup expected = {0};
            TageLookup got = {0};
            tage_predict(&plain->tage, branch.pc, &expected);
            tage_predict(&fast->tage, branch.pc, &got);
            assert_memory_equal(&got.keys, &expected.keys, sizeof got.keys);
            assert_int_equal(got.provider, expected.provider);
            assert_int_equal(got.alternate, expected.alternate);
            tage_extend_history(&plain->tage, &branch);
            tage_extend_history(&fast->tage, &branch);
        }
        free(plain);
        free(fast);
    }
}

static void the_corrector_in_avx2_equals_plain(void **state) {
    (void)state;
    if (!cpu_has(CPU_AVX2))
        skip();
    static int8_t counters[COUNTER_PADDING + 8192];
    Random random = {3};
    for (size_t i = 0; i < sizeof counters; i++)
        counters[i] = (int8_t)random_next(&random);
    for (TageKind kind = TAGE_8KB; kind <= TAGE_64KB; kind++) {
        Parts *parts = new_parts(kind, 1);
        const CorrectorGeometry *geometry = &parts->corrector.geometry;
        assert_true(parts->corrector.sum != corrector_sum_plain);
        for (int step = 0; step < 2000; step++) {
            uint32_t words[CORRECTOR_GROUPS + 3];
            for (size_t i = 0; i < COUNT_OF(words); i++)
                words[i] = (uint32_t)random_next(&random);
            CorrectorQuery query = {words + 3, words[0], words[1], words[2]};
            uint32_t expected[CORRECTOR_LANES];
            uint32_t got[CORRECTOR_LANES];
            assert_int_equal(
                parts->corrector.sum(geometry, counters + COUNTER_PADDING, &query, got),
                corrector_sum_plain(geometry, counters + COUNTER_PADDING, &query, expected));
            assert_memory_equal(got, expected, (size_t)geometry->count * sizeof *got);
        }
        free(parts);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_fold_is_its_history_cut_up_and_xored),
        cmocka_unit_test(tage_in_avx2_equals_plain),
        cmocka_unit_test(the_corrector_in_avx2_equals_plain),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
