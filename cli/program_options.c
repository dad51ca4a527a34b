#include "cli/program_options.h"

#include <string.h>

ProgramOptions program_options(void) {
    return (ProgramOptions){
        arg_str0(NULL, "sysroot", "DIR",
                 "where the program's libraries are (default: /usr/aarch64-linux-gnu)"),
        arg_str0(NULL, "cpu", "NAME", "the CPU that QEMU shows the program (default: cortex-a72)"),
        arg_str0(NULL, "qemu", "FILE", "the emulator (default: qemu-aarch64)"),
    };
}

void program_options_read(const ProgramOptions *parsed, RecordOptions *options) {
    options->sysroot = option_text(parsed->sysroot);
    options->cpu = option_text(parsed->cpu);
    options->qemu = option_text(parsed->qemu);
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
