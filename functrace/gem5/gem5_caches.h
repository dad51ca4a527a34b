/* Follows the Cache lines of a gem5 log, to learn how deep each access went. Caches are told apart
 * by what they are asked, so their names do not matter. */
#pragma once
#include "functrace/gem5/gem5_line.h"
#include "functrace/record.h"

enum { FETCHES_KEPT = 1 << 17, MISSES_KEPT = 1 << 12 };

typedef struct LineFetch {
    uint64_t tick;
    uint16_t page_offset;
    uint8_t level;
} LineFetch;

/* An L1 miss that has yet to reach the L2, or to go on from there. */
typedef struct OpenMiss {
    uint64_t line;
    uint64_t owner; /* a sequence number, or the count of fetches; 0 if none */
    bool missed_l2;
} OpenMiss;

/* Zero is the start of a log. */
typedef struct CacheLog {
    bool has_fetches, has_data;
    bool has_l3, lacks_l3; /* neither, until a miss has left the L2 */
    char l2_name[128];     /* of the cache that data go to from the L1 */
    struct {
        uint64_t line;
        uint8_t level;
        bool leads; /* it goes on to the L2 */
    } access;       /* the last one to the L1D */
    OpenMiss data_misses[MISSES_KEPT], fetch_misses[MISSES_KEPT];
    OpenMiss replaced; /* by the last fetch, in case that only joins it */
    uint64_t fetches_added, fetches_taken;
    LineFetch fetches[FETCHES_KEPT];
} CacheLog;

/* A data access that has missed the L2, and perhaps the L3. */
typedef struct DeepMiss {
    uint64_t sequence; /* 0 if there is none */
    bool missed_l3;
} DeepMiss;

/* Takes any line, and returns the miss that it shows. */
DeepMiss cache_log_read(CacheLog *log, const LogLine *line);

/* Gives the last access to the L1D to the micro-op that the log says has sent it. */
Level cache_log_claim(CacheLog *log, uint64_t sequence);

/* The level of a micro-op's fetch. Ask for all of them in order, squashed or not. */
Level cache_log_fetch_level(CacheLog *log, uint64_t pc, uint64_t tick);
