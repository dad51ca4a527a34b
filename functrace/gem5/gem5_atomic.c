/* An instruction is a Decoded record, then an Exec line for itself and for each micro-op. What
 * faults has its Exec line in gem5 24.0 and none in 25.1, and a system call is a fault. */
#include "functrace/gem5/gem5_atomic.h"

#include "base/util.h"
#include "functrace/gem5/gem5_decoded.h"
#include "functrace/gem5/gem5_symbols.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#define HOW_TO_LOG "log an atomic CPU with --debug-flags=Exec,Decode"

enum { MOST_SYSCALLS_IN_A_ROW = 15 };

/* The instruction that may get more micro-ops. */
typedef struct OpenRow {
    RawRow row; /* its encoding is empty if there is none */
    DecodedRecord record;
    uint32_t micro_pc; /* the last one seen */
    bool is_split;
} OpenRow;

typedef struct AtomicLog {
    RowSource source;
    const Notes *notes;
    LogSymbols symbols;
    char cpu[256]; /* the first to run an instruction */
    bool other_cpu_noted, knows_isa, ended;

    bool is_decoded; /* `record` waits for its Exec line */
    DecodedRecord record;
    OpenRow open;
    Encoding syscall;
    unsigned syscalls; /* since the open row, with no Exec line to give their pc */
    RawRow ready[1 + MOST_SYSCALLS_IN_A_ROW];
    unsigned ready_count, ready_taken;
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

static Decoded decode_encoding(const AtomicLog *log, const Encoding *encoding) {
    return isa_table(log->source.info.isa)->decode(encoding);
}

static bool open_row_is_branch(const AtomicLog *log) {
    return class_is_branch(decode_encoding(log, &log->open.row.encoding).insn_class);
}

/* A record that no Exec line has followed is a system call, or will be decoded again. */
static void drop_record(AtomicLog *log) {
    Encoding encoding;
    if (log->is_decoded && log->syscalls < MOST_SYSCALLS_IN_A_ROW &&
        decoded_record_encoding(&log->record, 0, &encoding) &&
        decode_encoding(log, &encoding).insn_class == CLASS_SYSCALL) {
        log->syscall = encoding;
        log->syscalls++;
    }
    log->is_decoded = false;
}

static bool take_decoded(AtomicLog *log, const LogLine *line, uint64_t number, Error *error) {
    const char *object = line->object;
    if (*log->cpu && strchr(object, '.') && !(scan_text(&object, log->cpu) && *object == '.'))
        return true;
    drop_record(log);
    if (!decoded_record_start(&log->record, line->message))
        return refuse(log, number, "not an AArch64, x86-64 or RV64 instruction", error);
    if (log->knows_isa && log->record.isa != log->source.info.isa)
        return refuse(log, number, "an instruction of another ISA than those before it", error);
    log->source.info.isa = log->record.isa;
    log->is_decoded = log->knows_isa = true;
    return true;
}

static void hand_out(AtomicLog *log, RawRow row) {
    row.insn = encoding_number(&row.encoding);
    log->ready[log->ready_count++] = row;
}

/* Hands out the open row and the system calls after it. `next_pc` is 0 at the end of the log. */
static void close_row(AtomicLog *log, uint64_t next_pc) {
    RawRow *row = &log->open.row;
    uint64_t pc = next_pc ? next_pc - (uint64_t)log->syscalls * log->syscall.length : 0;
    if (row->encoding.length) {
        if (pc != row->pc + row->encoding.length && !open_row_is_branch(log)) {
            Encoding padded; /* only the distance shows a prefix that was repeated */
            if (pc - row->pc <= MAX_INSN_BYTES &&
                decoded_record_encoding(&log->open.record, (unsigned)(pc - row->pc), &padded))
                row->encoding = padded;
            pc = row->pc + row->encoding.length;
        }
        hand_out(log, *row);
    }
    for (; pc && log->syscalls; log->syscalls--, pc += log->syscall.length)
        hand_out(log, (RawRow){.pc = pc, .encoding = log->syscall});
    log->syscalls = 0;
    log->open = (OpenRow){0};
}

/* An access that faults on its page's first touch is decoded again, and goes on from the micro-op
 * that faulted. A branch may really lead to itself, but not before its second micro-op. */
static bool runs_again(const AtomicLog *log, const ExecLine *exec) {
    const OpenRow *open = &log->open;
    return open->row.encoding.length && exec->pc == open->row.pc && !log->syscalls &&
           (exec->micro_pc || (open->is_split && !open->micro_pc) || !open_row_is_branch(log));
}

static bool open_row(AtomicLog *log, const ExecLine *exec, uint64_t number, Error *error) {
    close_row(log, exec->pc);
    log->open = (OpenRow){.row.pc = exec->pc, .record = log->record};
    Encoding *encoding = &log->open.row.encoding;
    if (!decoded_record_encoding(&log->record, 0, encoding))
        return refuse(log, number, "the fields before this line make no x86-64 instruction", error);
    return log_symbols_add(&log->symbols, exec, encoding->length, error);
}

/* The microcode of a `rep` loops once for each turn, and each turn is a row. */
static void follow_micro_pc(AtomicLog *log, uint32_t micro_pc) {
    OpenRow *open = &log->open;
    if (micro_pc < open->micro_pc &&
        decode_encoding(log, &open->row.encoding).traits & INSN_REPEATS) {
        hand_out(log, open->row);
        open->row = (RawRow){.pc = open->row.pc, .encoding = open->row.encoding};
    }
    open->micro_pc = micro_pc;
    open->is_split = true;
}

/* The log has no sizes. An address within an access's size of the first is a part of it. */
static void add_access(AtomicLog *log, uint64_t addr) {
    RawRow *row = &log->open.row;
    Isa isa = log->source.info.isa;
    if (!row->size) {
        row->addr = addr;
        row->size = isa_table(isa)->access_size(&row->encoding);
    } else if (isa != ISA_X86_64 || MAX(addr, row->addr) - MIN(addr, row->addr) < row->size) {
        row->addr = MIN(addr, row->addr);
    } else if (!row->size2) {
        row->addr2 = addr;
        row->size2 = (uint16_t)row->size;
    }
}

static bool take_exec(AtomicLog *log, const ExecLine *exec, uint64_t number, Error *error) {
    if (log->is_decoded && !runs_again(log, exec) && !open_row(log, exec, number, error))
        return false;
    log->is_decoded = false;
    bool is_open = log->open.row.encoding.length;
    if (!is_open && !log->first_line) { /* the log may start within an instruction */
        log->first_pc = exec->pc;
        log->first_line = number;
    }
    if (exec->pc != (is_open ? log->open.row.pc : log->first_pc))
        return refuse(log, number, "an instruction has no Decoded line before it; " HOW_TO_LOG,
                      error);
    if (is_open && exec->is_micro_op)
        follow_micro_pc(log, exec->micro_pc);
    if (is_open && exec->has_addr)
        add_access(log, exec->addr);
    return true;
}

static bool finish(AtomicLog *log, const Line *last, Error *error) {
    if (!log->open.row.encoding.length)
        return FAIL(error, "%s: %s", stream_name(log->source.stream),
                    last->number ? "no instructions in it; " HOW_TO_LOG : "the file is empty");
    if (last->text)
        note(log->notes, "%s: line %" PRIu64 " is cut short, and is left out",
             stream_name(log->source.stream), last->number);
    drop_record(log);
    close_row(log, 0);
    log->ended = true;
    return true;
}

static bool read_line(AtomicLog *log, Error *error) {
    Line line;
    LogLine parsed;
    ExecLine exec;
    if (!stream_line(log->source.stream, &line, error))
        return false;
    if (!line.text || !line.complete)
        return finish(log, &line, error);
    if (!strncmp(line.text, "O3PipeView:", strlen("O3PipeView:")))
        return refuse(log, line.number,
                      "this is a detailed log, which `tao align` takes as its second file", error);
    if (!log_line_parse(&line, &parsed)) {
        if (log->record.is_partial)
            decoded_record_continue(&log->record, line.text);
        return true;
    }
    if (scan_text(&parsed.message, "Decode: Decoded "))
        return take_decoded(log, &parsed, line.number, error);
    return !exec_line_parse(&parsed, &exec) || !is_ours(log, parsed.object) ||
           take_exec(log, &exec, line.number, error);
}

static bool read_row(AtomicLog *log, RawRow *row, bool *more, Error *error) {
    if (log->ready_taken == log->ready_count)
        log->ready_taken = log->ready_count = 0;
    while (!log->ready_count && !log->ended)
        if (!read_line(log, error))
            return false;
    *more = log->ready_count;
    if (*more)
        *row = log->ready[log->ready_taken++];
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
