#include "cli/command.h"

#include "base/nearest.h"
#include "cli/help.h"
#include "cli/progress.h"

#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_OPTIONS = 64 };

/* The running command's table, with --help added. It outlives the command's own array. */
static void *options[MAX_OPTIONS];
static size_t option_count;
static ArgumentList parsed; /* the values that they were given */
static TableVisitor visitor;
static atomic_bool interrupted;

static void say(void *context, const char *line) {
    (void)context;
    progress_clear();
    fprintf(stderr, "tao: %s\n", line);
}

const Notes command_notes = {.say = say};

int command_fail(const Error *error) {
    say(NULL, error->message);
    return EXIT_FAILED;
}

int command_misuse(const Command *command, const char *format, ...) {
    Error cause;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause.message, sizeof cause.message, format, arguments);
    va_end(arguments);
    error_set(&cause, "%.600s (see 'tao %s --help')", cause.message, command->name);
    progress_clear();
    fprintf(stderr, "tao %s: %s\n", command->name, cause.message);
    return EXIT_USAGE;
}

static int unknown_option(const Command *command, const char *typed) {
    char word[80];
    const char *name = typed + strspn(typed, "-");
    snprintf(word, sizeof word, "%.*s", (int)strcspn(name, "="), name);
    Nearest nearest = {.word = word};
    for (size_t i = 0; i < option_count; i++) {
        const struct arg_hdr *option = options[i];
        if (option->longopts)
            nearest_offer(&nearest, option->longopts);
    }
    if (nearest.best)
        return command_misuse(command, "unknown option '%s'; did you mean --%s?", typed,
                              nearest.best);
    return command_misuse(command, "unknown option '%s'", typed);
}

/* An error that argtable2 lays on no option of the table. */
static int stray_argument(const Command *command, int code, const char *argument) {
    switch (code) {
    case ARG_ELONGOPT:
        return unknown_option(command, argument);
    case ARG_EMISSARG:
        return command_misuse(command, "%s needs a value", argument);
    case ARG_ENOMATCH:
        return command_misuse(command, "unexpected argument '%s'", argument);
    case ARG_ELIMIT:
    case ARG_EMALLOC:
        return command_misuse(command, "too many wrong arguments");
    default:
        return command_misuse(command, "unknown option '-%c'", code);
    }
}

static int first_error(const Command *command, const struct arg_end *end) {
    /* argtable2 misaligns these two arrays when they have an odd length. */
    const struct arg_hdr *option;
    const char *value;
    memcpy(&option, (const char *)end->parent, sizeof(void *));
    memcpy(&value, (const char *)end->argval, sizeof value);
    if (option == &end->hdr)
        return stray_argument(command, end->error[0], value);
    /* Every type of option in argtable2 numbers its first two errors alike. */
    enum { TOO_FEW = 1, TOO_MANY };
    OptionText name = help_option_text(option);
    if (end->error[0] == TOO_FEW)
        return command_misuse(command, "missing %s", name.text);
    if (end->error[0] == TOO_MANY && !option->shortopts && !option->longopts)
        return stray_argument(command, ARG_ENOMATCH, value);
    if (end->error[0] == TOO_MANY)
        return command_misuse(command, "%s is given too often", name.text);
    return command_misuse(command, "%s: '%s' is not a valid value", name.text, value);
}

/* An option that has no name is called "trace" if it is one. */
static const char *name_of(const struct arg_hdr *header) {
    return header->longopts ? header->longopts : strcmp(header->datatype, "TRACE") ? "" : "trace";
}

/* Every option that takes a value is an arg_str, and each value comes from a word of its own. */
static int list_arguments(int words) {
    Error error;
    parsed.items = allocate((size_t)words, sizeof(Argument), &error);
    if (!parsed.items)
        return command_fail(&error);
    for (size_t i = 0; !help_table_ends(options[i]); i++) {
        const struct arg_str *option = options[i];
        for (int j = 0; (option->hdr.flag & ARG_HASVALUE) && j < option->count; j++)
            parsed.items[parsed.count++] =
                (Argument){.name = name_of(&option->hdr), .value = option->sval[j]};
    }
    return KEEP_GOING;
}

int command_parse(const Command *command, void **table, int argc, char **argv) {
    if (arg_nullcheck(table) != 0)
        return command_fail(&(Error){"out of memory"});
    for (option_count = 0; !help_table_ends(table[option_count]); option_count++) {
        if (option_count + 2 >= MAX_OPTIONS)
            abort();
        options[option_count] = table[option_count];
    }
    struct arg_end *end = table[option_count];
    struct arg_lit *help = arg_lit0("h", "help", "show this help");
    options[option_count++] = help;
    options[option_count++] = end;
    if (!help)
        return command_fail(&(Error){"out of memory"});
    if (visitor) {
        visitor(command, options);
        return EXIT_OK;
    }
    for (int i = 1; i < argc; i++)
        if (!*argv[i])
            return command_misuse(command, "the argument after '%s' is empty", argv[i - 1]);
    int errors = arg_parse(argc, argv, options);
    if (help->count) {
        help_print(command, options);
        return EXIT_OK;
    }
    return errors ? first_error(command, end) : list_arguments(argc);
}

int command_run(const Command *command, int argc, char **argv) {
    int status = command->run(command, argc, argv);
    progress_clear();
    arg_freetable(options, option_count);
    option_count = 0;
    free(parsed.items);
    parsed = (ArgumentList){0};
    return status;
}

void command_visit_table(const Command *command, TableVisitor visit) {
    char name[] = "tao";
    visitor = visit;
    command_run(command, 1, (char *[]){name, NULL});
    visitor = NULL;
}

ArgumentList *command_arguments(void) {
    return &parsed;
}

static bool accepted(const Command *command, bool ok, const Error *error) {
    if (!ok)
        command_misuse(command, "%s", error->message);
    return ok;
}

bool command_count(const Command *command, const struct arg_str *option, uint64_t *count) {
    Error error;
    return accepted(command, arguments_count(&parsed, option->hdr.longopts, count, &error), &error);
}

bool command_positive_count(const Command *command, const struct arg_str *option, uint64_t *count) {
    Error error;
    return accepted(command, arguments_positive_count(&parsed, option->hdr.longopts, count, &error),
                    &error);
}

bool command_choice(const Command *command, const struct arg_str *option, int *place) {
    Error error;
    return accepted(
        command,
        arguments_choice(&parsed, option->hdr.longopts, option->hdr.datatype, place, &error),
        &error);
}

struct arg_str *isa_option(void) {
    return arg_str0(NULL, "isa", ISA_WORDS, "where the file cannot say (default: aarch64)");
}

struct arg_str *threads_option(void) {
    return arg_str0(NULL, "threads", "N", "threads to use (default: every core)");
}

bool command_threads(const Command *command, const struct arg_str *option, int *threads) {
    Error error;
    return accepted(command, arguments_threads(&parsed, option->hdr.longopts, threads, &error),
                    &error);
}

static void on_interrupt(int number) {
    if (atomic_exchange(&interrupted, true)) {
        signal(number, SIG_DFL);
        raise(number);
    }
}

void command_catch_interrupt(void) {
    struct sigaction action = {.sa_handler = on_interrupt, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}

bool command_interrupted(void) {
    return atomic_load(&interrupted);
}
