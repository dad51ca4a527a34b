/* What holds for every trace and every design. */
#include "base/random.h"
#include "tests/uarch/programs.h"

enum { ROWS = 20000, FIRST_FURTHER_KEYS = 200 };

static void slices_do_not_change_outcomes(void **state) {
    (void)state;
    Design design = design_default();
    Program whole = synthetic_program(1, ROWS);
    Program sliced = synthetic_program(1, ROWS);
    run_program(&whole, &design);
    const size_t lengths[] = {1, 7, 1000};
    for (size_t i = 0; i < COUNT_OF(lengths); i++) {
        run_in_slices(&sliced, &design, lengths[i]);
        assert_memory_equal(whole.outcomes, sliced.outcomes, ROWS * sizeof(Outcome));
    }
    program_free(&whole);
    program_free(&sliced);
}

/* A third each at the least, the most and the default. */
static int32_t extreme(Random *random, int32_t usual, int32_t least, int32_t most) {
    const int32_t choices[] = {usual, least, most};
    return choices[random_below(random, COUNT_OF(choices))];
}

static Design extreme_design(Random *random) {
    Design design = design_default();
#define X(name, kind, usual, least, most, meaning)                                                 \
    design.core.name = extreme(random, usual, least, most);
    CORE_PARAMETERS(X)
#undef X
    design.fetch_width = extreme(random, 3, 1, 16);
    design.rob_size = extreme(random, 96, 8, 1024);
    design.branch_predictor = (int32_t)random_below(random, PREDICTOR_KINDS);
    design.l1d = design.l1i =
        (CacheShape){extreme(random, 8192, 384, 65536), extreme(random, 2, 1, 6)};
    design.l2 = (CacheShape){extreme(random, 262144, 1024, 1048576), extreme(random, 4, 1, 6)};
    design.dtlb = design.itlb = (TlbShape){extreme(random, 0, 4, 64), 4};
    return design;
}

static void add_parts(Random *random, Design *design) {
    static const char *const parts[][2] = {
        {"l3.size", "256KiB"},       {"l1d.prefetcher", "stride"}, {"l1i.prefetcher", "fdp"},
        {"l2.prefetcher", "bop"},    {"l1d.policy", "random"},     {"l2.policy", "rrip"},
        {"core.decoupled", "true"},  {"core.tso", "true"},         {"gem5", "25.1"},
        {"l2.prefetcher", "tagged"}, {"dram.kind", "ddr4_2400"},   {"branch_predictor", "ltage"}};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        Design varied = *design;
        Error error;
        assert_ok(design_set(&varied, parts[i][0], parts[i][1], &error), &error);
        if (random_below(random, 2) && design_check(&varied, &error))
            *design = varied;
    }
}

/* Moves some of the keys that only the cycle core has to their least, or well above it. */
static void vary_further_keys(Random *random, Design *design) {
    design_choose_cycle_core(design);
    add_parts(random, design);
    for (int tries = 0; tries < 40; tries++) {
        size_t among = tries % 2 ? design_key_count() - BASIC_KEYS : FIRST_FURTHER_KEYS;
        size_t key = BASIC_KEYS + random_below(random, among);
        if (*design_key_choices(key).text || design_value(design, key) == KEY_UNSET)
            continue;
        KeyRange range = design_key_range(key);
        int64_t above = MIN(range.most, 2 * (int64_t)range.least + 20);
        Design varied = *design;
        design_put(&varied, key, random_below(random, 2) ? range.least : (int32_t)above);
        Error unused;
        if (design_check(&varied, &unused))
            *design = varied;
    }
}

/* Any encodings, jumps and addresses, which no real program would have. */
static Program scrambled_program(Random *random, size_t count) {
    static const uint32_t insns[] = {ADD(1, 2),
                                     UDIV(2, 1),
                                     LDR(1, 2),
                                     STR(1, 2),
                                     STRB(3, 3),
                                     LDR(4, 0),
                                     PRFM(1),
                                     CBZ(1, 16),
                                     JUMP(-8),
                                     DMB,
                                     0xd4000001 /* svc */,
                                     0xa9bf7bfd /* stp */,
                                     0xa8c17bfd /* ldp */,
                                     0xc8017c02 /* stxr */,
                                     0xd65f03c0 /* ret */,
                                     0};
    Program program = program_begin(count);
    while (program.count < count) {
        uint64_t choice = hash_mix(program.pc) % (COUNT_OF(insns) + 1);
        uint32_t insn = choice < COUNT_OF(insns) ? insns[choice] : (uint32_t)hash_mix(~program.pc);
        uint64_t address =
            random_below(random, 8) ? random_below(random, 512) : random_next(random);
        emit_access(&program, insn, address - 64, (uint32_t)random_below(random, 3) * 8);
        if (!random_below(random, 8))
            program.pc = 4 * random_below(random, 1024);
    }
    return program;
}

static void check_outcomes(const Program *program) {
    uint64_t fetch = 0;
    uint64_t retire = 0;
    for (size_t i = 0; i < program->count; i++) {
        const Outcome *outcome = &program->outcomes[i];
        assert_true(outcome->fetch_step < INT32_MAX && outcome->retire_step < INT32_MAX);
        fetch += outcome->fetch_step;
        retire += outcome->retire_step;
        assert_true(fetch < retire);
        assert_int_equal(outcome->latency, MIN(retire - fetch, UINT16_MAX));
        assert_int_equal(outcome->dlevel == LEVEL_NONE, program->rows[i].size == 0);
        assert_true(outcome->cause < CAUSE_COUNT);
    }
    uint64_t stacked = 0;
    for (int cause = 0; cause < CAUSE_COUNT; cause++) {
        assert_true(program->stack[cause] <= retire);
        stacked += program->stack[cause];
    }
    assert_int_equal(stacked, retire);
}

static void time_runs_forward_and_the_stack_sums_to_it_on_any_design(void **state) {
    (void)state;
    Random random = {7};
    Program programs[] = {synthetic_program(2, 6000), scrambled_program(&random, 2000)};
    for (int trial = 0; trial < 80; trial++) {
        Design design = extreme_design(&random);
        if (cycle_core_is_tested && trial % 4 > 1)
            vary_further_keys(&random, &design);
        run_program(&programs[trial % 2], &design);
        check_outcomes(&programs[trial % 2]);
    }
    program_free(&programs[0]);
    program_free(&programs[1]);
}

static void warming_counts_what_running_counts(void **state) {
    (void)state;
    Design design = design_default();
    Program program = synthetic_program(3, ROWS);
    Slice slice = {program.rows, NULL, ROWS, 0};
    Error error;
    Core *warmed = tested_core(design);
    Core *run = tested_core(design);
    assert_ok(core_warm(warmed, &slice, &error) && core_run(run, &slice, program.outcomes, &error),
              &error);
    WarmCounters warm = core_counters(warmed), ran = core_counters(run);
    assert_int_equal(warm.microops, ran.microops);
    assert_int_equal(warm.taken_branches, ran.taken_branches);
    assert_near((double)warm.mispredicts / (double)ran.mispredicts, 1, 0.1);
    assert_near((double)warm.load_misses / (double)ran.load_misses, 1, 0.02);
    assert_near((double)warm.l2_misses / (double)ran.l2_misses, 1, 0.02);
    core_free(warmed);
    core_free(run);
    program_free(&program);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(slices_do_not_change_outcomes),
        cmocka_unit_test(time_runs_forward_and_the_stack_sums_to_it_on_any_design),
        cmocka_unit_test(warming_counts_what_running_counts),
    };
    return RUN_ON_BOTH_CORES(tests);
}
