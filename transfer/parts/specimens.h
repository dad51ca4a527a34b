/* The starts of labelled traces, on which stand-ins and event heads are tried many times. */
#pragma once
#include "base/buffer.h"
#include "transfer/data/examples.h"

enum { MAX_SPECIMENS = 48 };

/* A run of accesses to one line, or of fetches from it. */
typedef struct Visit {
    uint64_t address, pc;
    uint8_t kind;  /* a RequestKind */
    uint8_t level; /* the furthest in its labels, and one more for a miss in an L3 */
} Visit;

/* Sets of specimens, as masks. Those for training fall by turns into two halves. */
typedef enum Among {
    AMONG_FIRST_HALF = 1,
    AMONG_SECOND_HALF = 2,
    AMONG_TRAINING = 3,
    AMONG_HELD_OUT = 4,
    AMONG_ALL = 7
} Among;

typedef struct Specimen {
    const char *path;
    Among set;
    unsigned labels;
    uint64_t rows;       /* that may be used */
    TraceReader *reader; /* owns the sites of the branches */
    /* Each list stops at a limit of its own, and has the teacher's cycles up to there. */
    Buffer visits, branches, mispredicted; /* Visit, WarmBranch, and a byte for each of those */
    double visit_cycles, branch_cycles;
} Specimen;

typedef struct Specimens {
    size_t count, held_out_count;
    Specimen all[MAX_SPECIMENS];
    int threads;
    const Watcher *watcher;
    double share_done; /* for the watcher */
} Specimens;

/* The traces have passed labelled_trace_open. Of too many, it takes an even choice. Release them
 * whatever it returns. */
bool specimens_load(const ExampleRequest *request, Specimens *specimens, Error *error);
void specimens_release(Specimens *specimens);

typedef bool SpecimenWork(void *context, const Specimen *specimen, size_t index, Error *error);

/* On several threads. It fails if the watcher stops it. */
bool specimens_visit(const Specimens *specimens, Among among, SpecimenWork *work, void *context,
                     Error *error);
