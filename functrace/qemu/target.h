/* The names under which Debian and QEMU know an ISA. */
#pragma once
#include "functrace/isa/isa.h"

typedef struct Target {
    Isa isa;
    unsigned elf_machine;
    const char *title, *emulator;
    const char *sysroot, *libc_package; /* of the cross toolchain */
    const char *cpu;                    /* the default */
} Target;

/* NULL if tao cannot record such programs. */
const Target *target_of_machine(unsigned elf_machine);
