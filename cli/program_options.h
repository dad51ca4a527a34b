/* What the commands that run a program share: `-- PROGRAM ARG...`, and how QEMU runs it. */
#pragma once
#include "cli/command.h"
#include "functrace/qemu/recorder.h"

typedef struct ProgramOptions {
    struct arg_str *sysroot, *cpu, *qemu, *thread;
} ProgramOptions;

/* Its entries of an argtable2 table. */
#define PROGRAM_OPTIONS(options) (options).sysroot, (options).cpu, (options).qemu, (options).thread

ProgramOptions program_options(void);

/* Set `options->command` first: with none, these options are a misuse. False after saying so. */
bool program_options_take(const Command *command, const ProgramOptions *parsed,
                          RecordOptions *options);

/* Call before parsing. Returns what follows the first "--", which may be nothing, and takes it out
 * of `argc`. NULL if there is no "--". */
const char *const *program_split(int *argc, char **argv);
size_t program_word_count(const char *const *program);
