#include "functrace/qemu/recorder.h"

#include "base/number.h"
#include "functrace/qemu/elf_symbols.h"
#include "functrace/qemu/record_warnings.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>

static TraceWriter *create_writer(const RecordOptions *options, const Qemu *qemu, const char *path,
                                  Error *error) {
    char source[512], thread[48] = "";
    if (options->thread)
        snprintf(thread, sizeof thread, "thread %s of ", format_count(options->thread).text);
    snprintf(source, sizeof source, "%s%.255s under QEMU %s (%.64s), after %s instructions", thread,
             basename(options->command[0]), qemu->emulator.version,
             qemu->ring->settings.shows_teacher_cpuid ? "gem5's CPUID" : qemu->cpu,
             format_count(options->skip).text);
    TraceInfo info = {.source = source, .isa = qemu->program.target->isa};
    TraceWriter *writer = trace_create(path, &info, error);
    if (writer && options->streamed)
        trace_hurry(writer);
    return writer;
}

static bool wanted(const RecordOptions *options, const EventReader *events) {
    uint64_t executed = events->ring->skipped + events->dropped + events->written;
    return !options->keep_going || options->keep_going(options->context, executed);
}

static void note_own_ending(const Qemu *qemu, RecordResult *result) {
    bool signalled = WIFSIGNALED(qemu->status);
    result->status = signalled ? WTERMSIG(qemu->status) : WEXITSTATUS(qemu->status);
    result->ending = signalled ? ENDED_BY_SIGNAL : ENDED_BY_EXIT;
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
    result->called_exec = qemu->ring->findings.in_exec;
    return ok;
}

static bool explain_no_rows(const RecordOptions *options, const Qemu *qemu,
                            const EventReader *events, const RecordResult *result, Error *error) {
    const char *name = options->command[0];
    uint64_t executed = qemu->ring->skipped + events->dropped;
    unsigned threads = qemu->ring->findings.threads;
    if (result->ending != ENDED_BY_REQUEST && !threads)
        return FAIL(error, "%s: QEMU could not start it on the CPU %s", name, qemu->cpu);
    if (threads && options->thread >= threads)
        return FAIL(error, "%s: %s without a thread %s: its last was --thread %u", name,
                    record_ending_phrase(result).text, format_count(options->thread).text,
                    threads - 1);
    if (events->region.begun && !options->skip)
        return FAIL(error, "%s: its markers enclose no instruction of thread %s", name,
                    format_count(options->thread).text);
    return FAIL(error, "%s: %s after %s instructions, with %s to skip, so nothing was recorded",
                name, record_ending_phrase(result).text, format_count(executed).text,
                format_count(options->skip).text);
}

/* What ran before the program's first AVX-512 is of no use to anyone. */
static bool check_result(const RecordOptions *options, const Qemu *qemu, const EventReader *events,
                         const RecordResult *result, Error *error) {
    const IsaTable *table = isa_table(events->code.isa);
    const Encoding *illegal = record_illegal_instruction(qemu, result);
    if (illegal && table->decode(illegal).traits & INSN_AVX512)
        return FAIL(error, "%s: it ran `%s`, so it " NEEDS_AVX512, options->command[0],
                    table->disassemble(0, illegal).text);
    const Region *region = &events->region;
    return (result->rows && (!region->begun || region->end > region->first)) ||
           explain_no_rows(options, qemu, events, result, error);
}

static bool store_ending(const EventReader *events, const RecordResult *result, Error *error) {
    TraceEnding ending = {
        .warnings = result->warnings,
        .exited = result->ending == ENDED_BY_EXIT || result->ending == ENDED_BY_SIGNAL,
        .exit_status = result->ending == ENDED_BY_EXIT ? result->status : 0,
        .exit_signal = result->ending == ENDED_BY_SIGNAL ? result->status : 0,
        .region_first = events->region.first,
        .region_end = events->region.end,
    };
    return trace_set_ending(events->writer, &ending, error);
}

/* Frees the writer, whether or not it succeeds. */
static bool finish_with_symbols(const EventReader *events, Error *error) {
    const Buffer *code = &events->code.rows;
    Buffer symbols = {0};
    bool ok = elf_symbols_collect(events->mappings.data, events->mappings.size / sizeof(Mapping),
                                  code->data, code->size / sizeof(Row), &symbols, error);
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
    events->heeds_markers = !options->skip && !options->count && !options->streamed;
    events->code = (Code){.sites = sites_create(error), .isa = qemu->program.target->isa};
    if (events->code.sites)
        events->writer = create_writer(options, qemu, path, error);
    bool ok = events->writer && follow(options, qemu, events, result, error) &&
              check_result(options, qemu, events, result, error);
    if (ok)
        record_warn(options, qemu, events, result);
    ok = ok && store_ending(events, result, error);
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
    bool succeeded = result->ending == ENDED_BY_EXIT && !result->status && !result->called_exec;
    if (succeeded || result->ending == ENDED_BY_COUNT)
        note(notes, "%s %s", options->command[0], record_ending_phrase(result).text);
}
