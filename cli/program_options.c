#include "cli/program_options.h"

#include <string.h>

ProgramOptions program_options(void) {
    return (ProgramOptions){
        arg_str0(NULL, "sysroot", "DIR",
                 "where the program's libraries are, if not this machine's"),
        arg_str0(NULL, "cpu", "NAME", "the CPU that QEMU shows the program (default: like gem5's)"),
        arg_str0(NULL, "qemu", "FILE", "the emulator (default: qemu-aarch64, -x86_64 or -riscv64)"),
        arg_str0(NULL, "thread", "N", "the thread to record; 0, the default, is the first"),
    };
}

bool program_options_take(const Command *command, const ProgramOptions *parsed,
                          RecordOptions *options) {
    if (!options->command && (parsed->sysroot->count || parsed->cpu->count || parsed->qemu->count ||
                              parsed->thread->count)) {
        command_misuse(command, "--sysroot, --cpu, --qemu and --thread are for a program after --");
        return false;
    }
    options->sysroot = option_text(parsed->sysroot);
    options->cpu = option_text(parsed->cpu);
    options->qemu = option_text(parsed->qemu);
    return command_count(command, parsed->thread, &options->thread);
}

const char *const *program_split(int *argc, char **argv) {
    for (int i = 1; i < *argc; i++) {
        if (strcmp(argv[i], "--") == 0) {
            *argc = i;
            return (const char *const *)argv + i + 1;
        }
    }
    return NULL;
}

size_t program_word_count(const char *const *program) {
    size_t count = 0;
    while (program[count])
        count++;
    return count;
}
