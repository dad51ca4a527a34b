/* Tiny programs for the reference core, written row by row. */
#pragma once
#include "functrace/sites.h"
#include "tests/support/support.h"
#include "tests/support/synthetic.h"
#include "uarch/core/core.h"
#include "uarch/core/cycle/cycle_core.h"

#include <stdlib.h>

enum { CODE = 0x400000, DATA = 0x10000000 };

#define ADD(d, n) (0x91000400U | (n) << 5 | (d)) /* plus 1 */
#define MUL(d, n) (0x9b007c00U | (n) << 16 | (n) << 5 | (d))
#define UDIV(d, n) (0x9ac00800U | (n) << 16 | (n) << 5 | (d))
#define LDR(t, n) (0xf9400000U | (n) << 5 | (t))
#define STR(t, n) (0xf9000000U | (n) << 5 | (t))
#define STRB(t, n) (0x39000000U | (n) << 5 | (t))
#define PRFM(n) (0xf9800000U | (n) << 5)
#define CBZ(t, bytes) (0xb4000000U | ((uint32_t)((bytes) / 4) & 0x7ffff) << 5 | (t))
#define JUMP(bytes) (0x14000000U | ((uint32_t)((bytes) / 4) & 0x3ffffff))
#define DMB 0xd5033bbfU

typedef struct Program {
    SiteTable *sites;
    Row *rows;
    Outcome *outcomes;
    size_t count, room;
    uint64_t pc; /* of the next row */
    uint64_t stack[CAUSE_COUNT];
} Program;

static inline Program program_begin(size_t room) {
    Error error;
    Program program = {.sites = sites_create(&error),
                       .rows = allocate(room, sizeof(Row), &error),
                       .outcomes = allocate(room, sizeof(Outcome), &error),
                       .room = room,
                       .pc = CODE};
    assert_ok(program.sites && program.rows && program.outcomes, &error);
    return program;
}

static inline void program_free(Program *program) {
    sites_free(program->sites);
    free(program->rows);
    free(program->outcomes);
}

/* Each returns the row's number. */
static inline size_t emit_access(Program *program, uint32_t insn, uint64_t address, uint32_t size) {
    Error error;
    const Site *site = sites_intern(program->sites, program->pc, insn, &error);
    assert_ok(site, &error);
    assert_true(program->count < program->room);
    Row *row = &program->rows[program->count];
    if (program->count)
        row[-1].taken = row[-1].site->pc + 4 != site->pc;
    *row = (Row){.site = site, .addr = address, .size = size};
    program->pc += 4;
    return program->count++;
}

static inline size_t emit(Program *program, uint32_t insn) {
    return emit_access(program, insn, 0, 0);
}

static inline size_t emit_jump(Program *program, uint64_t target) {
    size_t row = emit(program, JUMP((int64_t)(target - program->pc)));
    program->pc = target;
    return row;
}

static inline Program synthetic_program(uint64_t seed, size_t count) {
    Program program = program_begin(count);
    RawRow *rows = synthetic_rows(seed, count);
    for (size_t i = 0; i < count; i++) {
        program.pc = rows[i].pc;
        emit_access(&program, rows[i].insn, rows[i].addr, rows[i].size);
    }
    free(rows);
    return program;
}

/* Design C with no refresh, which would fall on arbitrary rows. */
static inline Design steady_design(void) {
    Design design = design_default();
    design.core.dram_refresh_cycles = 0;
    return design;
}

static bool cycle_core_is_tested;

/* Runs the tests on the timestamp core, then on the cycle core. */
#define RUN_ON_BOTH_CORES(tests)                                                                   \
    (cmocka_run_group_tests_name("timestamp", tests, NULL, NULL) ||                                \
     (cycle_core_is_tested = true, cmocka_run_group_tests_name("cycle", tests, NULL, NULL)))

static inline Core *tested_core(Design design) {
    Error error;
    if (cycle_core_is_tested)
        design_choose_cycle_core(&design);
    Core *core = core_create(&design, &error);
    assert_ok(core, &error);
    return core;
}

/* Runs it on a new core in slices of `most` rows, each with no more lookahead than is promised. */
static inline void run_in_slices(Program *program, const Design *design, size_t most) {
    Error error;
    Core *core = tested_core(*design);
    size_t ahead = cycle_core_is_tested ? cycle_core_lookahead(design) : core_lookahead(design);
    for (size_t at = 0; at < program->count; at += most) {
        size_t count = MIN(most, program->count - at);
        Slice slice = {program->rows + at, NULL, count, MIN(program->count - at - count, ahead)};
        assert_ok(core_run(core, &slice, program->outcomes + at, &error), &error);
    }
    core_stack(core, program->stack);
    core_free(core);
}

static inline void run_program(Program *program, const Design *design) {
    run_in_slices(program, design, program->count);
}

/* The retire steps of rows `from` and later. */
static inline uint64_t cycles_from(const Program *program, size_t from) {
    uint64_t cycles = 0;
    for (size_t i = from; i < program->count; i++)
        cycles += program->outcomes[i].retire_step;
    return cycles;
}

/* The cycles of one round, once a loop of `rounds` equal rounds is in its second half. */
static inline double round_cycles(Program *program, const Design *design, int rounds) {
    run_program(program, design);
    return 2 * (double)cycles_from(program, program->count / 2) / rounds;
}
