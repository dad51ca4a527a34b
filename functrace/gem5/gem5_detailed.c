#include "functrace/gem5/gem5_detailed.h"

#include "base/util.h"

#include <inttypes.h>

/* A system call leaves by a fault, so it has no retire tick. Commit takes the fault this many
 * cycles after it completes; at the soonest, this many after the instruction before it retires. */
enum { FAULT_AFTER_COMPLETE = 2, FAULT_AFTER_RETIRE = 6 };

static double gigahertz(uint64_t period) {
    return TICKS_PER_SECOND / 1e9 / (double)period;
}

static bool settle_clock(DetailedLog *log, uint64_t given, const Notes *notes, Error *error) {
    const char *name = stream_name(log->stream);
    uint64_t factor = pipeline_facts(log->pipeline).tick_factor;
    log->period = given ? given : factor;
    if (!log->period)
        return FAIL(error, "%s: too short to show its clock; give --clock", name);
    if (factor % log->period)
        return FAIL(error,
                    "%s: a clock of %.4g GHz has %" PRIu64 " ticks a cycle, but the log's ticks "
                    "come in steps of %" PRIu64 " (%.4g GHz)",
                    name, gigahertz(given), given, factor, gigahertz(factor));
    if (!given)
        note(notes, "%s: no --clock or config.ini, so %.4g GHz is inferred from the ticks", name,
             gigahertz(factor));
    else if (factor > given)
        note(notes, "%s: the ticks suggest %.4g GHz, but %.4g GHz is used as given", name,
             gigahertz(factor), gigahertz(given));
    return true;
}

static void note_missing_labels(const DetailedLog *log, const Notes *notes) {
    bool branch = !(log->labels & LABEL_MISPREDICT);
    bool data = !(log->labels & LABEL_DLEVEL);
    bool fetch = !(log->labels & LABEL_ILEVEL);
    if (branch || data || fetch)
        note(notes, "%s: no labels for%s%s%s; they need --debug-flags=" O3_FLAGS,
             stream_name(log->stream), branch ? " mispredict" : "", data ? " dlevel" : "",
             fetch ? " ilevel" : "");
}

bool detailed_open(DetailedLog *log, Stream *stream, uint64_t period, const Notes *notes,
                   Error *error) {
    *log = (DetailedLog){.stream = stream, .pipeline = pipeline_open(stream, error)};
    if (!log->pipeline || !settle_clock(log, period, notes, error) ||
        !pipeline_next(log->pipeline, &log->op, error))
        return false;
    log->labels = pipeline_facts(log->pipeline).labels;
    log->origin = log->op ? log->op->fetch % log->period : 0;
    note_missing_labels(log, notes);
    return true;
}

void detailed_close(DetailedLog *log) {
    pipeline_close(log->pipeline);
}

static bool cycle_of(const DetailedLog *log, uint64_t tick, uint64_t *cycle, Error *error) {
    *cycle = tick / log->period;
    return tick % log->period == log->origin ||
           FAIL(error,
                "%s: line %" PRIu64 ": tick %" PRIu64 " is not on an edge of the %.4g GHz clock",
                stream_name(log->stream), log->op->line, tick, gigahertz(log->period));
}

/* A system call leaves by a fault, and so looks squashed. */
static bool committed(const LoggedOp *op) {
    return op->retire || !op->recorded || (op->is_syscall && op->executed) ||
           (op->waits_to_be_oldest && op->complete);
}

static bool advance_retire(DetailedLog *log, Error *error) {
    const LoggedOp *op = log->op;
    uint64_t cycle = log->retire + FAULT_AFTER_RETIRE;
    if (!op->recorded) /* the tick may be a cache's or the memory's, off the CPU's clock */
        cycle = MAX(op->retire / log->period, op->waits_to_be_oldest ? cycle : 0);
    else if ((op->retire || op->complete) &&
             !cycle_of(log, op->retire ? op->retire : op->complete, &cycle, error))
        return false;
    cycle += !op->retire && op->complete ? FAULT_AFTER_COMPLETE : 0;
    if (op->is_syscall && !op->waits_to_be_oldest) /* x86's completes, then waits for all stores */
        cycle = MAX(cycle, op->executed_by / log->period);
    log->retire = MAX(log->retire, cycle);
    return true;
}

/* The microcode of a `rep` loops once for each turn, and each turn is a row. */
static bool starts_turn(const DetailedLog *log, const LoggedOp *op) {
    return op->repeats && op->micro_pc && op->micro_pc < log->micro_pc;
}

static bool continues(const DetailedLog *log, const Retired *instruction, const LoggedOp *op) {
    return op->micro_pc && op->pc == instruction->row.pc && !starts_turn(log, op);
}

static bool add_micro_op(DetailedLog *log, Retired *instruction, Error *error) {
    const LoggedOp *op = log->op;
    Label *label = &instruction->label;
    /* After a fault, unlike a replay, an instruction counts from its second fetch. */
    if ((!instruction->micro_ops || log->has_faulted) &&
        !cycle_of(log, op->fetch, &label->fetch, error))
        return false;
    instruction->squashed += log->coming.squashed;
    log->coming.squashed = 0;
    log->has_faulted = false;
    log->has_exec |= op->executed;
    if (!instruction->micro_ops++) {
        instruction->row.pc = op->pc;
        instruction->line = op->line;
        instruction->is_nop = op->is_nop;
        instruction->is_first = op->sequence <= 1;
        instruction->after_gap |= op->micro_pc && op->recorded && !starts_turn(log, op);
        label->ilevel = op->ilevel;
    }
    if (op->has_addr && (!instruction->row.size || op->addr < instruction->row.addr))
        instruction->row = (RawRow){.pc = op->pc, .addr = op->addr, .size = 1};
    if (!advance_retire(log, error))
        return false;
    label->retire = log->retire = MAX(log->retire, label->fetch);
    label->mispredict |= op->mispredicted;
    label->dlevel = MAX(label->dlevel, op->dlevel);
    label->l3_miss |= op->missed_l3;
    instruction->untimed = op->untimed;
    log->micro_pc = op->micro_pc;
    return true;
}

bool detailed_next(DetailedLog *log, Retired *instruction, bool *more, Error *error) {
    *instruction = log->coming;
    log->coming = (Retired){0};
    for (const LoggedOp *op; (op = log->op);) {
        /* What lies between an instruction's micro-ops was squashed by a fault of its own. */
        Retired *owner = instruction->micro_ops ? &log->coming : instruction;
        owner->after_gap |= op->after_gap;
        if (!committed(op)) {
            owner->squashed++;
            log->has_faulted |= op->executed || !log->has_exec;
            owner->squashed_fetch = op->fetch / log->period;
        } else if (instruction->micro_ops && !continues(log, instruction, op)) {
            break;
        } else if (!add_micro_op(log, instruction, error)) {
            return false;
        }
        if (!pipeline_next(log->pipeline, &log->op, error))
            return false;
    }
    *more = instruction->micro_ops;
    return true;
}
