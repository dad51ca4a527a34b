/* What the reader and the writer of .trace files share. docs/formats.md gives the layout. */
#pragma once
#include "functrace/format/trace.h"

#include <zlib.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "headers are stored as they lie");

#define TRACE_MAGIC "\x89TAO\r\n\x1a\n"
#define TRACE_END_MAGIC "TAO END\n"

enum {
    TRACE_VERSION = 2,
    INDEX_VERSION = 1,
    BLOCK_MAX_ROWS = 1 << 18,
    VARINT_MAX_BYTES = 10,
    PART_MAX_BYTES = 8 << 20,
    SYMBOLS_MAX_BYTES = 128 << 20,
    ALL_LABELS = 2 * LABEL_L3 - 1
};

typedef struct FileHeader {
    char magic[8];
    uint32_t version;
} FileHeader;

typedef enum BlockKind {
    BLOCK_INFO = 1,
    BLOCK_ROWS,
    BLOCK_ROWS_AFRESH,
    BLOCK_END,
    BLOCK_INDEX
} BlockKind;

/* BLOCK_INFO uses the first part only. BLOCK_END has the symbols, then the ending. */
enum { PART_SYMBOLS, PART_ENDING };
typedef enum PartKind { PART_RUNS, PART_PATH, PART_ADDRESSES, PART_LABELS, PART_COUNT } PartKind;

/* One zstd frame, or nothing if `size` is 0. */
typedef struct Part {
    uint32_t size, packed_size, checksum;
} Part;

typedef struct BlockHeader {
    uint32_t kind, rows;
    uint64_t first_row;
    Part parts[PART_COUNT];
    uint32_t index_version, checksum;
} BlockHeader;

typedef struct FileTrailer {
    uint64_t end_block_offset;
    char magic[8];
} FileTrailer;

static inline uint32_t checksum_of(const void *bytes, size_t size) {
    return (uint32_t)crc32_z(0, bytes, size);
}

static inline uint32_t header_checksum(const BlockHeader *header) {
    return checksum_of(header, offsetof(BlockHeader, checksum));
}

static inline uint8_t *put_varint(uint8_t *at, uint64_t value) {
    for (; value >= 128; value >>= 7)
        *at++ = (uint8_t)(value | 128);
    *at++ = (uint8_t)value;
    return at;
}

/* Reads through a part. Past its end there are zeros, and `overrun` is set. */
typedef struct Cursor {
    const uint8_t *at, *end;
    bool overrun;
} Cursor;

static inline uint8_t get_byte(Cursor *cursor) {
    if (__builtin_expect(cursor->at < cursor->end, 1))
        return *cursor->at++;
    cursor->overrun = true;
    return 0;
}

static inline uint64_t get_varint(Cursor *cursor) {
    uint64_t value = 0;
    for (unsigned shift = 0;; shift += 7) {
        uint64_t byte = get_byte(cursor);
        value |= (byte & 127) << (shift & 63);
        if (byte < 128)
            return value;
    }
}

/* Differences wrap, and small ones of either sign become small numbers. */
static inline uint64_t zigzag(uint64_t difference) {
    return difference << 1 ^ -(difference >> 63);
}

static inline uint64_t unzigzag(uint64_t value) {
    return value >> 1 ^ -(value & 1);
}

enum { LONG_FETCH_STEP = 3, LABEL_MAX_BYTES = 1 + 2 * VARINT_MAX_BYTES };

/* The byte of events is full, so `l3_miss` is the low bit of the retire step: `l3_bits` is 1 in a
 * trace that has that label, and otherwise 0. */
static inline uint8_t *put_label(uint8_t *at, const Label *label, const Label *previous,
                                 unsigned l3_bits) {
    uint64_t step = label->fetch - previous->fetch;
    uint64_t short_step = step < LONG_FETCH_STEP ? step : LONG_FETCH_STEP;
    *at++ = (uint8_t)(short_step << 6 | label->tlb_miss << 5 | label->mispredict << 4 |
                      label->ilevel << 2 | label->dlevel);
    if (short_step == LONG_FETCH_STEP)
        at = put_varint(at, step - LONG_FETCH_STEP);
    return put_varint(at, (label->retire - previous->retire) << l3_bits | label->l3_miss);
}

static inline Label get_label(Cursor *cursor, Label previous, unsigned l3_bits) {
    unsigned byte = get_byte(cursor);
    uint64_t step = byte >> 6;
    if (step == LONG_FETCH_STEP)
        step += get_varint(cursor);
    uint64_t retire_step = get_varint(cursor);
    return (Label){.fetch = previous.fetch + step,
                   .retire = previous.retire + (retire_step >> l3_bits),
                   .mispredict = byte >> 4 & 1,
                   .dlevel = byte & 3,
                   .ilevel = byte >> 2 & 3,
                   .tlb_miss = byte >> 5 & 1,
                   .l3_miss = (uint8_t)(retire_step & l3_bits)};
}
