/* Finds a program to trace, and says what to do if QEMU could not run it. */
#pragma once
#include "base/paths.h"

typedef struct ElfProgram {
    Path path;
    const char *sysroot; /* NULL if it needs none */
} ElfProgram;

/* A name without a slash is looked for on PATH, then here. `sysroot` may be NULL. */
bool elf_program_find(const char *name, const char *sysroot, ElfProgram *program, Error *error);
