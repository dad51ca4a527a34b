/* The log of gem5's O3 CPU as the instructions that it committed. */
#pragma once
#include "functrace/gem5/gem5_pipeline.h"
#include "functrace/gem5/retired.h"

#define TICKS_PER_SECOND 1e12

typedef struct DetailedLog {
    const Stream *stream;
    Pipeline *pipeline;
    uint64_t period, origin; /* ticks */
    unsigned labels;
    const LoggedOp *op; /* the next one */
    uint64_t retire;    /* the last one's cycle */
    uint32_t micro_pc;  /* the last one's */
    bool has_faulted;   /* one since then faulted: it has an Exec line, yet never retired */
    bool has_exec;      /* without Exec lines, a replay cannot be told from a fault */
    Retired coming;     /* what is known of the instruction that `op` starts */
} DetailedLog;

/* Takes the stream. A `period` of 0 is inferred. Call detailed_close even if this fails. */
bool detailed_open(DetailedLog *log, Stream *stream, uint64_t period, const Notes *notes,
                   Error *error);
void detailed_close(DetailedLog *log);

bool detailed_next(DetailedLog *log, Retired *instruction, bool *more, Error *error);
