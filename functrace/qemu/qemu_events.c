#include "functrace/qemu/qemu_events.h"

#include "base/util.h"

#include <stdlib.h>

enum { MAX_SPAN = 4096 };

/* The program shares an address space with the ring. */
static bool overwritten(Error *error) {
    return FAIL(error, "the program overwrote the recorder's memory");
}

static uint64_t word_at(const EventReader *reader, uint64_t place) {
    return reader->ring->words[place % RING_WORDS];
}

static void copy_words(const EventReader *reader, uint64_t place, size_t count, void *to) {
    for (size_t i = 0; i < count; i++) {
        uint64_t word = word_at(reader, place + i);
        memcpy((char *)to + i * sizeof word, &word, sizeof word);
    }
}

static bool write_finished(EventReader *reader, Error *error) {
    if (!reader->finished)
        return true;
    uint64_t unskipped = reader->ring->settings.skip - reader->ring->skipped - reader->dropped;
    size_t drop = MIN(unskipped, reader->finished);
    size_t keep = MIN(reader->count - reader->written, reader->finished - drop);
    if (region_paused(&reader->region))
        keep = 0;
    bool written =
        !keep || trace_write_rows(reader->writer, reader->rows + drop, NULL, keep, error);
    reader->dropped += drop;
    reader->written += keep;
    memmove(reader->rows, reader->rows + reader->finished, reader->open.count * sizeof(Row));
    reader->finished = 0;
    return written;
}

static bool leads_to(const Site *last, uint64_t pc) {
    return pc == site_fall_through(last) ||
           (last->decoded.branch_offset && pc == last->pc + last->decoded.branch_offset);
}

/* A load or a store with no access faulted, and the rest of its block never ran, unless the
 * program went on as if it had. Returns how many rows ran. */
__attribute__((cold)) static int find_fault(EventReader *reader, const Row *rows,
                                            const Site *next) {
    int count = reader->open.count, ran = count;
    if (next && leads_to(rows[count - 1].site, next->pc)) {
        reader->counts.unaddressed++;
        return count;
    }
    for (int i = reader->open.last_certain; i >= 0; i--) {
        if (!code_always_accesses(rows[i].site))
            continue;
        if (rows[i].size)
            break;
        ran = i;
    }
    if (reader->ring->limit < UINT64_MAX - BLOCK_MAX_INSNS)
        reader->ring->limit += count - ran;
    return ran;
}

static void drop_stale_addresses(EventReader *reader, Row *rows) {
    for (int i = 0; i < reader->open.count; i++) {
        if (rows[i].size && code_address_is_stale(rows, reader->open.count, i)) {
            rows[i] = (Row){.site = rows[i].site};
            reader->counts.unaddressed++;
        }
    }
}

/* `next` is the instruction that ran after it, if that is known. */
static inline void finish_block(EventReader *reader, const Site *next) {
    const CodeBlock *block = &reader->open;
    Row *rows = reader->rows + reader->finished;
    int ran = block->count;
    if (!ran)
        return;
    if (block->doubtful && reader->ring->findings.stale_registers)
        drop_stale_addresses(reader, rows);
    if (block->last_certain >= 0 && !rows[block->last_certain].size)
        ran = find_fault(reader, rows, next);
    reader->counts.all += ran;
    reader->counts.vectors += block->vectors;
    reader->counts.unknown += block->unknown;
    reader->finished += ran;
    reader->open.count = 0;
}

static bool start_block(EventReader *reader, uint64_t number, Error *error) {
    if (number > reader->code.blocks.size / sizeof(CodeBlock))
        return overwritten(error);
    const CodeBlock *block =
        number ? (const CodeBlock *)reader->code.blocks.data + number - 1 : NULL;
    const Row *rows = block ? (const Row *)reader->code.rows.data + block->first : NULL;
    finish_block(reader, rows ? rows->site : NULL);
    if (reader->finished >= EVENT_BATCH_ROWS && !write_finished(reader, error))
        return false;
    if (rows) {
        reader->open = *block;
        memcpy(reader->rows + reader->finished, rows, block->count * sizeof *rows);
    }
    return true;
}

static bool mark(EventReader *reader, Marker marker, Error *error) {
    finish_block(reader, NULL);
    if (!write_finished(reader, error))
        return false;
    if (reader->heeds_markers)
        region_mark(&reader->region, marker, reader->written);
    else
        reader->counts.unheeded_marks++;
    return true;
}

typedef struct Extent {
    uint64_t low, high;
} Extent;

static Extent joined(Extent access, uint64_t address, uint32_t size) {
    return (Extent){MIN(access.low, address), MAX(access.high, address + size)};
}

static bool touches(Extent access, uint64_t address, uint32_t size) {
    return access.low <= address + size && address <= access.high;
}

/* QEMU reads a cmps's operands in the other order than gem5 does. */
static bool compares_strings(const Site *site) {
    return (site->encoding.bytes[site->encoding.length - 1] | 1) == 0xa7 &&
           site->encoding.length <= 4 && !(site->decoded.traits & INSN_WRITES);
}

/* Only a call through memory makes two. More are a signal's frame, which an old QEMU puts down to
 * the branch before it. */
static bool branch_is_complete(const Row *row) {
    const Decoded *decoded = &row->site->decoded;
    return class_is_branch(decoded->insn_class) &&
           (row->size2 || row->size > sizeof(uint64_t) ||
            (~decoded->traits & (INSN_READS | INSN_WRITES)));
}

/* Only x86-64 has a second access. A gather may span anything, and loses what does not fit. */
static void add_later_access(EventReader *reader, Row *row, Extent access) {
    if (branch_is_complete(row))
        return;
    bool apart = reader->code.isa == ISA_X86_64 && !touches(access, row->addr, row->size);
    Extent first = joined(access, row->addr, row->size);
    Extent second = row->size2 ? joined(access, row->addr2, row->size2) : access;
    if (apart && !row->size2 && compares_strings(row->site)) {
        *row = (Row){row->site, access.low, row->size, .size2 = (uint16_t)row->size,
                     .addr2 = row->addr};
    } else if (apart && second.high - second.low <= MAX_SPAN) {
        row->addr2 = second.low;
        row->size2 = (uint16_t)(second.high - second.low);
    } else if (first.high - first.low <= MAX_SPAN) {
        row->addr = first.low;
        row->size = (uint32_t)(first.high - first.low);
    } else {
        reader->counts.accesses_lost++;
    }
}

static inline void add_access(EventReader *reader, uint64_t word, uint32_t size) {
    uint64_t place = word >> ACCESS_PLACE_BIT, address = word & ACCESS_ADDRESS_MASK;
    if (place >= (uint64_t)reader->open.count)
        return;
    Row *row = &reader->rows[reader->finished + place];
    if (row->size) {
        add_later_access(reader, row, (Extent){address, address + size});
    } else {
        row->addr = address;
        row->size = size;
    }
}

static bool add_span(EventReader *reader, uint64_t place, size_t words, Error *error) {
    if (words != 2 || word_at(reader, place + 1) - 1 >= MAX_SPAN)
        return overwritten(error);
    add_access(reader, word_at(reader, place), (uint32_t)word_at(reader, place + 1));
    return true;
}

static bool add_code(EventReader *reader, uint64_t place, size_t words, Error *error) {
    Encoding encodings[BLOCK_MAX_INSNS] = {0};
    size_t count = (words - 1) / ENCODING_WORDS;
    if (!count || count > BLOCK_MAX_INSNS)
        return overwritten(error);
    copy_words(reader, place + 1, count * ENCODING_WORDS, encodings);
    for (size_t i = 0; i < count; i++) {
        Encoding *encoding = &encodings[i];
        if (!encoding->length || encoding->length > MAX_INSN_BYTES)
            return overwritten(error);
        *encoding = reader->code.isa == ISA_X86_64
                        ? encoding_of_bytes(encoding->bytes, encoding->length)
                        : encoding_of_number(reader->code.isa, encoding_word(encoding));
    }
    return code_add(&reader->code, word_at(reader, place), encodings, (int)count, error);
}

static bool add_mapping(EventReader *reader, uint64_t place, size_t words, Error *error) {
    Mapping mapping = {0};
    if (words > sizeof mapping / sizeof(uint64_t))
        return overwritten(error);
    copy_words(reader, place, words, &mapping);
    mapping.path[sizeof mapping.path - 1] = '\0';
    return buffer_append(&reader->mappings, &mapping, sizeof mapping, error);
}

/* Reads an event of several words, unless they have not all come. */
static bool read_long_event(EventReader *reader, uint64_t *place, uint64_t produced, Error *error) {
    uint64_t word = word_at(reader, *place), words = (uint32_t)word, first = *place + 1;
    if (!words || words > 1 + BLOCK_MAX_INSNS * ENCODING_WORDS)
        return overwritten(error);
    if (first + words > produced)
        return true;
    *place = first + words;
    switch ((uint8_t)(word >> LONG_EVENT_BIT)) {
    case LONG_CODE:
        return add_code(reader, first, words, error);
    case LONG_MAPPING:
        return add_mapping(reader, first, words, error);
    default:
        return add_span(reader, first, words, error);
    }
}

bool events_read(EventReader *reader, bool *any, Error *error) {
    Ring *ring = reader->ring;
    uint64_t start = ring->consumed, produced = ring->produced, place = start;
    if (produced - start > RING_WORDS)
        return overwritten(error);
    /* A part at a time, so that the plugin gets room early. */
    produced = MIN(produced, start + RING_WORDS / 8);
    while (place < produced) {
        uint64_t word = word_at(reader, place), kind = word >> EVENT_KIND_BIT, before = place;
        if (kind == EVENT_ACCESS) {
            add_access(reader, word, 1U << (word >> ACCESS_SIZE_BIT & 7));
            place++;
        } else if (kind != EVENT_LONG) {
            if (!(kind == EVENT_BLOCK ? start_block(reader, (uint32_t)word, error)
                                      : mark(reader, (uint8_t)word, error)))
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
    finish_block(reader, NULL);
    bool ok = write_finished(reader, error);
    region_finish(&reader->region, reader->written);
    return ok;
}

void events_release(EventReader *reader) {
    code_release(&reader->code);
    free(reader->mappings.data);
}
