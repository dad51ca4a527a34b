/* The memory that tao shares with its plugin inside QEMU. The plugin publishes every word at once,
 * so nothing is lost however the program ends, and the program inherits no descriptor. */
#pragma once
#include "functrace/isa/isa.h"

#include <stdatomic.h>
#include <time.h>

enum { RING_VERSION = 2, RING_WORDS = 1 << 19 };
enum { BLOCK_MAX_INSNS = 512, MAPPING_MAX_PATH = 4096, MAX_MAPPINGS = 4096 };
enum { COUNTED_THREADS = 256, EXEC_MAX_PATH = 256 };

/* With the argument "probe", the plugin ends QEMU with this status as soon as it is loaded. */
enum { PLUGIN_LOADS = 42 };

/* An event's first word has its kind in the top two bits. */
typedef enum EventKind {
    EVENT_ACCESS, /* the instruction's place in its block, log2 of the size, and the address */
    EVENT_BLOCK,  /* the number of a block that starts to run; 0 only ends the one before */
    EVENT_MARKER, /* a Marker that has just run. It ends the block */
    EVENT_LONG    /* a LongEvent, and how many words follow */
} EventKind;

typedef enum LongEvent {
    LONG_CODE,    /* the next block: its pc, and each Encoding */
    LONG_MAPPING, /* the start of a Mapping, up to the end of its path */
    LONG_SPAN     /* an access of any size: as EVENT_ACCESS, then the size */
} LongEvent;

enum { EVENT_KIND_BIT = 62, ACCESS_PLACE_BIT = 53, ACCESS_SIZE_BIT = 50, LONG_EVENT_BIT = 32 };
enum { ENCODING_WORDS = sizeof(Encoding) / sizeof(uint64_t) };
#define ACCESS_ADDRESS_MASK ((UINT64_C(1) << ACCESS_SIZE_BIT) - 1)

/* What can make one run of a program differ from the next, as a mask. */
enum {
    UNSTEADY_GETRANDOM = 1,
    UNSTEADY_RANDOM_DEVICE = 2,
    UNSTEADY_CLOCK = 4,
    UNSTEADY_COUNTER = 8,
    UNSTEADY_TIMER = 16,
    UNSTEADY_PROCESS_ID = 32,
    UNSTEADY_SOCKET = 64,
    UNSTEADY_ADDRESSES = 128
};

/* Part of a file, as loaded. */
typedef struct Mapping {
    uint64_t start, end, offset;
    char path[MAPPING_MAX_PATH];
} Mapping;

/* Written by tao before QEMU starts. */
typedef struct RingSettings {
    uint64_t version, skip, thread;
    uint32_t isa, zeroed_block; /* the bytes that `dc zva` clears */
    bool has_loader, shows_teacher_cpuid;
} RingSettings;

/* What the plugin saw besides the rows. The program could overwrite it, so tao trusts no length
 * and no text in it to end. */
typedef struct RingFindings {
    atomic_bool in_exec, showed_own_cpuid;
    atomic_bool stale_registers; /* this QEMU may show a register's older value */
    atomic_uint unsteady, threads, children, ignored_markers;
    uint64_t unseen_accesses;
    Encoding last_translated; /* after SIGILL, the instruction that raised it */
    char exec_path[EXEC_MAX_PATH];
    struct {
        _Alignas(64) uint64_t instructions;
    } left_out[COUNTED_THREADS];
} RingFindings;

typedef struct Ring {
    /* Written by tao. */
    RingSettings settings;
    _Atomic uint64_t limit; /* the program waits once it has run this many instructions */
    _Atomic uint64_t consumed;
    /* Written by the plugin. What it writes all the time has a cache line to itself. */
    RingFindings findings;
    _Alignas(64) _Atomic uint64_t produced;
    _Atomic uint64_t skipped; /* whole blocks only: tao drops the rest of `skip` */
    uint64_t rest_of_line[6];
    uint64_t words[RING_WORDS];
} Ring;

static inline uint64_t event_word(EventKind kind, uint64_t value) {
    return (uint64_t)kind << EVENT_KIND_BIT | value;
}

static inline uint64_t long_event_word(LongEvent kind, uint64_t words) {
    return event_word(EVENT_LONG, (uint64_t)kind << LONG_EVENT_BIT | words);
}

/* Either side sleeps for less time than the other needs to fill or to empty the ring. */
static inline void ring_pause(void) {
    nanosleep(&(struct timespec){.tv_nsec = 500000}, NULL);
}
