#include "functrace/shares.h"

#include "base/util.h"

#include <stdio.h>

void note_share(const Notes *notes, uint64_t count, uint64_t all, const char *what) {
    double percent = 100.0 * (double)MIN(count, all) / (double)MAX(all, 1);
    if (count)
        note(notes, "%s%.2f%% of the instructions %s", percent < 0.01 ? "under " : "",
             MAX(percent, 0.01), what);
}

void note_untaught(const Notes *notes, Isa isa, uint64_t vectors, uint64_t unknown, uint64_t all) {
    static const char *const owners[ISA_COUNT] = {
        [ISA_AARCH64] = "SVE", [ISA_X86_64] = "AVX", [ISA_RISCV64] = "RISC-V", [ISA_GENERIC] = ""};
    char what[128];
    snprintf(what, sizeof what,
             "are %s's vector instructions, which gem5 never ran for tao: their timing is a guess",
             owners[isa]);
    note_share(notes, vectors, all, what);
    note_share(notes, unknown, all,
               "are unknown to tao, and simulated as plain integer operations");
}
