/* An instruction is a Decoded line, then an Exec line for itself and for each micro-op. */
#include "functrace/gem5/gem5_atomic.h"

#include "functrace/gem5/gem5_symbols.h"
#include "functrace/isa/aarch64/access_size.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#define HOW_TO_LOG "log an atomic CPU with --debug-flags=Exec,Decode"

enum { AARCH64_BIT = 34 }; /* of gem5's ExtMachInst */

typedef struct AtomicLog {
    RowSource source;
    const Notes *notes;
    LogSymbols symbols;
    char cpu[256]; /* the first to run an instruction */
    bool other_cpu_noted;

    bool is_decoded; /* `encoding` waits for its Exec line */
    uint64_t encoding;
    bool is_open; /* `row` may get more micro-ops */
    RawRow row;
    uint64_t first_pc, first_line; /* of an Exec line that came before any Decoded line */
} AtomicLog;

static bool refuse(const AtomicLog *log, uint64_t line, const char *cause, Error *error) {
    return FAIL(error, "%s: line %" PRIu64 ": %s", stream_name(log->source.stream), line, cause);
}

static bool is_ours(AtomicLog *log, const char *cpu) {
    if (!*log->cpu)
        snprintf(log->cpu, sizeof log->cpu, "%s", cpu);
    if (!strcmp(cpu, log->cpu))
        return true;
    if (!log->other_cpu_noted)
        note(log->notes, "%s: several CPUs ran; only %s is read", stream_name(log->source.stream),
             log->cpu);
    log->other_cpu_noted = true;
    return false;
}

static bool take_decoded(AtomicLog *log, const LogLine *line, uint64_t number, Error *error) {
    const char *object = line->object;
    if (*log->cpu && strchr(object, '.') && !(scan_text(&object, log->cpu) && *object == '.'))
        return true;
    const char *at = line->message;
    log->is_decoded = true;
    return (scan_past(&at, "instruction: ") && scan_hexadecimal(&at, &log->encoding) &&
            log->encoding >> AARCH64_BIT & 1) ||
           refuse(log, number, "not an AArch64 instruction, and tao knows no others", error);
}

/* An access that faults on its page's first touch is decoded and run again. */
static bool runs_again(const AtomicLog *log, uint64_t pc) {
    return log->is_open && pc == log->row.pc && !class_is_branch(decode(log->row.insn).insn_class);
}

/* Puts the instruction before this one in `row` once it is complete, and then sets `done`. */
static bool take_exec(AtomicLog *log, const ExecLine *exec, uint64_t number, RawRow *row,
                      bool *done, Error *error) {
    if (log->is_decoded && !runs_again(log, exec->pc)) {
        *row = log->row;
        *done = log->is_open;
        log->row = (RawRow){.pc = exec->pc, .insn = (uint32_t)log->encoding};
        log->is_open = true;
        if (!log_symbols_add(&log->symbols, exec, error))
            return false;
    }
    log->is_decoded = false;
    if (!log->is_open && !log->first_line) { /* the log may start within an instruction */
        log->first_pc = exec->pc;
        log->first_line = number;
    }
    if (exec->pc != (log->is_open ? log->row.pc : log->first_pc))
        return refuse(log, number, "an instruction has no Decoded line before it; " HOW_TO_LOG,
                      error);
    if (exec->has_addr && (!log->row.size || exec->addr < log->row.addr)) {
        log->row.addr = exec->addr;
        log->row.size = access_size(log->row.insn);
    }
    return true;
}

static bool finish(AtomicLog *log, const Line *last, RawRow *row, bool *more, Error *error) {
    TraceInfo *info = &log->source.info;
    if (!info->rows && !log->is_open)
        return FAIL(error, "%s: %s", stream_name(log->source.stream),
                    last->number ? "no instructions in it; " HOW_TO_LOG : "the file is empty");
    if (last->text)
        note(log->notes, "%s: line %" PRIu64 " is cut short, and is left out",
             stream_name(log->source.stream), last->number);
    *row = log->row;
    *more = log->is_open;
    log->is_open = false;
    return true;
}

static bool read_row(AtomicLog *log, RawRow *row, bool *more, Error *error) {
    for (*more = false; !*more;) {
        Line line;
        LogLine parsed;
        ExecLine exec;
        if (!stream_line(log->source.stream, &line, error))
            return false;
        if (!line.text || !line.complete)
            return finish(log, &line, row, more, error);
        if (!strncmp(line.text, "O3PipeView:", strlen("O3PipeView:")))
            return refuse(log, line.number,
                          "this is a detailed log, which `tao align` takes as its second file",
                          error);
        if (!log_line_parse(&line, &parsed))
            continue;
        if (scan_text(&parsed.message, "Decode: Decoded ")) {
            if (!take_decoded(log, &parsed, line.number, error))
                return false;
        } else if (exec_line_parse(&parsed, &exec) && is_ours(log, parsed.object) &&
                   !take_exec(log, &exec, line.number, row, more, error)) {
            return false;
        }
    }
    return true;
}

static bool next(RowSource *source, RawRow *row, Label *label, bool *more, Error *error) {
    (void)label;
    AtomicLog *log = (AtomicLog *)source;
    if (!read_row(log, row, more, error))
        return false;
    source->info.symbols = log->symbols.symbols.data;
    source->info.symbol_count = log->symbols.symbols.size / sizeof(Symbol);
    source->info.rows += *more;
    return true;
}

static void close_log(RowSource *source) {
    AtomicLog *log = (AtomicLog *)source;
    stream_close(log->source.stream);
    log_symbols_free(&log->symbols);
    free(log);
}

RowSource *gem5_atomic_source(Stream *stream, const Notes *notes, Error *error) {
    AtomicLog *log = allocate(1, sizeof *log, error);
    if (!log) {
        stream_close(stream);
        return NULL;
    }
    log->source = (RowSource){stream, {.source = "imported from a gem5 log"}, next, close_log};
    log->notes = notes;
    return &log->source;
}
