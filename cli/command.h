/* What every command shares. Each cli/cmd_NAME.c defines `const Command command_NAME`. */
#pragma once
#include "request/arguments.h"

#include <argtable2.h>
#include <stdint.h>

enum { EXIT_OK = 0, EXIT_FAILED = 1, EXIT_USAGE = 2, KEEP_GOING = -1 };

typedef struct Command Command;
struct Command {
    const char *name, *summary;
    const char *usage;   /* what follows "tao NAME" */
    const char *example; /* a whole command line */
    int rank;            /* its place in `tao --help` */
    int (*run)(const Command *command, int argc, char **argv);
};

/* Parses by an argtable2 table, which ends in arg_end, and adds --help. Returns KEEP_GOING or
 * the exit status. The table is freed when the command returns. Call this before anything else:
 * the man page and the completions are read from the table. */
int command_parse(const Command *command, void **table, int argc, char **argv);

/* What command_parse found, for request/ to read. */
ArgumentList *command_arguments(void);

/* NULL if it is absent. */
static inline const char *option_text(const struct arg_str *option) {
    return option->count ? option->sval[0] : NULL;
}

/* An option such as 100k or 5M. Leaves `count` alone if absent; false after a usage message. */
bool command_count(const Command *command, const struct arg_str *option, uint64_t *count);
bool command_positive_count(const Command *command, const struct arg_str *option, uint64_t *count);

/* An option declared as "a|b|c": the place of the word given, in any case. Otherwise as above. */
bool command_choice(const Command *command, const struct arg_str *option, int *place);

/* --isa, for arguments_isa. */
struct arg_str *isa_option(void);

/* --threads, by default every core; false after a usage message. */
struct arg_str *threads_option(void);
bool command_threads(const Command *command, const struct arg_str *option, int *threads);

/* Each prints one line on standard error and returns the exit status. */
int command_misuse(const Command *command, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
int command_fail(const Error *error);

/* Prints on standard error. */
extern const Notes command_notes;

/* After command_catch_interrupt, the first Ctrl-C or SIGTERM only makes this true. */
void command_catch_interrupt(void);
bool command_interrupted(void);

/* Runs a command, then frees its table. */
int command_run(const Command *command, int argc, char **argv);

/* Hands the command's option table, with --help and ending in arg_end, to `visit`. */
typedef void (*TableVisitor)(const Command *command, void **table);
void command_visit_table(const Command *command, TableVisitor visit);
