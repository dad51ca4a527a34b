#include "functrace/format/indexer.h"

#include "functrace/format/pages.h"

#include <stdlib.h>

enum {
    NEAREST_BITS = 10, /* of the smallest table's lines; each other has eight times as many */
    OUTER_TABLES = SPAN_COUNTS - SPAN_MISSES - 1,
    OUTER_LINES = (8 + 64 + 512) << NEAREST_BITS,
    CODE_BITS = 9,
    HISTORY_BITS = 14,
    MOST_SPAN_PAGES = 1 << 18, /* more are left out, so that the part fits */
    MOST_GROUP_PAGES = 1 << 13,
    MOST_KNOWN_PAGES = 1 << 18 /* past 1 GiB of them, all are forgotten */
};

_Static_assert((size_t)MOST_SPAN_PAGES *PAGE_MAX_BYTES <= PART_MAX_BYTES, "a part holds them");
_Static_assert(PART_GROUP_PAGES + 1 == (int)PART_COUNT, "an index block has four parts");

static const uint64_t GOLDEN = 0x9e3779b97f4a7c15U;

typedef struct RunBrief {
    uint32_t name; /* a hash of its pc and length */
    uint32_t span; /* the last that ran it */
    uint32_t first_access;
    uint16_t code_set, code_tag;
    uint16_t bytes;
    uint8_t length, access_count, branches, place;
} RunBrief;

/* An entry of the smallest table is a line above these bits. A line that is there with this span's
 * stamp is among the span's pages already, so most accesses need no more than that test. */
enum { ENTRY_DIRTY = 1, STAMP_SHIFT = 1, ENTRY_SHIFT = 16 };

struct Indexer {
    Buffer briefs;   /* of each run */
    Buffer accesses; /* uint32_t for each LaneSlot: twice its last byte's offset, plus 1 if it
                        writes */
    uint32_t span;   /* counts from 1 */
    uint64_t blocks, history;
    PageSet touched, group, known;
    bool group_overflowed;
    uint64_t nearest[1 << NEAREST_BITS];
    uint16_t outer[OUTER_LINES], code[1 << CODE_BITS];
    uint8_t after_short[1 << HISTORY_BITS], after_long[1 << HISTORY_BITS];
};

Indexer *indexer_create(Error *error) {
    return allocate(1, sizeof(Indexer), error);
}

void indexer_free(Indexer *indexer) {
    if (!indexer)
        return;
    free(indexer->briefs.data);
    free(indexer->accesses.data);
    pages_release(&indexer->touched);
    pages_release(&indexer->group);
    pages_release(&indexer->known);
    free(indexer);
}

static bool add_access(Indexer *indexer, uint32_t size, bool writes, Error *error) {
    return !size || buffer_append(&indexer->accesses, &(uint32_t){2 * (size - 1) + writes},
                                  sizeof(uint32_t), error);
}

static bool learn_run(Indexer *indexer, const Runs *runs, const CodeRun *run, Error *error) {
    uint64_t line = run->pc >> INDEX_LINE_SHIFT;
    RunBrief brief = {.name = (uint32_t)((run->pc + ((uint64_t)run->length << 40)) * GOLDEN >> 32),
                      .first_access = run->first_access,
                      .code_set = line % (1 << CODE_BITS),
                      .code_tag = (uint16_t)(line >> CODE_BITS),
                      .length = run->length,
                      .access_count = run->access_count,
                      .place = (uint8_t)((line * GOLDEN >> 32) * SPAN_CODE_PLACES >> 32)};
    const Step *step = (const Step *)runs->steps.data + run->first_step;
    for (const Step *end = step + run->length; step < end; step++) {
        Decoded decoded = isa_table(runs->isa)->decode(&step->encoding);
        bool writes = decoded.traits & INSN_WRITES;
        bool first_reads = step->size2 && decoded.traits & INSN_READS;
        brief.bytes += step->encoding.length;
        brief.branches += class_is_branch(decoded.insn_class);
        if (!add_access(indexer, step->size, writes && !first_reads, error) ||
            !add_access(indexer, step->size2, writes, error))
            return false;
    }
    return buffer_append(&indexer->briefs, &brief, sizeof brief, error);
}

static bool learn_runs(Indexer *indexer, const PathBlock *block, Error *error) {
    if (block->afresh)
        indexer->briefs.size = indexer->accesses.size = 0;
    const Runs *runs = block->runs;
    bool ok = buffer_reserve(&indexer->accesses, 0, error);
    for (size_t id = indexer->briefs.size / sizeof(RunBrief); ok && id < runs_count(runs); id++)
        ok = learn_run(indexer, runs, (const CodeRun *)runs->runs.data + id, error);
    return ok;
}

static inline bool mark(Indexer *indexer, uint64_t line, bool fetched, bool dirty, Error *error) {
    if (RARELY(pages_count(&indexer->touched) == MOST_SPAN_PAGES))
        return true;
    TouchedPage *page = pages_get(&indexer->touched, line / INDEX_PAGE_LINES * 2 + fetched, error);
    if (!page)
        return false;
    page->lines |= (uint64_t)1 << line % INDEX_PAGE_LINES;
    page->dirty |= (uint64_t)dirty << line % INDEX_PAGE_LINES;
    return true;
}

NEVER_INLINE bool mark_code(Indexer *indexer, uint64_t pc, unsigned bytes, Error *error) {
    uint64_t first = pc >> INDEX_LINE_SHIFT;
    for (uint64_t i = 0; i <= (pc % (1 << INDEX_LINE_SHIFT) + bytes - 1) >> INDEX_LINE_SHIFT; i++)
        if (!mark(indexer, first + i, true, false, error))
            return false;
    return true;
}

static inline size_t nearest_set(uint64_t line) {
    return (line + (line >> NEAREST_BITS) * 97) % (1 << NEAREST_BITS);
}

static inline bool is_nearest(const Indexer *indexer, uint64_t line) {
    return (indexer->nearest[nearest_set(line)] ^ line << ENTRY_SHIFT) >> ENTRY_SHIFT == 0;
}

static inline void count_miss(Indexer *indexer, uint64_t line, uint32_t counts[SPAN_COUNTS]) {
    counts[SPAN_MISSES]++;
    counts[SPAN_NEAR_MISSES] += is_nearest(indexer, line - 1) || is_nearest(indexer, line + 1);
    uint16_t *table = indexer->outer;
    for (int level = 1; level <= OUTER_TABLES; level++) {
        int bits = NEAREST_BITS + 3 * level;
        uint64_t upper = (line >> bits) * GOLDEN;
        uint16_t *entry = &table[(line + (upper >> 24)) % ((size_t)1 << bits)];
        uint16_t tag = (uint16_t)(upper >> 48 | 1);
        if (*entry == tag)
            return;
        *entry = tag;
        counts[SPAN_MISSES + level]++;
        table += (size_t)1 << bits;
    }
}

NEVER_INLINE bool touch_data(Indexer *indexer, uint64_t address, uint32_t access, uint64_t stamp,
                             uint32_t counts[SPAN_COUNTS], Error *error) {
    uint64_t line = address >> INDEX_LINE_SHIFT;
    uint64_t last = line + ((address % (1 << INDEX_LINE_SHIFT) + access / 2) >> INDEX_LINE_SHIFT);
    for (bool writes = access & 1; line <= last; line++) {
        uint64_t *entry = &indexer->nearest[nearest_set(line)];
        uint64_t wanted = line << ENTRY_SHIFT | stamp;
        if (*entry == (wanted | ENTRY_DIRTY) || *entry == (wanted | writes))
            continue;
        if (!is_nearest(indexer, line))
            count_miss(indexer, line, counts);
        *entry = wanted | writes;
        if (!mark(indexer, line, false, writes, error))
            return false;
    }
    return true;
}

typedef struct PathPlace {
    const uint32_t *path;
    const uint64_t *address;
} PathPlace;

/* Takes runs until the span has `rows` or more. */
static bool follow_path(Indexer *indexer, const PathBlock *block, PathPlace *at, size_t rows,
                        IndexSpan *span, Error *error) {
    RunBrief *briefs = indexer->briefs.data;
    const uint32_t *accesses = indexer->accesses.data, *path = at->path;
    const uint64_t *address = at->address;
    uint32_t number = ++indexer->span;
    uint64_t stamp = (uint16_t)(number << STAMP_SHIFT), history = indexer->history;
    uint32_t taken = 0, branches = 0, short_surprises = 0, long_surprises = 0, code_misses = 0;
    for (; taken < rows; path++) {
        RunBrief *run = &briefs[*path];
        if (RARELY(run->span != number)) {
            run->span = number;
            uint64_t pc = ((const CodeRun *)block->runs->runs.data)[*path].pc;
            if (!mark_code(indexer, pc, run->bytes, error))
                return false;
        }
        taken += run->length;
        branches += run->branches;
        span->code[run->place] += run->length;
        code_misses += indexer->code[run->code_set] != run->code_tag;
        indexer->code[run->code_set] = run->code_tag;

        uint8_t name = (uint8_t)run->name;
        uint8_t *after_short =
            &indexer->after_short[(history << 48) * GOLDEN >> (64 - HISTORY_BITS)];
        uint8_t *after_long = &indexer->after_long[history * GOLDEN >> (64 - HISTORY_BITS)];
        short_surprises += *after_short != name;
        long_surprises += *after_long != name;
        *after_short = *after_long = name;
        history = history << 8 ^ run->name >> 18;

        const uint32_t *access = accesses + run->first_access;
        for (const uint32_t *end = access + run->access_count; access < end; access++, address++) {
            /* The set is the first byte's and the tag the last's, so two lines never match. */
            uint64_t entry = indexer->nearest[nearest_set(*address >> INDEX_LINE_SHIFT)];
            uint64_t last = (*address + *access / 2) >> INDEX_LINE_SHIFT;
            if (RARELY((entry | (~*access & 1)) != (last << ENTRY_SHIFT | stamp | ENTRY_DIRTY)) &&
                !touch_data(indexer, *address, *access, stamp, span->counts, error))
                return false;
        }
    }
    indexer->history = history;
    span->rows = taken;
    span->counts[SPAN_RUNS] = (uint32_t)(path - at->path);
    span->counts[SPAN_BRANCHES] = branches;
    span->counts[SPAN_ACCESSES] = (uint32_t)(address - at->address);
    span->counts[SPAN_SHORT_SURPRISES] = short_surprises;
    span->counts[SPAN_LONG_SURPRISES] = long_surprises;
    span->counts[SPAN_CODE_MISSES] = code_misses;
    *at = (PathPlace){path, address};
    return true;
}

/* Counts the span's lines, and adds them to those of the group and of the whole trace. */
static bool file_pages(Indexer *indexer, uint32_t counts[SPAN_COUNTS], Error *error) {
    if (pages_count(&indexer->known) > MOST_KNOWN_PAGES)
        pages_empty(&indexer->known);
    for (size_t i = 0; i < pages_count(&indexer->touched); i++) {
        TouchedPage *page = &pages_list(&indexer->touched)[i];
        TouchedPage *known = pages_get(&indexer->known, page->key, error);
        if (!known)
            return false;
        page->is_new = !known->lines;
        counts[page->key & 1 ? SPAN_CODE_LINES : SPAN_DATA_LINES] +=
            (uint32_t)__builtin_popcountll(page->lines);
        counts[SPAN_NEW_LINES] += (uint32_t)__builtin_popcountll(page->lines & ~known->lines);
        known->lines |= page->lines;

        indexer->group_overflowed |= pages_count(&indexer->group) == MOST_GROUP_PAGES;
        if (indexer->group_overflowed)
            continue;
        TouchedPage *merged = pages_get(&indexer->group, page->key, error);
        if (!merged)
            return false;
        merged->lines |= page->lines;
        merged->dirty |= page->dirty;
        merged->is_new |= page->is_new;
    }
    return true;
}

static bool put_numbers(Buffer *part, const uint32_t *numbers, size_t count, Error *error) {
    uint8_t *start = buffer_reserve(part, count * VARINT_MAX_BYTES, error), *at = start;
    for (size_t i = 0; start && i < count; i++)
        at = put_varint(at, numbers[i]);
    part->size += (size_t)(at - start);
    return start != NULL;
}

static bool add_span(Indexer *indexer, const PathBlock *block, PathPlace *at, size_t *rows,
                     Buffer *spans, Buffer *pages, Error *error) {
    IndexSpan span = {0};
    pages_empty(&indexer->touched);
    if (!follow_path(indexer, block, at, *rows, &span, error))
        return false;
    *rows = span.rows;
    return file_pages(indexer, span.counts, error) &&
           pages_encode(&indexer->touched, pages, error) &&
           put_numbers(spans, &span.rows, 1, error) &&
           put_numbers(spans, span.counts, SPAN_COUNTS, error) &&
           put_numbers(spans, span.code, SPAN_CODE_PLACES, error);
}

static bool end_block(Indexer *indexer, Buffer parts[PART_COUNT], Error *error) {
    uint32_t lines = 0;
    if (++indexer->blocks % GROUP_BLOCKS == 0) {
        for (size_t i = 0; !indexer->group_overflowed && i < pages_count(&indexer->group); i++)
            lines += (uint32_t)__builtin_popcountll(pages_list(&indexer->group)[i].lines);
        if (lines && !pages_encode(&indexer->group, &parts[PART_GROUP_PAGES], error))
            return false;
        pages_empty(&indexer->group);
        indexer->group_overflowed = false;
    }
    return put_numbers(&parts[PART_SPANS], &lines, 1, error);
}

bool indexer_add(Indexer *indexer, const PathBlock *block, Buffer parts[PART_COUNT], Error *error) {
    if (!learn_runs(indexer, block, error))
        return false;
    PathPlace at = {block->path, block->addresses};
    for (size_t left = block->rows, i = 0; left; i++) {
        size_t rows = !i && left > SPAN_ROWS ? left / 2 : left;
        if (!add_span(indexer, block, &at, &rows, &parts[PART_SPANS], &parts[PART_SPAN_PAGES + i],
                      error))
            return false;
        left -= rows;
    }
    return end_block(indexer, parts, error);
}

bool block_spans_decode(Cursor part, const BlockHeader *header, BlockSpans *block) {
    uint64_t rows = 0;
    for (block->count = 0; rows < header->rows && block->count < BLOCK_SPANS; block->count++) {
        IndexSpan *span = &block->spans[block->count];
        span->first = header->first_row + rows;
        rows += span->rows = (uint32_t)get_varint(&part);
        for (int i = 0; i < SPAN_COUNTS; i++)
            span->counts[i] = (uint32_t)get_varint(&part);
        for (int i = 0; i < SPAN_CODE_PLACES; i++)
            span->code[i] = (uint32_t)get_varint(&part);
        if (!span->rows)
            return false;
    }
    block->group_lines = (uint32_t)get_varint(&part);
    return rows && rows == header->rows && !part.overrun && part.at == part.end;
}
