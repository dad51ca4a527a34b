/* An instruction of either side of an alignment. */
#pragma once
#include "functrace/format/trace.h"

typedef struct Retired {
    RawRow row;  /* from an O3 log: no `insn`, and a `size` of 1 if the address is known */
    Label label; /* in cycles since any start */

    /* The rest is known from O3 logs only. */
    uint64_t line;
    uint64_t squashed;       /* micro-ops dropped just before it */
    uint64_t squashed_fetch; /* the last one's */
    uint32_t micro_ops;
    bool is_nop;
    bool is_first;  /* the first that its CPU fetched */
    bool after_gap; /* the log may lack instructions before it */
    bool untimed;   /* the log ended before its retire time was printed */
} Retired;
