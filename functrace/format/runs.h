/* A trace's dictionary of runs: stretches of consecutive instructions up to a taken branch.
 * A block of rows is a path through runs, and the addresses that each pc accessed on the way. */
#pragma once
#include "base/buffer.h"
#include "base/hash_index.h"
#include "functrace/format/trace_format.h"

/* The writer starts afresh once the dictionary has RUNS_FULL steps, which bounds its memory. */
enum { RUN_MAX_LENGTH = 64, RUNS_FULL = 1 << 20 };

typedef struct Step {
    Encoding encoding;
    uint32_t size;
    uint16_t size2;
} Step;

typedef struct CodeRun {
    uint64_t pc;
    uint64_t branches; /* the reader's: a bit for each step */
    uint32_t first_step, first_access;
    uint32_t uses;     /* scratch for runs_plan_addresses */
    uint32_t template; /* the reader's */
    uint8_t length, access_count;
    bool taken; /* its last instruction */
} CodeRun;

/* One access of a step. The first accesses of one pc share a lane, whatever their run, and so do
 * its second ones. `word` is where its address goes, if the run's Rows are taken as 64-bit words.
 */
typedef struct LaneSlot {
    uint32_t lane : 24, word : 8;
} LaneSlot;

/* Zero, with its ISA set, is an empty dictionary. */
typedef struct Runs {
    Isa isa;
    Buffer runs, steps, accesses;
    Buffer lane_pcs, lane_cursors; /* uint64_t and uint32_t */
    HashIndex lanes;
    Buffer used_runs, used_lanes; /* scratch */
} Runs;

static inline size_t runs_count(const Runs *runs) {
    return runs->runs.size / sizeof(CodeRun);
}

void runs_clear(Runs *runs); /* frees it */
bool runs_add(Runs *runs, uint64_t pc, const Step *steps, size_t length, bool taken, Error *error);

/* Appends the runs from `first` on to `part`, and adds those of a part. */
bool runs_encode(const Runs *runs, size_t first, Buffer *part, Error *error);
bool runs_decode(Runs *runs, Cursor part, unsigned version, Error *error);

/* A block stores its addresses lane by lane, because one pc's addresses resemble each other.
 * Points each lane's cursor at its first address, and counts the path's rows and addresses. */
bool runs_plan_addresses(Runs *runs, const uint32_t *path, size_t length, uint64_t *rows,
                         size_t *addresses, Error *error);
