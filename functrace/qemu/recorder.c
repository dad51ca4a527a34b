#include "functrace/qemu/recorder.h"

#include "base/number.h"
#include "functrace/qemu/elf_symbols.h"
#include "functrace/qemu/qemu_events.h"
#include "functrace/qemu/qemu_process.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

typedef struct Phrase {
    char text[128];
} Phrase;

static Phrase ending_phrase(const RecordResult *result) {
    Phrase phrase;
    char *text = phrase.text;
    if (result->ending == ENDED_BY_EXIT)
        snprintf(text, sizeof phrase, "exited with status %d", result->status);
    else if (result->ending == ENDED_BY_SIGNAL)
        snprintf(text, sizeof phrase, "was killed by signal %d (%s)", result->status,
                 strsignal(result->status));
    else if (result->ending == ENDED_BY_EXEC)
        snprintf(text, sizeof phrase,
                 "called exec; what followed was not traced, and exited with status %d",
                 result->status);
    else
        snprintf(text, sizeof phrase, "was %s",
                 result->ending == ENDED_BY_COUNT ? "stopped on reaching the count"
                                                  : "interrupted");
    return phrase;
}

static TraceWriter *create_writer(const RecordOptions *options, const Qemu *qemu, const char *path,
                                  Error *error) {
    char source[512];
    snprintf(source, sizeof source, "%.255s under QEMU %d.%d (%.64s), after %s instructions",
             basename(options->command[0]), qemu->major, qemu->minor, qemu->cpu,
             format_count(options->skip).text);
    return trace_create(path, &(TraceInfo){.source = source}, error);
}

static bool wanted(const RecordOptions *options, const EventReader *events) {
    uint64_t executed = events->ring->skipped + events->dropped + events->written;
    return !options->keep_going || options->keep_going(options->context, executed);
}

static void note_own_ending(const Qemu *qemu, RecordResult *result) {
    bool signalled = WIFSIGNALED(qemu->status);
    result->status = signalled ? WTERMSIG(qemu->status) : WEXITSTATUS(qemu->status);
    result->ending = signalled            ? ENDED_BY_SIGNAL
                     : qemu->ring->exited ? ENDED_BY_EXIT
                                          : ENDED_BY_EXEC;
}

/* Lets the program run, and writes its rows until it ends or must. */
static bool follow(const RecordOptions *options, Qemu *qemu, EventReader *events,
                   RecordResult *result, Error *error) {
    bool bounded = events->count < UINT64_MAX - options->skip;
    qemu->ring->limit = bounded ? options->skip + events->count : UINT64_MAX;
    bool any = false;
    while (qemu_running(qemu) && events->written < events->count && wanted(options, events)) {
        if (!events_read(events, &any, error))
            return false;
        if (!any)
            ring_pause();
    }
    if (qemu_running(qemu))
        result->ending = events->written == events->count ? ENDED_BY_COUNT : ENDED_BY_REQUEST;
    else
        note_own_ending(qemu, result);
    qemu_kill(qemu);
    bool ok = events_read_last(events, error);
    result->rows = events->written;
    result->made_threads = qemu->ring->made_threads;
    result->forked = qemu->ring->forked;
    result->lost_addresses = qemu->ring->lost_addresses;
    return ok;
}

static bool explain_no_rows(const RecordOptions *options, const Qemu *qemu,
                            const EventReader *events, const RecordResult *result, Error *error) {
    uint64_t executed = qemu->ring->skipped + events->dropped;
    if (result->ending != ENDED_BY_REQUEST && !qemu->ring->attached)
        return FAIL(error,
                    "%s: version %d.%d did not load tao's plugin: it needs a QEMU that is "
                    "dynamically linked and has plugins enabled; give one with --qemu",
                    qemu->name, qemu->major, qemu->minor);
    if (result->ending != ENDED_BY_REQUEST && !executed)
        return FAIL(error, "%s: QEMU could not start it on the CPU %s", options->command[0],
                    qemu->cpu);
    return FAIL(error, "%s: %s after %s instructions, with %s to skip, so nothing was recorded",
                options->command[0], ending_phrase(result).text, format_count(executed).text,
                format_count(options->skip).text);
}

/* Frees the writer, whether or not it succeeds. */
static bool finish_with_symbols(const EventReader *events, Error *error) {
    Buffer symbols = {0};
    bool ok =
        elf_symbols_collect(events->mappings.data, events->mappings.size / sizeof(Mapping),
                            events->code.data, events->code.size / sizeof(RawRow), &symbols, error);
    if (ok)
        ok = trace_finish(events->writer, symbols.data, symbols.size / sizeof(Symbol), error);
    else
        trace_abandon(events->writer);
    elf_symbols_release(&symbols);
    return ok;
}

static bool record_started(const RecordOptions *options, Qemu *qemu, const char *path,
                           RecordResult *result, Error *error) {
    EventReader *events = allocate(1, sizeof *events, error);
    if (!events)
        return false;
    events->ring = qemu->ring;
    events->count = options->count ? options->count : UINT64_MAX;
    events->writer = create_writer(options, qemu, path, error);
    bool ok = events->writer && follow(options, qemu, events, result, error) &&
              (result->rows || explain_no_rows(options, qemu, events, result, error));
    if (ok)
        ok = finish_with_symbols(events, error);
    else
        trace_abandon(events->writer);
    events_release(events);
    free(events);
    return ok;
}

bool record_program(const RecordOptions *options, const char *path, RecordResult *result,
                    Error *error) {
    *result = (RecordResult){0};
    Qemu qemu;
    bool ok =
        qemu_start(options, &qemu, error) && record_started(options, &qemu, path, result, error);
    qemu_release(&qemu);
    return ok;
}

void record_describe(const RecordOptions *options, const RecordResult *result, const Notes *notes) {
    enum { LOADER_FAILED = 127 };
    const char *name = options->command[0];
    note(notes, "%s %s", name, ending_phrase(result).text);
    if (result->rows < options->count)
        note(notes, "warning: it ended after %s of the %s instructions asked for",
             format_count(result->rows).text, format_count(options->count).text);
    if (result->ending == ENDED_BY_SIGNAL && result->status == SIGILL && !options->cpu)
        note(notes, "if it needs more than Armv8.0, such as LSE atomics or SVE, give --cpu max");
    if (result->ending == ENDED_BY_EXIT && result->status == LOADER_FAILED)
        note(notes, "if a library was missing, give a --sysroot that has it");
    if (result->made_threads)
        note(notes, "warning: it made threads, and only the first was recorded");
    if (result->forked)
        note(notes, "warning: it forked, and only the parent was recorded");
    if (result->lost_addresses)
        note(notes, "warning: prfm and dc zva have no addresses, since this QEMU shows no "
                    "registers; QEMU 9.0 does");
}
