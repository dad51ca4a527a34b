#include "simulate/trust.h"

#include "base/util.h"
#include "uarch/design/keys.h"

#include <string.h>

static const double NOTABLE_PERCENT = 1;

/* The kernel's work is never traced, and at this rate it could take a tenth of the time. */
static const double NOTABLE_SYSCALLS_PER_MILLION = 100;
enum { FEWEST_NOTABLE_SYSCALLS = 64 };

static const char *vector_extension(Isa isa) {
    return isa == ISA_X86_64 ? "AVX" : isa == ISA_RISCV64 ? "RVV" : "SVE";
}

static double rows_of(const InstructionMix *mix) {
    double rows = 0;
    for (int insn_class = 0; insn_class < CLASS_COUNT; insn_class++)
        rows += (double)mix->classes[insn_class];
    return rows;
}

static uint64_t unseen_rows(const InstructionMix *mix, const ModelInfo *model, int opcode) {
    return opcode == OPCODE_UNKNOWN || model->opcode_seen[opcode] ? 0 : mix->opcodes[opcode];
}

double trust_unseen_share(const InstructionMix *mix, const TraceInfo *info,
                          const ModelInfo *model) {
    if (!model || info->lacks & LACKS_ENCODINGS)
        return 0;
    uint64_t unseen = 0;
    for (int opcode = 0; opcode < OPCODE_LIMIT; opcode++)
        unseen += unseen_rows(mix, model, opcode);
    return unseen ? (double)unseen / rows_of(mix) : 0;
}

/* Untaught vectors have a warning of their own. */
static void warn_of_unseen(const InstructionMix *mix, const TraceInfo *info, const ModelInfo *model,
                           double vectors_percent, const Notes *notes) {
    double percent = 100 * trust_unseen_share(mix, info, model);
    if (percent < NOTABLE_PERCENT + (vectors_percent >= NOTABLE_PERCENT ? vectors_percent : 0))
        return;
    int commonest = 0;
    for (int opcode = 0; opcode < OPCODE_LIMIT; opcode++)
        if (unseen_rows(mix, model, opcode) > unseen_rows(mix, model, commonest))
            commonest = opcode;
    note(notes, "%.0f%% of the instructions have opcodes that the model never saw, most often %s",
         percent, isa_opcode_name((uint16_t)commonest));
}

void trust_warn(const InstructionMix *mix, const TraceInfo *info, const ModelInfo *model,
                const Notes *notes) {
    double rows = rows_of(mix);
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
    warn_of_unseen(mix, info, model, vectors, notes);
}

void trust_weigh_unknowns(const InstructionMix *mix, const Design *design, EngineResult *result) {
    /* An x86 divide takes gem5 from about 5 to 40 cycles. */
    const double divide_doubt = 15;
    double misses = colours_spread(mix->code_misses);
    if (misses > 0)
        result->frame_doubt =
            misses * MAX(design_value(design, CACHE_KEY(CACHE_L2, tag_latency)), 0);
    result->value_doubt = divide_doubt * (double)mix->value_timed;
}

/* It gives no figure, so that a sweep says it once for all its designs. */
void trust_warn_of_frames(const EngineResult *result, const Notes *notes) {
    if (result->frame_doubt > result->predicted.cycles / 10)
        note(notes, "conflicts in the L1I hang on physical frames, which a trace lacks; they could "
                    "move the CPI by over 10%%");
}
