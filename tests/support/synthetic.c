#include "tests/support/synthetic.h"

#include "base/random.h"
#include "tests/support/support.h"

#include <stdlib.h>

enum { MAIN = 0x400000, STREAM = 0x401000, SEARCH = 0x402000 };
enum { STACK = 0x7fff0000, SOURCE = 0x1000000, TARGET = 0x2000000, HEAP = 0x3000000 };

typedef struct Program {
    RawRow *rows;
    size_t count, wanted;
    uint64_t pc, copied;
    Random random;
} Program;

static void touch_memory(Program *program, uint32_t insn, uint64_t addr, uint32_t size) {
    if (program->count < program->wanted)
        program->rows[program->count++] =
            (RawRow){.pc = program->pc, .addr = addr, .insn = insn, .size = size};
    program->pc += 4;
}

static void execute(Program *program, uint32_t insn) {
    touch_memory(program, insn, 0, 0);
}

static void jump(Program *program, uint32_t insn, uint64_t target) {
    execute(program, insn);
    program->pc = target;
}

/* b or bl */
static void go(Program *program, uint32_t opcode, uint64_t target) {
    jump(program, opcode | ((uint32_t)(target - program->pc) >> 2 & 0x3ffffff), target);
}

/* b.ne */
static void branch(Program *program, bool taken, uint64_t target) {
    uint32_t offset = (uint32_t)(target - program->pc) >> 2 & 0x7ffff;
    jump(program, 0x54000001 | offset << 5, taken ? target : program->pc + 4);
}

static void run_stream(Program *program) {
    for (uint64_t left = 200 + random_below(&program->random, 200); left--;) {
        uint64_t offset = program->copied++ * 8 % (96 << 10);
        touch_memory(program, 0xfc408420, SOURCE + offset, 8); /* ldr d0, [x1], #8 */
        execute(program, 0x1e612800);                          /* fadd d0, d0, d1 */
        touch_memory(program, 0xfc008400, TARGET + offset, 8); /* str d0, [x0], #8 */
        execute(program, 0xf1000442);                          /* subs x2, x2, #1 */
        branch(program, left > 0, STREAM);
    }
}

static void run_search(Program *program) {
    touch_memory(program, 0xa9bf7bfd, STACK - 16, 16); /* stp x29, x30, [sp, #-16]! */
    for (uint64_t left = 150 + random_below(&program->random, 150); left--;) {
        uint64_t span = random_below(&program->random, 4) ? 4 << 10 : 1 << 20;
        uint64_t node = HEAP + random_below(&program->random, span / 16) * 16;
        bool skip = random_below(&program->random, 4);
        touch_memory(program, 0xb9400864, node + 8, 4); /* ldr w4, [x3, #8] */
        touch_memory(program, 0xf9400063, node, 8);     /* ldr x3, [x3] */
        execute(program, 0x7200049f);                   /* tst w4, #3 */
        branch(program, skip, program->pc + 16);
        if (!skip) {
            execute(program, 0x9b047ca5);                     /* mul x5, x5, x4 */
            execute(program, 0x9ac708a6);                     /* udiv x6, x5, x7 */
            touch_memory(program, 0xb9000fa6, STACK + 12, 4); /* str w6, [x29, #12] */
        }
        execute(program, 0x8b040108); /* add x8, x8, x4 */
        execute(program, 0xf1000442); /* subs x2, x2, #1 */
        branch(program, left > 0, SEARCH + 4);
    }
    touch_memory(program, 0xa8c17bfd, STACK - 16, 16); /* ldp x29, x30, [sp], #16 */
}

static void call(Program *program, uint64_t function, void (*body)(Program *program)) {
    execute(program, 0xaa1303e2); /* mov x2, x19 */
    uint64_t back = program->pc + 4;
    go(program, 0x94000000, function);
    body(program);
    jump(program, 0xd65f03c0, back); /* ret */
}

RawRow *synthetic_rows(uint64_t seed, size_t count) {
    Program program = {calloc(count + 1, sizeof(RawRow)), 0, count, MAIN, 0, {seed}};
    assert_non_null(program.rows);
    while (program.count < count) {
        call(&program, STREAM, run_stream);
        call(&program, SEARCH, run_search);
        go(&program, 0x14000000, MAIN);
    }
    return program.rows;
}

/* Two direct-mapped caches. */
typedef struct Caches {
    uint64_t l1[256], l2[8192];
} Caches;

static uint8_t touch(Caches *caches, uint64_t address) {
    uint64_t line = address / 64 + 1;
    uint64_t *l1 = &caches->l1[line % COUNT_OF(caches->l1)];
    uint64_t *l2 = &caches->l2[line % COUNT_OF(caches->l2)];
    uint8_t level = *l1 == line ? LEVEL_L1 : *l2 == line ? LEVEL_L2 : LEVEL_MEMORY;
    *l1 = *l2 = line;
    return level;
}

Label *synthetic_labels(const RawRow *rows, size_t count) {
    static const uint64_t delay[LEVEL_COUNT] = {0, 0, 12, 60};
    Label *labels = calloc(count + 1, sizeof *labels);
    Caches *caches = calloc(2, sizeof *caches);
    assert_non_null(labels);
    assert_non_null(caches);
    Label label = {0};
    for (size_t i = 0; i < count; i++) {
        const RawRow *row = &rows[i];
        bool falls_through = i + 1 < count && row[1].pc == row->pc + 4;
        label.ilevel = touch(&caches[0], row->pc);
        label.fetch += i ? (i % 2 == 0) + delay[label.ilevel] + 12U * label.mispredict : 0;
        if (i >= 32)
            label.fetch = MAX(label.fetch, labels[i - 32].retire);
        /* Hashed, or the two arrays would always conflict. */
        label.dlevel = row->size ? touch(&caches[1], row->addr + (row->addr >> 24) * 4096) : 0;
        label.retire = MAX(label.retire, label.fetch + 7 + delay[label.dlevel]);
        label.mispredict = row->insn >> 24 == 0x54 && falls_through;
        label.tlb_miss = label.dlevel == LEVEL_MEMORY && row->addr % 4096 < 64;
        labels[i] = label;
    }
    free(caches);
    return labels;
}

static const char *write_trace(const char *name, const TraceInfo *info, const RawRow *rows,
                               const Label *labels) {
    const char *path = scratch_path(name);
    Error error;
    TraceWriter *writer = trace_create(path, info, &error);
    assert_ok(writer, &error);
    assert_ok(trace_write(writer, rows, labels, info->rows, &error), &error);
    assert_ok(trace_finish(writer, info->symbols, info->symbol_count, &error), &error);
    return path;
}

const char *synthetic_trace(const char *name, uint64_t seed, size_t count, unsigned labels,
                            const char *design) {
    static const Symbol symbols[] = {{MAIN, 20, "main", "synthetic"},
                                     {STREAM, 24, "stream", "synthetic"},
                                     {SEARCH, 52, "search", "synthetic"}};
    TraceInfo info = {.rows = count,
                      .labels = labels,
                      .source = "synthetic",
                      .teacher = labels ? "a synthetic rule" : NULL,
                      .design = design,
                      .symbols = symbols,
                      .symbol_count = COUNT_OF(symbols)};
    RawRow *rows = synthetic_rows(seed, count);
    Label *row_labels = labels ? synthetic_labels(rows, count) : NULL;
    const char *path = write_trace(name, &info, rows, row_labels);
    free(rows);
    free(row_labels);
    return path;
}

const char *trace_of_rows(const char *name, const RawRow *rows, size_t count) {
    return write_trace(name, &(TraceInfo){.rows = count, .source = "a test"}, rows, NULL);
}
