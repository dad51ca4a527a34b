/* Gives timing to another simulator: here, an emulator that knows three AArch64 instructions. Its
 * guest follows a ring of pointers, so the cycles a load show the design's memory hierarchy.
 *
 * Usage: emulator [DESIGN] */
#include <stdio.h>
#include <stdlib.h>
#include <tao.h>

enum { CODE = 0x400000, DATA = 0x10000000, LINE_WORDS = 8, LOADS = 100000 };

static const uint32_t guest[] = {
    0xf9400000, /* ldr  x0, [x0]   */
    0xf1000421, /* subs x1, x1, #1 */
    0x54ffffc1, /* b.ne . - 8      */
};

typedef struct Machine {
    uint64_t pc, x[32];
    bool zero;
    const uint64_t *memory; /* from address DATA */
} Machine;

/* Executes one instruction, and returns what tao needs to know of it. */
static TaoInstruction step(Machine *machine) {
    uint32_t encoding = guest[(machine->pc - CODE) / 4];
    TaoInstruction done = {.pc = machine->pc, .encoding = encoding};
    uint64_t *target = &machine->x[encoding & 31], source = machine->x[encoding >> 5 & 31];
    machine->pc += 4;
    if (encoding >> 24 == 0xf9) {
        done.address = source;
        done.size = 8;
        *target = machine->memory[(source - DATA) / 8];
    } else if (encoding >> 24 == 0xf1) {
        *target = source - (encoding >> 10 & 0xfff);
        machine->zero = *target == 0;
    } else if (!machine->zero) {
        int32_t offset = ((int32_t)(encoding >> 5 & 0x7ffff) ^ 0x40000) - 0x40000;
        machine->pc = done.pc + (uint64_t)offset * 4;
    }
    return done;
}

/* Links every line into one ring, in a scattered order. `lines` is a power of two. */
static void link_lines(uint64_t *memory, size_t lines) {
    for (size_t i = 0; i < lines; i++)
        memory[i * LINE_WORDS] = DATA + (i * 1029 + 1) % lines * LINE_WORDS * 8;
}

static bool time_guest(const TaoModel *model, const uint64_t *memory, TaoResult *result,
                       TaoError *error) {
    Machine machine = {.pc = CODE, .x = {DATA, LOADS}, .memory = memory};
    TaoOptions options = {.warmup = 3 * LOADS / 2};
    TaoRun *run = tao_run_start(model, &options, error);
    bool going = run != NULL;
    while (going && machine.pc < CODE + sizeof guest) {
        TaoInstruction done = step(&machine);
        going = tao_run_feed(run, &done, 1, error);
    }
    going = going && tao_run_finish(run, result, error);
    tao_run_free(run);
    return going;
}

int main(int argc, char **argv) {
    static uint64_t memory[(16 << 20) / 8];
    TaoError error;
    TaoResult result;
    TaoModel *model = tao_model_open(argc > 1 ? argv[1] : NULL, NULL, &error);
    bool going = model != NULL;
    if (going)
        fputs(tao_model_warnings(model), stderr);
    for (size_t bytes = 4096; going && bytes <= sizeof memory; bytes *= 8) {
        link_lines(memory, bytes / 8 / LINE_WORDS);
        going = time_guest(model, memory, &result, &error);
        if (going)
            printf("%6zu KiB: %6.1f cycles a load\n", bytes / 1024, 3 * result.total.cpi);
    }
    if (!going)
        fprintf(stderr, "%s\n", error.message);
    tao_model_close(model);
    return going ? EXIT_SUCCESS : EXIT_FAILURE;
}
