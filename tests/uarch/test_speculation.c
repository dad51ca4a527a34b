/* Branch prediction as the cycle-level core uses it. */
#include "base/random.h"
#include "functrace/sites.h"
#include "tests/support/support.h"
#include "uarch/branch/predictor.h"
#include "uarch/branch/speculation.h"
#include "uarch/design/design_file.h"

enum { CONDITIONAL = BRANCH_DIRECT | BRANCH_CONDITIONAL, CALL = BRANCH_DIRECT | BRANCH_CALL };

/* Settings are keys and values in turn, up to a NULL. */
static Speculation *new_unit_of(int gem5, const char *const *settings) {
    static Machine machine;
    Design design = design_default();
    Error error;
    for (; *settings; settings += 2)
        assert_ok(design_set(&design, settings[0], settings[1], &error), &error);
    assert_ok(design_check(&design, &error), &error);
    design_resolve(&design, &machine);
    machine.gem5 = gem5;
    Speculation *unit = speculation_create(&machine, &error);
    assert_ok(unit, &error);
    return unit;
}

#define NEW_UNIT(gem5, ...) new_unit_of(gem5, (const char *const[]){__VA_ARGS__, NULL})

static FetchedBranch at(uint64_t pc, uint8_t kind) {
    return (FetchedBranch){.pc = pc, .length = 4, .kind = kind};
}

/* Returns whether it was mispredicted. */
static bool resolve(Speculation *unit, uint64_t sequence, FetchedBranch branch, uint64_t next_pc) {
    bool wrong = speculation_predict(unit, sequence, branch).next.pc != next_pc;
    if (wrong)
        speculation_correct(unit, sequence, next_pc != branch.pc + 4, (CodePoint){.pc = next_pc});
    return wrong;
}

static bool run(Speculation *unit, FetchedBranch branch, uint64_t next_pc) {
    bool wrong = resolve(unit, 1, branch, next_pc);
    speculation_commit(unit, 1);
    return wrong;
}

/* Mispredictions in the last 20 of 150 runs of a loop, with `lag` branches not yet committed. Frees
 * the unit. */
static int loop_misses(Speculation *unit, int trips, uint64_t lag) {
    uint64_t sequence = lag;
    int misses = 0;
    for (int round = 0; round < 150; round++)
        for (int trip = 1; trip <= trips; trip++) {
            uint64_t next_pc = trip < trips ? 0x1000 : 0x1044;
            misses += resolve(unit, ++sequence, at(0x1040, CONDITIONAL), next_pc) && round >= 130;
            speculation_commit(unit, sequence - (lag ? hash_mix(sequence) % lag : 0));
        }
    speculation_free(unit);
    return misses;
}

static void a_size_sets_how_far_a_predictor_sees(void **state) {
    (void)state;
    static const struct {
        const char *predictor, *key, *small, *large;
        int trips;
    } cases[] = {
        {"gshare", "gshare.entries", "256", "512", 10},
        {"bimode", "bimode.global_entries", "8192", "16384", 15},
        {"tournament", "tournament.local_entries", "8192", "65536", 17},
        {"tage", "tage.max_history", "30", "130", 60},
        {"ltage", "ltage.loop_trip_bits", "8", "14", 900},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *name = cases[i].predictor;
        int trips = cases[i].trips;
        assert_true(
            loop_misses(NEW_UNIT(25, "branch_predictor", name, cases[i].key, cases[i].small), trips,
                        0) >= 20);
        assert_int_equal(
            loop_misses(NEW_UNIT(25, "branch_predictor", name, cases[i].key, cases[i].large), trips,
                        0),
            0);
    }
}

static void tage_sc_l_sees_branches_in_flight_only_in_gem5_25(void **state) {
    (void)state;
    const char *names[] = {"tage_sc_l", "tage_sc_l_64kb"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        assert_int_equal(loop_misses(NEW_UNIT(25, "branch_predictor", names[i]), 12, 8), 0);
        assert_true(loop_misses(NEW_UNIT(24, "branch_predictor", names[i]), 12, 8) >= 10);
        assert_true(loop_misses(NEW_UNIT(25, "branch_predictor", names[i],
                                         "branch.speculative_history", "false"),
                                12, 8) >= 10);
    }
}

static FetchedBranch random_branch(Random *random) {
    static const uint8_t kinds[] = {CONDITIONAL, CONDITIONAL, CONDITIONAL, BRANCH_DIRECT, 0};
    uint64_t site = random_below(random, 60);
    return at(0x1000 + 12 * site, kinds[site % COUNT_OF(kinds)]);
}

/* One unit also follows wrong paths, at fetch and ahead of it; the other is a copy half the time.
 */
static void a_wrong_path_leaves_no_trace_and_a_copy_goes_on_alike(void **state) {
    (void)state;
    for (size_t index = 0; index < plugin_count(PLUGIN_PREDICTOR); index++)
        for (int taken_only = 0; taken_only < 2; taken_only++) {
            const char *settings[] = {"branch_predictor",
                                      plugin_at(PLUGIN_PREDICTOR, index)->name,
                                      "branch.taken_only_history",
                                      taken_only ? "true" : "false",
                                      "perceptron.at_commit",
                                      "false",
                                      NULL};
            Speculation *straying = new_unit_of(25, settings);
            Speculation *steady = new_unit_of(25, settings);
            Random random = {index};
            for (int step = 0; step < 3000; step++) {
                if (step == 1500) {
                    speculation_free(steady);
                    Error error;
                    steady = speculation_clone(straying, &error);
                    assert_ok(steady, &error);
                }
                FetchedBranch branch = random_branch(&random);
                bool taken = branch.kind != CONDITIONAL || step % 3;
                CodePoint next = {.pc = taken ? branch.pc - 64 : branch.pc + 4};
                Forecast expected = speculation_predict(steady, 1, branch);
                Forecast got = speculation_predict(straying, 1, branch);
                assert_int_equal(got.next.pc, expected.next.pc);
                assert_int_equal(got.confidence, expected.confidence);
                if (got.next.pc != next.pc) {
                    for (uint64_t sequence = 2; sequence < 9; sequence++)
                        speculation_predict(straying, sequence, random_branch(&random));
                    speculation_predict_ahead(straying, random_branch(&random));
                    speculation_correct(straying, 1, taken, next);
                    speculation_correct(steady, 1, taken, next);
                }
                speculation_commit(straying, 1);
                speculation_commit(steady, 1);
            }
            speculation_free(straying);
            speculation_free(steady);
        }
}

/* Of the last round of jumps that all fall into one set. Frees the unit. */
static int btb_misses(Speculation *unit, uint64_t jumps) {
    int misses = 0;
    for (int round = 0; round < 3; round++)
        for (uint64_t jump = 1; jump <= jumps; jump++)
            misses += run(unit, at(jump * 0x1000, BRANCH_DIRECT), jump * 0x1000 + 64) && round == 2;
    speculation_free(unit);
    return misses;
}

static void a_btb_set_holds_as_many_branches_as_it_has_ways(void **state) {
    (void)state;
    assert_int_equal(btb_misses(NEW_UNIT(25, "btb.entries", "96", "btb.assoc", "6"), 6), 0);
    assert_int_equal(btb_misses(NEW_UNIT(25, "btb.entries", "96", "btb.assoc", "6"), 7), 7);
    assert_true(
        btb_misses(NEW_UNIT(25, "btb.entries", "96", "btb.assoc", "6", "btb.policy", "random"), 7) <
        7);
}

static void the_btb_learns_at_a_squash_or_at_commit(void **state) {
    (void)state;
    for (int at_squash = 0; at_squash < 2; at_squash++) {
        Speculation *unit = NEW_UNIT(25, "branch.btb_at_squash", at_squash ? "true" : "false");
        FetchedBranch found;
        assert_true(resolve(unit, 1, at(0x1010, CALL), 0x2000));
        assert_int_equal(speculation_find_branch(unit, 0x1000, 0x1020, 4, &found), at_squash);
        speculation_commit(unit, 1);
        assert_false(speculation_find_branch(unit, 0x1000, 0x100c, 4, &found));
        assert_true(speculation_find_branch(unit, 0x1000, 0x1010, 4, &found));
        assert_int_equal(found.pc, 0x1010);
        assert_int_equal(found.kind, CALL);
        speculation_free(unit);
    }
}

/* Frees the unit. */
static int return_misses(Speculation *unit, uint64_t depth) {
    int misses = 0;
    for (uint64_t level = 0; level < depth; level++)
        run(unit, at(0x1000 + 8 * level, CALL), 0x1008 + 8 * level);
    for (uint64_t level = depth; level--;)
        misses += run(unit, at(0x3000, BRANCH_RETURN), 0x1004 + 8 * level);
    speculation_free(unit);
    return misses;
}

static void returns_need_room_and_perhaps_a_btb_hit(void **state) {
    (void)state;
    assert_int_equal(return_misses(NEW_UNIT(25, "branch.return_stack", "31"), 31), 0);
    assert_int_equal(return_misses(NEW_UNIT(25, "branch.return_stack", "31"), 35), 4);
    assert_int_equal(return_misses(NEW_UNIT(25, "branch.return_stack", "0"), 5), 5);
    assert_int_equal(return_misses(NEW_UNIT(25, "branch.requires_btb_hit", "true"), 5), 1);
    assert_int_equal(return_misses(NEW_UNIT(24, "branch.requires_btb_hit", "true"), 5), 5);
}

/* Of the last 20 of an indirect jump that takes `targets` in turn. Frees the unit. */
static int indirect_misses(Speculation *unit, uint64_t targets) {
    int misses = 0;
    for (uint64_t round = 0; round < 100; round++)
        misses += run(unit, at(0x1000, 0), 0x2000 + 68 * (round % targets)) && round >= 80;
    speculation_free(unit);
    return misses;
}

static void with_no_indirect_predictor_the_btb_gives_the_last_target(void **state) {
    (void)state;
    assert_int_equal(indirect_misses(NEW_UNIT(25, "indirect.sets", "256"), 3), 0);
    assert_int_equal(indirect_misses(NEW_UNIT(25, "indirect.sets", "0"), 3), 20);
    assert_int_equal(indirect_misses(NEW_UNIT(25, "indirect.sets", "0"), 1), 0);
}

static void a_prediction_ahead_binds_only_to_a_branch_of_its_kind(void **state) {
    (void)state;
    Speculation *unit = NEW_UNIT(25, "branch_predictor", "tage_sc_l_64kb");
    assert_false(speculation_bind(unit, 1, at(0x1010, CALL)));
    speculation_add_unpredicted(unit, 1, at(0x1010, CALL));
    speculation_correct(unit, 1, true, (CodePoint){.pc = 0x2000});
    assert_int_equal(speculation_predict_ahead(unit, at(0x1010, CALL)).next.pc, 0x2000);
    assert_false(speculation_bind(unit, 2, at(0x1010, CONDITIONAL)));
    assert_true(speculation_bind(unit, 2, at(0x1010, CALL)));
    speculation_predict_ahead(unit, at(0x2000, CALL));
    speculation_drop_ahead(unit);
    /* The missed call and the bound one pushed an address each, and the dropped one did not. */
    for (uint64_t sequence = 3; sequence < 6; sequence++)
        assert_int_equal(speculation_predict(unit, sequence, at(0x3000, BRANCH_RETURN)).next.pc,
                         sequence < 5 ? 0x1014 : 0x3004);
    speculation_free(unit);
}

static void a_branch_in_microcode_stays_in_its_instruction(void **state) {
    (void)state;
    Speculation *unit = NEW_UNIT(25, "branch_predictor", "local");
    FetchedBranch branch = {0x1000, 3, 2, BRANCH_DIRECT | BRANCH_INSIDE_MICROCODE};
    CodePoint next = speculation_predict(unit, 1, branch).next;
    assert_true(next.pc == 0x1000 && next.micro_pc == 4);
    speculation_correct(unit, 1, true, (CodePoint){0x1000, 1});
    next = speculation_predict(unit, 2, branch).next;
    assert_true(next.pc == 0x1000 && next.micro_pc == 1);
    speculation_free(unit);
}

/* Sizes stay small enough to be quick. */
static void any_values_that_a_plugin_accepts_run(void **state) {
    (void)state;
    static Machine machine;
    Design design = design_default();
    design_resolve(&design, &machine);
    Random random = {5};
    int accepted = 0;
    for (size_t trial = 0; trial < 400; trial++) {
        const Plugin *plugin = plugin_at(PLUGIN_PREDICTOR, trial % plugin_count(PLUGIN_PREDICTOR));
        machine.branch.predictor = plugin_defaults(plugin);
        machine.gem5 = 24 + (int)random_below(&random, 2);
        for (size_t i = 0; i < plugin->parameter_count; i++) {
            const PluginParameter *parameter = &plugin->parameters[i];
            int32_t most = MIN(parameter->most, parameter->usual + 4 + parameter->usual / 3);
            const int32_t choices[] = {parameter->least, most, parameter->usual, parameter->usual};
            machine.branch.predictor.values[i] = choices[random_below(&random, COUNT_OF(choices))];
        }
        if (plugin->objection && plugin->objection(machine.branch.predictor.values))
            continue;
        accepted++;
        Error error;
        Speculation *unit = speculation_create(&machine, &error);
        assert_ok(unit, &error);
        for (int step = 0; step < 300; step++) {
            FetchedBranch branch = random_branch(&random);
            run(unit, branch, branch.pc + (random_next(&random) % 2 ? 4 : 64));
        }
        int misses = 0;
        for (int step = 0; step < 600; step++)
            misses += run(unit, at(0x8040, CONDITIONAL), 0x8000) && step >= 500;
        assert_true(misses < 50);
        speculation_free(unit);
    }
    assert_true(accepted > 100);
}

/* A loop of 60 turns, each with a branch that never changes, one that repeats a pattern, and a
 * call. */
static size_t list_loop(const Site *const sites[5], WarmBranch *branches, int rounds) {
    WarmBranch *next = branches;
    for (int turn = 1; turn <= 60 * rounds; turn++) {
        const uint64_t targets[] = {0x1010, turn % 5 < 2 ? 0x1020 : 0x1014, 0x2000, 0x1024,
                                    turn % 60 ? 0x1000 : 0x1028};
        for (size_t i = 0; i < COUNT_OF(targets); i++)
            *next++ = (WarmBranch){.site = sites[i], .next_pc = targets[i]};
    }
    return (size_t)(next - branches);
}

static void warming_past_routine_branches_mispredicts_as_often(void **state) {
    (void)state;
    enum { ROUNDS = 80 };
    const uint32_t cbz = 0xb4000080, call = 0x940003f8, ret = 0xd65f03c0, back = 0xb4fffee0;
    Error error;
    SiteTable *table = sites_create(&error);
    const Site *sites[] = {
        sites_intern(table, 0x1000, cbz, &error), sites_intern(table, 0x1010, cbz, &error),
        sites_intern(table, 0x1020, call, &error), sites_intern(table, 0x2000, ret, &error),
        sites_intern(table, 0x1024, back, &error)};
    static WarmBranch branches[ROUNDS * 60 * 5];
    const WarmBranch *end = branches + list_loop(sites, branches, ROUNDS);
    const WarmBranch *half = branches + (end - branches) / 2;
    const char *const predictors[] = {"ltage", "tage_sc_l_64kb"};
    for (size_t i = 0; i < COUNT_OF(predictors); i++) {
        Speculation *warmed = NEW_UNIT(25, "branch_predictor", predictors[i]);
        Speculation *timed = NEW_UNIT(25, "branch_predictor", predictors[i]);
        int warm_misses = 0, timed_misses = 0;
        Forecast mistake;
        for (const WarmBranch *next = branches;
             (next = speculation_warm_until_wrong(warmed, next, end, &mistake)) < end; next++)
            warm_misses += next >= half;
        for (const WarmBranch *next = branches; next < end; next++)
            timed_misses +=
                run(timed, at(next->site->pc, branch_kind_of(next->site)), next->next_pc) &&
                next >= half;
        /* The loop's exit has been learnt, which takes every one of its turns. */
        assert_true(timed_misses < ROUNDS / 8);
        assert_true(warm_misses <= timed_misses + 2);
        speculation_free(warmed);
        speculation_free(timed);
    }
    sites_free(table);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_size_sets_how_far_a_predictor_sees),
        cmocka_unit_test(tage_sc_l_sees_branches_in_flight_only_in_gem5_25),
        cmocka_unit_test(a_wrong_path_leaves_no_trace_and_a_copy_goes_on_alike),
        cmocka_unit_test(a_btb_set_holds_as_many_branches_as_it_has_ways),
        cmocka_unit_test(the_btb_learns_at_a_squash_or_at_commit),
        cmocka_unit_test(returns_need_room_and_perhaps_a_btb_hit),
        cmocka_unit_test(with_no_indirect_predictor_the_btb_gives_the_last_target),
        cmocka_unit_test(a_prediction_ahead_binds_only_to_a_branch_of_its_kind),
        cmocka_unit_test(a_branch_in_microcode_stays_in_its_instruction),
        cmocka_unit_test(any_values_that_a_plugin_accepts_run),
        cmocka_unit_test(warming_past_routine_branches_mispredicts_as_often),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
