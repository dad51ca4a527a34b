/* Records a Linux program under QEMU: docs/traces.md. */
#pragma once
#include "functrace/format/trace.h"

/* Zero is the default of everything but `command`. */
typedef struct RecordOptions {
    const char *const *command; /* the program and its arguments, then NULL */
    uint64_t skip, count;       /* a count of 0 is all */
    uint64_t thread;            /* in the order in which they were made */
    const char *sysroot, *cpu, *qemu;
    bool output_to_stderr; /* for a caller that needs standard output to itself */
    bool streamed;         /* the rows are read as they come, so markers can bound no region */
    /* Asked about every millisecond, with the instructions run. False stops the program. */
    bool (*keep_going)(void *context, uint64_t executed);
    void *context;
} RecordOptions;

typedef enum Ending { ENDED_BY_EXIT, ENDED_BY_SIGNAL, ENDED_BY_COUNT, ENDED_BY_REQUEST } Ending;

typedef struct RecordResult {
    uint64_t rows;
    Ending ending;
    int status;          /* the exit status, or the signal */
    bool called_exec;    /* the ending is then that of a program that was not recorded */
    char warnings[4096]; /* as the trace stores them */
} RecordResult;

/* However the program ends, writes a trace of what ran. Fails if that is nothing. */
bool record_program(const RecordOptions *options, const char *path, RecordResult *result,
                    Error *error);

/* Says how the program ended, unless a warning does. */
void record_describe(const RecordOptions *options, const RecordResult *result, const Notes *notes);
