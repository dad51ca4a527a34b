/* What each instruction and each function of a program cost. */
#pragma once
#include "base/hash_index.h"
#include "dse/study/phrase.h"

/* A cost is a Metric's count, or the number of executions. */
enum { COST_EXECUTIONS = METRIC_COUNT, COST_COUNT };

typedef struct HotInstruction {
    uint64_t pc;
    uint64_t callee; /* of a direct call; otherwise 0 */
    Encoding encoding;
    Isa isa;
    uint32_t function;
    double costs[COST_COUNT];
} HotInstruction;

typedef struct HotFunction {
    char *name;          /* its address, if the trace has no symbol for it */
    uint64_t address;    /* of its start */
    size_t first, count; /* its instructions */
    double costs[COST_COUNT];
} HotFunction;

/* A zeroed one is empty. Memory grows with the code that ran. */
typedef struct Hotspots {
    HotInstruction *instructions; /* by pc, once finished */
    size_t instruction_count, capacity;
    HashIndex index;        /* of those observed */
    HotFunction *functions; /* the dearest first, once finished */
    size_t function_count;
    double totals[COST_COUNT];
} Hotspots;

/* For Listener.observe. */
bool hotspots_observe(Hotspots *hotspots, const Observed *observed, Error *error);

/* Adds the instructions of another part of the trace. Only hotspots_finish may follow. */
bool hotspots_merge(Hotspots *hotspots, const HotInstruction *instructions, size_t count,
                    Error *error);

/* Groups the instructions by the trace's symbols, which it does not keep. Where there are none, a
 * function starts at each target of a call and after each long gap. */
bool hotspots_finish(Hotspots *hotspots, const TraceInfo *info, Error *error);
void hotspots_free(Hotspots *hotspots);

/* "main+0x1c", or in code with no symbol "gzip+0x4bb4" or "0x401000". */
Phrase hotspots_place(const Hotspots *hotspots, const HotInstruction *instruction);

/* Its share of the run's total, or 0 if there was none. */
double hotspots_share(const Hotspots *hotspots, const double costs[COST_COUNT], Metric cost);

/* Up to `most` instructions that have some of this cost, the dearest first. */
size_t hotspots_top(const Hotspots *hotspots, Metric cost, const HotInstruction **top, size_t most);
