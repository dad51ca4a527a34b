/* Finds a QEMU that loads tao's plugin, by trying each. */
#pragma once
#include "functrace/qemu/elf_program.h"

typedef struct Emulator {
    Path path;
    Path plugin; /* the start of the value of -plugin */
    char version[16];
} Emulator;

/* If `name` is not NULL, tries only that. */
bool emulator_find(const char *name, const ElfProgram *program, Emulator *emulator, Error *error);

/* The bytes that `dc zva` clears on one of its AArch64 CPUs. */
bool emulator_zeroed_block(const Emulator *emulator, const char *cpu, uint32_t *bytes,
                           Error *error);
