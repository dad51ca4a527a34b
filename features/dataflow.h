/* The depth of the dataflow graph, as studies of the limits of parallelism measure it: the longest
 * path through registers and memory, when no row may start before the row a window earlier has
 * ended. Each of the paths below is followed for a short and a long window. Their weights are
 * fixed, so the result is the same for every design; a design's layers learn what it means. */
#pragma once
#include "features/behaviour/values.h"
#include "functrace/record.h"

/* What lengthens a path, besides the operations on it. */
typedef enum DataflowPath {
    PATH_OPERATIONS,
    PATH_SHORT_REUSE, /* loads that are 4 or more deep among the lines at their page offset */
    PATH_LONG_REUSE,  /* 16 or more deep */
    PATH_DISTANT,     /* loads of a line that is new, or 4,096 or more lines away */
    PATH_LOADS,       /* 8 or more deep, or 16,384 lines away; at most 4 overlap */
    PATH_SURPRISES,   /* nothing starts before a branch that went against its past */
    PATH_LOADS_AND_SURPRISES, /* with no limit on overlap */
    /* Those two, the overlap limit, and lines of code that are 4 deep. A store also waits for the
     * line of the store 32 before it. */
    PATH_EVERYTHING,
    DATAFLOW_PATHS
} DataflowPath;

enum { SHORT_WINDOW = 32, LONG_WINDOW = 128, DEPTHS = 2 * DATAFLOW_PATHS, LATENESSES = 4 };
enum { MOST_SET_DEPTH = 32 };

typedef struct RowDataflow {
    /* As depth_code gives them. */
    uint8_t growth[DEPTHS];       /* of each longest path; the short window's come first */
    uint8_t lateness[LATENESSES]; /* from its earliest start to its end, on four of the paths */
    /* 1 + its line's depth among those with the same page offset, or 0 where it does not apply. */
    uint8_t data_depth, code_depth;
    uint8_t run;          /* of a taken branch: rows since the last one */
    uint8_t destinations; /* registers written */
} RowDataflow;

typedef struct Dataflow Dataflow;

Dataflow *dataflow_create(Error *error); /* for free() */
RowDataflow dataflow_pass(Dataflow *dataflow, const Row *row, const RowBehaviour *behaviour);

/* A float's own bits: 1 + 4 steps, rounded to 16 values an octave. */
static inline uint8_t depth_code(float steps) {
    float above = 1 + 4 * steps;
    int32_t bits;
    memcpy(&bits, &above, sizeof bits);
    int32_t code = (bits - 0x3f800000 + (1 << 18)) >> 19;
    return (uint8_t)(code < UINT8_MAX ? code : UINT8_MAX);
}

static inline float depth_of_code(uint8_t code) {
    int32_t bits = 0x3f800000 + ((int32_t)code << 19);
    float above;
    memcpy(&above, &bits, sizeof above);
    return (above - 1) / 4;
}
