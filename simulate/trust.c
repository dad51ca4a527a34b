#include "simulate/trust.h"

#include <string.h>

static const double NOTABLE_PERCENT = 1;

/* The kernel's work is never traced, and at this rate it could take a tenth of the time. */
static const double NOTABLE_SYSCALLS_PER_MILLION = 100;
enum { FEWEST_NOTABLE_SYSCALLS = 64 };

static const char *vector_extension(Isa isa) {
    return isa == ISA_X86_64 ? "AVX" : isa == ISA_RISCV64 ? "RVV" : "SVE";
}

static void warn_of_unseen(const InstructionMix *mix, const ModelInfo *model, double rows,
                           const Notes *notes) {
    uint64_t unseen = 0;
    int commonest = OPCODE_UNKNOWN;
    for (int opcode = 0; opcode < OPCODE_LIMIT; opcode++) {
        if (opcode == OPCODE_UNKNOWN || model->opcode_seen[opcode])
            continue;
        unseen += mix->opcodes[opcode];
        if (commonest == OPCODE_UNKNOWN || mix->opcodes[opcode] > mix->opcodes[commonest])
            commonest = opcode;
    }
    double percent = 100 * (double)unseen / rows;
    if (percent >= NOTABLE_PERCENT)
        note(notes,
             "%.0f%% of the instructions have opcodes that the model never saw, most often %s",
             percent, isa_opcode_name((uint16_t)commonest));
}

void trust_warn(const InstructionMix *mix, const TraceInfo *info, const ModelInfo *model,
                const Notes *notes) {
    double rows = 0;
    for (int insn_class = 0; insn_class < CLASS_COUNT; insn_class++)
        rows += (double)mix->classes[insn_class];
    if (rows == 0)
        return;

    double unknown = 100 * (double)mix->classes[CLASS_UNKNOWN] / rows;
    if (unknown >= NOTABLE_PERCENT)
        note(notes, "%.0f%% of the instructions have unknown encodings; their timing is a guess",
             unknown);
    double vectors = 100 * (double)mix->untaught_vectors / rows;
    const char *said = info->ending.warnings;
    if (vectors >= NOTABLE_PERCENT && !(said && strstr(said, "vector instructions")))
        note(notes, "%.0f%% of the instructions are %s, which tao does not model; build without it",
             vectors, vector_extension(info->isa));
    double unplaced = 100 * (double)mix->without_address / rows;
    if (unplaced >= NOTABLE_PERCENT && !(said && strstr(said, "address")))
        note(notes,
             "%.0f%% of the instructions access memory at no known address, and count as hits",
             unplaced);
    double syscalls = 1e6 * (double)mix->classes[CLASS_SYSCALL] / rows;
    if (syscalls >= NOTABLE_SYSCALLS_PER_MILLION &&
        mix->classes[CLASS_SYSCALL] >= FEWEST_NOTABLE_SYSCALLS)
        note(notes,
             "about %.0f system calls per million instructions; the kernel's time is not "
             "simulated",
             syscalls);
    if (model && !(info->lacks & LACKS_ENCODINGS))
        warn_of_unseen(mix, model, rows, notes);
}
