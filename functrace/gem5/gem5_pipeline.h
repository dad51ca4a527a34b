/* The log of gem5's O3 CPU as micro-ops in the order of fetch. The log has each one's record when
 * it is destroyed and its events when they happen, so both wait in a window. */
#pragma once
#include "base/stream.h"

#define O3_FLAGS "O3PipeView,ExecAll,Cache,LSQUnit,Branch"

typedef struct LoggedOp {
    uint64_t sequence, pc, addr;
    uint64_t fetch, complete, retire; /* ticks; the last two are 0 if it never got there */
    uint64_t executed_by;             /* the log's latest tick at its Exec line */
    uint64_t line;                    /* of its record */
    uint32_t micro_pc;
    uint8_t dlevel, ilevel;
    bool recorded; /* O3PipeView has it. If not, only Exec does: the log ended first */
    bool executed; /* Exec has it. Without a record, `retire` is `executed_by` */
    bool untimed;  /* and that may be too early */
    bool is_nop, is_syscall, has_addr, mispredicted, missed_l3;
    bool waits_to_be_oldest; /* a system call that never runs on a wrong path */
    bool repeats;            /* of x86's `rep` */
    bool after_gap;          /* the log lacks the one before */
} LoggedOp;

typedef struct PipelineFacts {
    unsigned labels;      /* the LABEL_ mask that the log's flags allow */
    uint64_t tick_factor; /* divides every difference between ticks; 0 if there is none */
} PipelineFacts;

typedef struct Pipeline Pipeline;

/* Takes the stream, and reads far enough to know the facts. */
Pipeline *pipeline_open(Stream *stream, Error *error);
void pipeline_close(Pipeline *pipeline);
PipelineFacts pipeline_facts(const Pipeline *pipeline);

/* `op` is NULL at the end, and valid until the next call. */
bool pipeline_next(Pipeline *pipeline, const LoggedOp **op, Error *error);
