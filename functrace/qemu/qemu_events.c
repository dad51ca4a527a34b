#include "functrace/qemu/qemu_events.h"

#include "base/util.h"
#include "functrace/isa/aarch64/opcodes.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_SPAN = 4096 };

/* The program shares an address space with the ring. */
static bool overwritten(Error *error) {
    return FAIL(error, "the program overwrote the recorder's memory");
}

static bool always_accesses(uint32_t insn) {
    uint16_t opcode = decode(insn).opcode;
    return opcode >= OPCODE_ldr_literal && opcode <= OPCODE_st_lane;
}

static uint64_t word_at(const EventReader *reader, uint64_t place) {
    return reader->ring->words[place % RING_WORDS];
}

static bool write_finished(EventReader *reader, Error *error) {
    if (!reader->finished)
        return true;
    uint64_t unskipped = reader->ring->skip - reader->ring->skipped - reader->dropped;
    size_t drop = MIN(unskipped, reader->finished);
    size_t keep = MIN(reader->count - reader->written, reader->finished - drop);
    bool written = !keep || trace_write(reader->writer, reader->rows + drop, NULL, keep, error);
    reader->dropped += drop;
    reader->written += keep;
    memmove(reader->rows, reader->rows + reader->finished, reader->open.count * sizeof(RawRow));
    reader->finished = 0;
    return written;
}

/* A load or a store with no access faulted, and the rest of its block never ran. */
static void finish_block(EventReader *reader) {
    const RawRow *rows = reader->rows + reader->finished;
    int ran = reader->open.count;
    if (ran && reader->open.last_certain >= 0 && !rows[reader->open.last_certain].size) {
        for (ran = 0; rows[ran].size || !always_accesses(rows[ran].insn);)
            ran++;
        if (reader->ring->limit < UINT64_MAX - BLOCK_MAX_INSNS)
            reader->ring->limit += reader->open.count - ran;
    }
    reader->finished += ran;
    reader->open.count = 0;
}

static bool start_block(EventReader *reader, uint64_t number, Error *error) {
    finish_block(reader);
    if (reader->finished >= EVENT_BATCH_ROWS && !write_finished(reader, error))
        return false;
    if (number == 0)
        return true;
    if (number > reader->blocks.size / sizeof(CodeBlock))
        return overwritten(error);
    reader->open = ((const CodeBlock *)reader->blocks.data)[number - 1];
    memcpy(reader->rows + reader->finished, (const RawRow *)reader->code.data + reader->open.first,
           reader->open.count * sizeof(RawRow));
    return true;
}

static void add_access(EventReader *reader, uint64_t word) {
    int place = (int)(word >> ACCESS_PLACE_BIT);
    if (place >= reader->open.count)
        return;
    RawRow *row = &reader->rows[reader->finished + place];
    uint64_t low = word & ACCESS_ADDRESS_MASK, high = low + (1U << (word >> ACCESS_SIZE_BIT & 7));
    if (row->size) {
        high = MAX(high, row->addr + row->size);
        low = MIN(low, row->addr);
    }
    /* An SVE gather may span anything. */
    if (high - low <= MAX_SPAN) {
        row->addr = low;
        row->size = (uint32_t)(high - low);
    }
}

static bool add_code(EventReader *reader, uint64_t place, int count, Error *error) {
    CodeBlock block = {reader->code.size / sizeof(RawRow), count, -1};
    for (int i = 0; i < count; i++) {
        RawRow row = {.pc = word_at(reader, place) + 4 * i,
                      .insn = (uint32_t)word_at(reader, place + 1 + i)};
        if (always_accesses(row.insn))
            block.last_certain = i;
        if (!buffer_append(&reader->code, &row, sizeof row, error))
            return false;
    }
    return buffer_append(&reader->blocks, &block, sizeof block, error);
}

static bool add_mapping(EventReader *reader, uint64_t place, size_t count, Error *error) {
    Mapping mapping = {0};
    for (size_t i = 0; i < count; i++) {
        uint64_t word = word_at(reader, place + i);
        memcpy((char *)&mapping + i * sizeof word, &word, sizeof word);
    }
    mapping.path[sizeof mapping.path - 1] = '\0';
    return buffer_append(&reader->mappings, &mapping, sizeof mapping, error);
}

/* Reads an event of several words, unless they have not all come. */
static bool read_long_event(EventReader *reader, uint64_t *place, uint64_t produced, Error *error) {
    uint64_t word = word_at(reader, *place), count = (uint32_t)word, first = *place + 1;
    bool is_code = word >> EVENT_KIND_BIT == EVENT_CODE;
    if (!count || count > (is_code ? BLOCK_MAX_INSNS : sizeof(Mapping) / sizeof word))
        return overwritten(error);
    if (first + count + is_code > produced)
        return true;
    *place = first + count + is_code;
    return is_code ? add_code(reader, first, (int)count, error)
                   : add_mapping(reader, first, count, error);
}

bool events_read(EventReader *reader, bool *any, Error *error) {
    Ring *ring = reader->ring;
    uint64_t start = ring->consumed, produced = ring->produced, place = start;
    if (produced - start > RING_WORDS)
        return overwritten(error);
    /* A part at a time, so that the plugin gets room early. */
    produced = MIN(produced, start + RING_WORDS / 8);
    while (place < produced) {
        uint64_t word = word_at(reader, place), before = place;
        if (word >> EVENT_KIND_BIT == EVENT_ACCESS) {
            add_access(reader, word);
            place++;
        } else if (word >> EVENT_KIND_BIT == EVENT_BLOCK) {
            if (!start_block(reader, (uint32_t)word, error))
                return false;
            place++;
        } else if (!read_long_event(reader, &place, produced, error)) {
            return false;
        } else if (place == before) {
            break;
        }
    }
    ring->consumed = place;
    *any = place != start;
    return write_finished(reader, error);
}

bool events_read_last(EventReader *reader, Error *error) {
    for (bool any = true; any;)
        if (!events_read(reader, &any, error))
            return false;
    finish_block(reader);
    return write_finished(reader, error);
}

void events_release(EventReader *reader) {
    free(reader->blocks.data);
    free(reader->code.data);
    free(reader->mappings.data);
}
