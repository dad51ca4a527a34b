#include "functrace/gem5/gem5_pipeline.h"

#include "base/util.h"
#include "functrace/gem5/gem5_caches.h"

#include <inttypes.h>
#include <stdlib.h>

/* A micro-op is handed out once the log is LAG sequence numbers past it. */
enum { LAG = 1 << 15, WINDOW = 2 * LAG };

struct Pipeline {
    Stream *stream;
    bool ends_in_exec; /* no event follows the last commit, as when gem5 stops by itself */
    bool ended, has_branches, started, handed_out, in_gap;
    uint64_t next, highest; /* sequence numbers */
    uint64_t records, first_tick, latest_tick, tick_factor;
    LoggedOp record; /* the one being read, if `recorded` */
    LoggedOp window[WINDOW];
    CacheLog caches;
};

/* NULL outside the window. */
static LoggedOp *op_of(Pipeline *pipeline, uint64_t sequence) {
    if (!pipeline->started)
        pipeline->highest = pipeline->next = sequence - MIN(sequence, LAG / 2);
    pipeline->started = true;
    if (sequence - pipeline->next >= WINDOW)
        return NULL;
    LoggedOp *op = &pipeline->window[sequence % WINDOW];
    if (op->sequence != sequence)
        *op = (LoggedOp){.sequence = sequence};
    return op;
}

static void learn_tick(Pipeline *pipeline, uint64_t tick) {
    uint64_t a = pipeline->tick_factor;
    uint64_t b = MAX(tick, pipeline->first_tick) - MIN(tick, pipeline->first_tick);
    for (uint64_t rest; a; b = a, a = rest)
        rest = b % a;
    pipeline->tick_factor = b;
}

static void read_mnemonic(const char *disassembly, LoggedOp *op) {
    const char *at = disassembly;
    while (*at == ' ')
        at++;
    scan_text(&at, "gem5 ");
    op->is_nop = scan_text(&at, "nop");
    op->waits_to_be_oldest = scan_text(&at, "svc") || scan_text(&at, "ecall");
    op->is_syscall = op->waits_to_be_oldest || scan_text(&at, "syscall");
    /* The microcode of a `rep` has a name such as MOVS_E_M_M or SCAS_N_M. */
    while (*at >= 'A' && *at <= 'Z')
        at++;
    op->repeats = scan_text(&at, "_E_") || scan_text(&at, "_N_");
}

/* "83500:0x00400900:0:1:  nop" */
static bool open_record(Pipeline *pipeline, const char *at, uint64_t line) {
    LoggedOp *record = &pipeline->record;
    uint64_t micro_pc;
    *record = (LoggedOp){.line = line, .recorded = true};
    if (!scan_decimal(&at, &record->fetch) || !scan_text(&at, ":") ||
        !scan_hexadecimal(&at, &record->pc) || !scan_text(&at, ":") ||
        !scan_decimal(&at, &micro_pc) || !scan_text(&at, ":") ||
        !scan_decimal(&at, &record->sequence) || !scan_text(&at, ":"))
        return false;
    record->micro_pc = (uint32_t)micro_pc;
    read_mnemonic(at, record);
    if (!pipeline->records)
        pipeline->first_tick = record->fetch;
    if (!pipeline->handed_out)
        learn_tick(pipeline, record->fetch);
    return true;
}

static bool close_record(Pipeline *pipeline, Error *error) {
    LoggedOp record = pipeline->record;
    pipeline->record.recorded = false;
    LoggedOp *op = op_of(pipeline, record.sequence);
    if (!op && record.sequence < pipeline->next && !record.retire)
        return true;
    if (!op || op->recorded)
        return FAIL(error,
                    "%s: line %" PRIu64 ": sequence number %" PRIu64
                    " %s; the log must be one stretch of one CPU's run",
                    stream_name(pipeline->stream), record.line, record.sequence,
                    op ? "comes twice" : "is far from those before it");
    record.addr = op->addr;
    record.has_addr = op->has_addr;
    record.executed = op->executed;
    record.executed_by = op->executed_by;
    record.dlevel = op->dlevel;
    record.missed_l3 = op->missed_l3;
    record.mispredicted = op->mispredicted;
    *op = record;
    pipeline->records++;
    pipeline->highest = MAX(pipeline->highest, record.sequence);
    return true;
}

static bool refuse_record(const Pipeline *pipeline, const Line *line, Error *error) {
    return !line->complete || FAIL(error, "%s: line %" PRIu64 ": a damaged record: '%.80s'",
                                   stream_name(pipeline->stream), line->number, line->text);
}

static bool read_stage(Pipeline *pipeline, const char *at, const Line *line, Error *error) {
    if (scan_text(&at, "fetch:"))
        return (!pipeline->record.recorded && open_record(pipeline, at, line->number)) ||
               refuse_record(pipeline, line, error);
    bool completes = scan_text(&at, "complete:");
    bool retires = scan_text(&at, "retire:");
    if (!pipeline->record.recorded) /* the log may start within a record */
        return !pipeline->records || refuse_record(pipeline, line, error);
    if (!completes && !retires && (pipeline->handed_out || !scan_past(&at, ":")))
        return true;
    uint64_t tick;
    if (!scan_decimal(&at, &tick) || (*at ? *at != ':' : !line->complete) ||
        (tick && tick < pipeline->record.fetch))
        return refuse_record(pipeline, line, error);
    if (tick && !pipeline->handed_out)
        learn_tick(pipeline, tick);
    if (completes)
        pipeline->record.complete = tick;
    if (retires)
        pipeline->record.retire = tick;
    return !retires || close_record(pipeline, error);
}

static void read_exec(Pipeline *pipeline, const ExecLine *exec, uint64_t tick) {
    LoggedOp *op = exec->sequence ? op_of(pipeline, exec->sequence) : NULL;
    if (!op)
        return;
    pipeline->ends_in_exec = op->executed = true;
    op->addr = exec->addr;
    op->has_addr = exec->has_addr;
    op->executed_by = pipeline->latest_tick;
    if (op->recorded)
        return;
    op->pc = exec->pc;
    op->fetch = tick;
    op->retire = op->executed_by;
    op->micro_pc = exec->micro_pc;
    read_mnemonic(exec->disassembly, op);
    pipeline->highest = MAX(pipeline->highest, exec->sequence);
}

static LoggedOp *op_after(Pipeline *pipeline, const char **at, const char *marker) {
    uint64_t sequence;
    return scan_past(at, marker) && scan_decimal(at, &sequence) ? op_of(pipeline, sequence) : NULL;
}

static void read_event(Pipeline *pipeline, const LogLine *line) {
    const char *at = line->message;
    LoggedOp *op;
    ExecLine exec;
    pipeline->ends_in_exec = false;
    pipeline->latest_tick = MAX(pipeline->latest_tick, line->tick);
    if (scan_text(&at, "[tid:")) {
        pipeline->has_branches |= strstr(at, "Committing branches") || strstr(at, "predictor");
        op = op_after(pipeline, &at, "[squash sn:");
        if (op && scan_text(&at, "] Mispredicted"))
            pipeline->has_branches = op->mispredicted = true;
    } else if (scan_text(&at, "Memory request ")) {
        op = op_after(pipeline, &at, "[sn:");
        if (op && scan_text(&at, "] was sent")) {
            Level level = cache_log_claim(&pipeline->caches, op->sequence);
            op->dlevel = (uint8_t)MAX(op->dlevel, level);
        }
    } else if (exec_line_parse(line, &exec)) {
        read_exec(pipeline, &exec, line->tick);
    } else {
        DeepMiss miss = cache_log_read(&pipeline->caches, line);
        op = miss.sequence ? op_of(pipeline, miss.sequence) : NULL;
        if (op) {
            op->dlevel = LEVEL_MEMORY;
            op->missed_l3 |= miss.missed_l3;
        }
    }
}

static bool read_ahead(Pipeline *pipeline, Error *error) {
    while (!pipeline->ended && pipeline->highest < pipeline->next + LAG) {
        Line line;
        LogLine parsed;
        if (!stream_line(pipeline->stream, &line, error))
            return false;
        const char *at = line.text;
        if (!at) {
            pipeline->ended = true;
        } else if (scan_text(&at, "O3PipeView:")) {
            scan_text(&at, " O3PipeView:"); /* FmtFlag */
            if (!read_stage(pipeline, at, &line, error))
                return false;
        } else if (line.complete && log_line_parse(&line, &parsed)) {
            read_event(pipeline, &parsed);
        }
    }
    return true;
}

Pipeline *pipeline_open(Stream *stream, Error *error) {
    Pipeline *pipeline = calloc(1, sizeof *pipeline); /* a short log touches little of it */
    if (!pipeline) {
        stream_close(stream);
        error_set(error, "out of memory");
        return NULL;
    }
    pipeline->stream = stream;
    if (read_ahead(pipeline, error)) {
        if (pipeline->records)
            return pipeline;
        error_set(error, "%s: no O3PipeView records; log an O3 CPU with --debug-flags=" O3_FLAGS,
                  stream_name(stream));
    }
    pipeline_close(pipeline);
    return NULL;
}

void pipeline_close(Pipeline *pipeline) {
    if (pipeline)
        stream_close(pipeline->stream);
    free(pipeline);
}

PipelineFacts pipeline_facts(const Pipeline *pipeline) {
    unsigned labels = LABEL_TIMING | (pipeline->has_branches ? LABEL_MISPREDICT : 0) |
                      (pipeline->caches.has_data ? LABEL_DLEVEL : 0) |
                      (pipeline->caches.has_fetches ? LABEL_ILEVEL : 0);
    /* An L3 may yet show itself, and if none does, a label of 0 is right. */
    if (pipeline->caches.has_data && !pipeline->caches.lacks_l3)
        labels |= LABEL_L3;
    return (PipelineFacts){labels, pipeline->tick_factor};
}

bool pipeline_next(Pipeline *pipeline, const LoggedOp **op, Error *error) {
    for (*op = NULL; !*op; pipeline->next++) {
        if (!read_ahead(pipeline, error))
            return false;
        if (pipeline->next > pipeline->highest)
            return true;
        LoggedOp *found = op_of(pipeline, pipeline->next);
        if (!found || !(found->recorded || (found->executed && pipeline->handed_out))) {
            pipeline->in_gap = pipeline->handed_out;
            continue;
        }
        found->ilevel = cache_log_fetch_level(&pipeline->caches, found->pc, found->fetch);
        found->after_gap = pipeline->in_gap;
        bool has_events = pipeline_facts(pipeline).labels != LABEL_TIMING;
        found->untimed =
            !found->recorded && !(pipeline->ends_in_exec && (has_events || found->is_syscall));
        pipeline->in_gap = false;
        pipeline->handed_out = true;
        *op = found;
    }
    return true;
}
