/* What passes between the cycle-level core and its memory system. */
#pragma once
#include "functrace/record.h"
#include "uarch/cycle.h"

typedef enum Port { PORT_FETCH, PORT_DATA, PORT_COUNT } Port;

typedef enum RequestKind {
    REQUEST_FETCH,
    REQUEST_LOAD,
    REQUEST_STORE,    /* also an atomic; one of a whole line reads nothing */
    REQUEST_PREFETCH, /* by software: answered at once, even if it misses */
    REQUEST_CLEAN,    /* these three act on every level */
    REQUEST_INVALIDATE,
    REQUEST_CLEAN_INVALIDATE
} RequestKind;

typedef struct MemoryRequest {
    uint64_t address; /* virtual; the bytes lie within one line */
    uint64_t pc;
    uint32_t token; /* comes back in the answer */
    uint8_t size;
    uint8_t kind; /* a RequestKind */
    bool wrong_path;
    bool non_temporal; /* gem5's caches treat it as any other */
} MemoryRequest;

typedef enum LineSource { SOURCE_L1 = 1, SOURCE_L2, SOURCE_L3, SOURCE_MEMORY } LineSource;

typedef struct Answer {
    /* The first cycle whose stages see it, which may lie ahead. A port sends one response a tick,
     * so all but the first that are due on one clock edge come just after it, and are seen a cycle
     * later. Such an answer is `early`: it comes before the one on the edge of `cycle`. */
    Cycle cycle;
    uint32_t token;
    uint8_t port;
    bool early;
    uint8_t level; /* a Level, as labels count it: joining a miss in flight is LEVEL_L2 */
    bool l3_miss;
    uint8_t source; /* the LineSource that the request really waited for */
    /* Where the line came from if this is its first use by the right path, or else SOURCE_L1. */
    uint8_t demand;
    /* The hints of uarch/outcome.h; `l1_margin` is of the port's own cache. */
    uint8_t l1_margin, l2_margin, guessed_line, misses_in_flight;
} Answer;

/* What hierarchy.h's inline functions read. The rest of the state is private. */
typedef struct Hierarchy {
    Cycle next_cycle;
    bool blocked[PORT_COUNT], has_tlb[PORT_COUNT];
    bool follows_fetch_targets; /* a prefetcher wants them */
    uint32_t answers_given, answers_taken;
    Answer *answers;
} Hierarchy;
