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

static const char *value_of(const struct arg_str *option) {
    return option->count ? option->sval[0] : NULL;
}

void program_options_read(const ProgramOptions *parsed, RecordOptions *options) {
    options->sysroot = value_of(parsed->sysroot);
    options->cpu = value_of(parsed->cpu);
    options->qemu = value_of(parsed->qemu);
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
