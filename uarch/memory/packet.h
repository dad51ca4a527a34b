/* What passes between the levels. A response is its request, with the last fields filled in. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

/* The order matters to the tests below. */
typedef enum PacketKind {
    PACKET_SOFTWARE_PREFETCH,
    PACKET_HARDWARE_PREFETCH,
    PACKET_READ, /* by the CPU */
    PACKET_READ_SHARED,
    PACKET_READ_CLEAN, /* by a cache that cannot take a dirty line */
    PACKET_READ_EXCLUSIVE,
    PACKET_WRITE,   /* by the CPU */
    PACKET_UPGRADE, /* for leave to write a line that the sender has */
    PACKET_CLAIM,   /* the same for one that it will overwrite whole */
    PACKET_CLEAN,
    PACKET_FLUSH, /* clean and invalidate */
    PACKET_WRITEBACK_DIRTY,
    PACKET_WRITEBACK_CLEAN,
    PACKET_CLEAN_EVICT /* news of an eviction, with no data */
} PacketKind;

/* A physical line's number. */
typedef uint32_t LineNumber;

typedef struct Packet {
    uint64_t pc, address; /* of the access that began it, virtual; 0 if there was none */
    LineNumber line;
    uint32_t token; /* the CPU's, or the sender's MSHR */
    /* Ticks that crossbars have charged and that the receiver is to pay: until the packet's start
     * arrives, and from then until its end does. */
    int32_t header_delay, payload_delay;
    uint16_t size;
    uint8_t kind;
    uint8_t port;      /* of the crossbar that it came by */
    uint8_t requestor; /* the CPU's port or the prefetcher that began it */
    bool fetch, wrong_path;
    bool dropped;       /* an eviction that goes no further than the crossbar */
    bool shared;        /* the receiver may not write the line */
    bool dirty;         /* the receiver must write the line back */
    uint8_t misses;     /* of the caches on its way */
    uint8_t source;     /* the LineSource that answered */
    uint8_t origin;     /* that of a line that came unasked, if this is its first use */
    uint8_t margins[2]; /* in the first cache on its way and in the second */
} Packet;

static inline bool kind_reads(PacketKind kind) {
    return kind <= PACKET_READ_EXCLUSIVE;
}

static inline bool kind_needs_writable(PacketKind kind) {
    return kind >= PACKET_READ_EXCLUSIVE && kind <= PACKET_CLAIM;
}

static inline bool kind_maintains(PacketKind kind) {
    return kind == PACKET_CLEAN || kind == PACKET_FLUSH;
}

static inline bool kind_evicts(PacketKind kind) {
    return kind >= PACKET_WRITEBACK_DIRTY;
}

static inline bool kind_carries_data(PacketKind kind) {
    return kind == PACKET_WRITE || kind == PACKET_WRITEBACK_DIRTY || kind == PACKET_WRITEBACK_CLEAN;
}
