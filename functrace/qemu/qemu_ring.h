/* The memory that tao shares with its plugin inside QEMU. The plugin publishes every word at once,
 * so nothing is lost however the program ends, and the program inherits no descriptor. */
#pragma once
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <time.h>

enum { RING_VERSION = 1, RING_WORDS = 1 << 19 };
enum { BLOCK_MAX_INSNS = 512, MAPPING_MAX_PATH = 4096, MAX_MAPPINGS = 4096 };

/* An event's first word has its kind in the top two bits. */
typedef enum EventKind {
    EVENT_ACCESS, /* the instruction's place in its block, log2 of the size, and the address */
    EVENT_BLOCK,  /* the number of a block that starts to run; 0 only ends the one before */
    EVENT_CODE,   /* the next block's length; its pc and each encoding follow */
    EVENT_MAPPING /* how many words follow: the start of a Mapping, up to the end of its path */
} EventKind;

enum { EVENT_KIND_BIT = 62, ACCESS_PLACE_BIT = 53, ACCESS_SIZE_BIT = 50 };
#define ACCESS_ADDRESS_MASK ((UINT64_C(1) << ACCESS_SIZE_BIT) - 1)

/* Part of a file, as loaded. */
typedef struct Mapping {
    uint64_t start, end, offset;
    char path[MAPPING_MAX_PATH];
} Mapping;

typedef struct Ring {
    /* Written by tao. */
    uint64_t version, skip;
    _Atomic uint64_t limit; /* the program waits once it has run this many instructions */
    _Atomic uint64_t consumed;
    /* Written by the plugin. What it writes all the time has a cache line to itself. */
    atomic_bool attached, exited, made_threads, forked, lost_addresses;
    _Alignas(64) _Atomic uint64_t produced;
    _Atomic uint64_t skipped; /* whole blocks only: tao drops the rest of `skip` */
    uint64_t rest_of_line[6];
    uint64_t words[RING_WORDS];
} Ring;

static inline uint64_t event_word(EventKind kind, uint64_t value) {
    return (uint64_t)kind << EVENT_KIND_BIT | value;
}

/* Either side sleeps for less time than the other needs to fill or to empty the ring. */
static inline void ring_pause(void) {
    nanosleep(&(struct timespec){.tv_nsec = 500000}, NULL);
}
