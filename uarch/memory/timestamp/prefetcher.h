/* Guesses which lines a cache will be asked for. It hears of misses and of first uses of what it
 * fetched, works on physical addresses, and so never crosses a page. */
#pragma once
#include "uarch/design/core_table.h"

enum { STREAM_SETS = 16, STREAM_WAYS = 4, MOST_GUESSES = 2 * MAX_PREFETCH };

/* A prefetch is sent only while more than this many MSHRs are free. */
enum { DEMAND_MSHRS = 2 };

/* What one instruction's accesses have done. */
typedef struct StrideEntry {
    uint64_t pc, address;
    int64_t stride;
    int confidence;
} StrideEntry;

typedef struct Prefetcher {
    int strides, next_lines; /* how many of each it guesses at a time */
    uint64_t replacements;
    StrideEntry streams[STREAM_SETS][STREAM_WAYS];
} Prefetcher;

/* Returns how many lines it has put in `lines`. */
int prefetcher_guess(Prefetcher *prefetcher, uint64_t pc, uint64_t address,
                     uint64_t lines[MOST_GUESSES]);
