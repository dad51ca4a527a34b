/* Finds a program to trace, and says what to do if QEMU could not run it. */
#pragma once
#include "functrace/qemu/elf_needs.h"
#include "functrace/qemu/script.h"
#include "functrace/qemu/target.h"

#define NEEDS_AVX512 "needs AVX-512, which QEMU lacks: build it with -march=x86-64-v3 or less"

typedef struct ElfProgram {
    Path path;
    const Target *target;
    const char *sysroot; /* NULL if it needs none */
    bool has_loader;
    ElfNeeds needs;
    Interpreter interpreter; /* if it has words, `path` is the first, and runs `script` */
    Path script;
} ElfProgram;

/* A name without a slash is looked for on PATH, then here. `sysroot` may be NULL. */
bool elf_program_find(const char *name, const char *sysroot, ElfProgram *program, Error *error);

/* The next file of that name that can be run, in a list like PATH's. Moves `folders` past it. */
bool program_search(const char **folders, const char *name, Path *path);
