/* Picks the command, and makes sure that what it printed arrived. */
#include "base/cpu.h"
#include "base/nearest.h"
#include "base/output.h"
#include "cli/manual.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#define COMMAND(name) extern const Command command_##name;
#include "commands.inc"
#undef COMMAND

/* Ends in NULL. */
static const Command *commands[] = {
#define COMMAND(name) &command_##name,
#include "commands.inc"
#undef COMMAND
    NULL};

static void sort_commands(void) {
    for (const Command **first = commands; *first; first++)
        for (const Command **other = first + 1; *other; other++)
            if ((*other)->rank < (*first)->rank) {
                const Command *earlier = *other;
                *other = *first;
                *first = earlier;
            }
}

static void print_overview(FILE *file) {
    fputs("Usage: tao COMMAND [OPTION...]\n\n"
          "Predicts how a program performs on a CPU design, from a trace of its instructions.\n\n",
          file);
    for (const Command **command = commands; *command; command++)
        fprintf(file, "  %-11s%s\n", (*command)->name, (*command)->summary);
    fputs("\nExample:\n"
          "  tao trace -o func.trace -- ./program\n"
          "  tao simulate func.trace\n\n"
          "'tao COMMAND --help' describes a command, and 'tao --version' gives the version.\n",
          file);
}

static int run_named(int argc, char **argv) {
    Nearest nearest = {.word = argv[0]};
    for (const Command **command = commands; *command; command++) {
        if (strcmp(argv[0], (*command)->name) == 0)
            return command_run(*command, argc, argv);
        nearest_offer(&nearest, (*command)->name);
    }
    nearest_offer(&nearest, "--version");
    nearest_offer(&nearest, "--help");
    if (nearest.best)
        note(&command_notes, "unknown command '%.60s'; did you mean '%s'?", argv[0], nearest.best);
    else
        note(&command_notes, "unknown command '%.60s' (see 'tao --help')", argv[0]);
    return EXIT_USAGE;
}

static bool is_help(const char *word) {
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0 || strcmp(word, "help") == 0;
}

static int dispatch(int argc, char **argv) {
    char help[] = "--help";
    if (argc < 1) {
        print_overview(stderr);
        return EXIT_USAGE;
    }
    if (is_help(argv[0]) && argc > 1 && !is_help(argv[1]))
        return run_named(2, (char *[]){argv[1], help, NULL});
    if (is_help(argv[0]))
        print_overview(stdout);
    else if (strcmp(argv[0], "--version") == 0)
        puts("tao " TAO_VERSION);
    else if (strcmp(argv[0], "--man-page") == 0)
        manual_print_page(commands);
    else if (strcmp(argv[0], "--bash-completion") == 0)
        manual_print_completion(commands);
    else
        return run_named(argc, argv);
    return EXIT_OK;
}

static void check_environment(void) {
    const char *cap = getenv("TAO_KERNELS");
    if (cap && *cap && cpu_level_named(cap) == CPU_LEVELS)
        note(&command_notes,
             "TAO_KERNELS=%.40s is ignored: use plain, neon, avx2-fp32, avx2, avx-vnni, avx512, "
             "avx512-bf16 or avx512-vnni",
             cap);
}

static void do_nothing(int number) {
    (void)number;
}

int main(int argc, char **argv) {
    /* Past a file size limit, a write should fail with a message. A handler, unlike SIG_IGN, is
     * not passed on to a traced program. SIGPIPE keeps its default: `tao ... | head` is quiet. */
    sigaction(SIGXFSZ, &(struct sigaction){.sa_handler = do_nothing}, NULL);
    check_environment();
    sort_commands();
    int status = dispatch(argc - 1, argv + 1);
    if (output_flush(stdout) || status != EXIT_OK)
        return status;
    if (errno != EPIPE)
        note(&command_notes, "standard output: cannot write: %s", strerror(errno));
    return EXIT_FAILED;
}
