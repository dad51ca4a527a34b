#include "base/number.h"
#include "cli/command.h"
#include "cli/destination.h"
#include "cli/program_options.h"
#include "cli/progress.h"

static bool keep_going(void *context, uint64_t executed) {
    const RecordOptions *options = context;
    /* The program may be using the terminal too, so only a run of known length draws on it. */
    if (options->count)
        progress_show(executed < options->skip ? "skipping" : "recording",
                      (double)executed / ((double)options->skip + (double)options->count), NULL);
    return !command_interrupted();
}

static int record(RecordOptions *options, const char *path) {
    options->keep_going = keep_going;
    options->context = options;
    command_catch_interrupt();
    RecordResult result;
    Error error;
    bool recorded = record_program(options, path, &result, &error);
    progress_clear();
    if (!recorded)
        return command_fail(&error);
    record_describe(options, &result, &command_notes);
    trace_say_warnings(&(TraceEnding){.warnings = result.warnings}, &command_notes);
    note(&command_notes, "wrote %s instructions to %s", format_count(result.rows).text, path);
    return EXIT_OK;
}

static int run(const Command *command, int argc, char **argv) {
    struct arg_str *output = arg_str1("o", "output", "FILE", "the trace to write");
    struct arg_str *skip = arg_str0(NULL, "skip", "N", "instructions to run before recording");
    struct arg_str *count = arg_str0(NULL, "count", "N", "instructions to record, then stop it");
    ProgramOptions program = program_options();
    struct arg_str *stray = arg_strn(NULL, NULL, "PROGRAM", 0, argc + 1,
                                     "a Linux program, after --, and its arguments");
    void *table[] = {output, skip, count, PROGRAM_OPTIONS(program), stray, arg_end(8)};
    RecordOptions options = {.command = program_split(&argc, argv)};
    int status = command_parse(command, table, argc, argv);
    if (status != KEEP_GOING)
        return status;
    if (stray->count || !options.command || !options.command[0])
        return command_misuse(command, "name the program after --, as in -o func.trace -- ./prog");
    if (!command_count(command, skip, &options.skip) ||
        !command_positive_count(command, count, &options.count) ||
        !program_options_take(command, &program, &options))
        return EXIT_USAGE;
    if (destination_is_stdout(output->sval[0]))
        return command_misuse(command,
                              "standard output is the program's: give -o a file or a FIFO");
    Error error;
    if (!destination_spares(output->sval[0], options.command, program_word_count(options.command),
                            &error))
        return command_fail(&error);
    return record(&options, output->sval[0]);
}

const Command command_trace = {
    .name = "trace",
    .summary = "Record an AArch64, x86-64 or RISC-V Linux program under QEMU",
    .usage = "-o OUT.trace [OPTION...] -- PROGRAM [ARG...]",
    .example = "tao trace -o func.trace --skip 10M --count 50M -- ./prog input.txt",
    .rank = 5,
    .run = run,
};
