#include "functrace/format/trace_index.h"

#include "functrace/format/index_file.h"
#include "functrace/format/pages.h"
#include "functrace/format/reader_blocks.h"

#include <stdlib.h>

/* Lines are sought no further back than this many blocks: eight billion rows. */
enum { REMEMBERED_BLOCKS = 1 << 15 };

typedef struct Entry {
    uint64_t offset;
    uint64_t firsts[BLOCK_SPANS]; /* UINT64_MAX for a span that it lacks */
    uint32_t group_lines;
} Entry;

struct TraceIndex {
    TraceReader *reader;
    Blocks blocks;
    uint64_t first, end, next_offset, next_row;
    Buffer plain;
    BlockSpans current;
    size_t spans_given;
    uint64_t entry_count;
    Entry entries[REMEMBERED_BLOCKS]; /* a ring */
};

struct TouchReader {
    TraceIndex *index;
    Blocks blocks;
    Buffer plain, fresh, list;
    PageSet seen;
    size_t lines;
};

/* Leaves `blocks` zero unless an index comes next. */
static bool open_piped(TraceReader *reader, Blocks *blocks, Error *error) {
    if (!blocks_read_ahead(blocks, reader_blocks(reader), error) ||
        !blocks_enter(blocks, reader_next_offset(reader), error))
        return false;
    blocks->next_offset = blocks->offset;
    if (blocks->header.kind != BLOCK_INDEX || blocks->header.index_version != INDEX_VERSION) {
        blocks_stop_keeping(blocks);
        blocks_close(blocks);
        *blocks = (Blocks){0};
    }
    return true;
}

bool trace_index_open(TraceReader *reader, const IndexOptions *options, TraceIndex **index,
                      Error *error) {
    *index = NULL;
    const Blocks *rows = reader_blocks(reader);
    if (!rows)
        return true;
    Blocks blocks = {0};
    bool ok = stream_seekable(rows->stream, NULL) ? index_file_open(reader, options, &blocks, error)
              : trace_info(reader)->rows == UINT64_MAX ? open_piped(reader, &blocks, error)
                                                       : true;
    if (ok && !blocks.stream)
        return true;
    /* calloc, since most runs touch little of the ring. */
    *index = ok ? calloc(1, sizeof **index) : NULL;
    if (!*index) {
        blocks_stop_keeping(&blocks);
        blocks_close(&blocks);
        return ok && FAIL(error, "out of memory");
    }
    (*index)->reader = reader;
    (*index)->blocks = blocks;
    (*index)->first = options->first;
    (*index)->end = options->end;
    (*index)->next_offset = blocks.next_offset;
    return true;
}

void trace_index_close(TraceIndex *index) {
    if (!index)
        return;
    blocks_stop_keeping(&index->blocks);
    blocks_close(&index->blocks);
    free(index->plain.data);
    free(index);
}

bool trace_index_is_piped(const TraceIndex *index) {
    return index->blocks.backlog != NULL;
}

bool trace_index_find_end(TraceIndex *index, uint64_t most, uint64_t *rows, Error *error) {
    Blocks *blocks = &index->blocks;
    for (uint64_t offset = index->next_offset;; offset = blocks->next_offset) {
        if (!blocks_enter(blocks, offset, error))
            return false;
        bool ended = blocks->header.kind == BLOCK_END;
        *rows = ended ? blocks->header.first_row : UINT64_MAX;
        if (ended || blocks->header.first_row > most)
            return true;
    }
}

static bool read_spans(TraceIndex *index, Error *error) {
    Blocks *blocks = &index->blocks;
    Cursor part;
    if (!blocks_unpack(blocks, PART_SPANS, &index->plain, &part, error))
        return false;
    BlockSpans *block = &index->current;
    if (!block_spans_decode(part, &blocks->header, block) ||
        (index->entry_count && blocks->header.first_row != index->next_row))
        return blocks_corrupt(blocks, "the index does not fit its rows", error);
    Entry *entry = &index->entries[index->entry_count++ % REMEMBERED_BLOCKS];
    *entry = (Entry){.offset = blocks->offset, .group_lines = block->group_lines};
    for (size_t i = 0; i < BLOCK_SPANS; i++)
        entry->firsts[i] = i < block->count ? block->spans[i].first : UINT64_MAX;
    index->spans_given = 0;
    index->next_row = blocks->header.first_row + blocks->header.rows;
    return true;
}

bool trace_index_next(TraceIndex *index, IndexSpan *span, Error *error) {
    Blocks *blocks = &index->blocks;
    const BlockHeader *header = &blocks->header;
    for (;;) {
        while (index->spans_given < index->current.count) {
            *span = index->current.spans[index->spans_given++];
            if (span->first >= index->first && span->first < index->end)
                return true;
        }
        *span = (IndexSpan){.first = index->next_row};
        if (index->next_row >= index->end)
            return true;
        if (!blocks_enter(blocks, index->next_offset, error))
            return false;
        if (header->kind == BLOCK_END) {
            span->first = header->first_row;
            return true;
        }
        index->next_offset = blocks->next_offset;
        if (header->kind == BLOCK_INDEX && header->first_row + header->rows > index->first &&
            !read_spans(index, error))
            return false;
    }
}

TouchReader *touch_reader_create(TraceIndex *index, Error *error) {
    TouchReader *reader = allocate(1, sizeof *reader, error);
    if (!reader)
        return NULL;
    reader->index = index;
    if (trace_index_is_piped(index)
            ? blocks_read_ahead(&reader->blocks, reader_blocks(index->reader), error)
            : blocks_reopen(&reader->blocks, &index->blocks, error))
        return reader;
    touch_reader_free(reader);
    return NULL;
}

void touch_reader_free(TouchReader *reader) {
    if (!reader)
        return;
    blocks_close(&reader->blocks);
    free(reader->plain.data);
    free(reader->fresh.data);
    free(reader->list.data);
    pages_release(&reader->seen);
    free(reader);
}

/* Adds to `fresh` those of a part's lines that no later part had, in reverse. */
static bool gather_part(TouchReader *reader, const Entry *entry, unsigned kind, Error *error) {
    Blocks *blocks = &reader->blocks;
    Cursor part;
    if ((blocks->offset != entry->offset && !blocks_enter(blocks, entry->offset, error)) ||
        !blocks_unpack(blocks, kind, &reader->plain, &part, error))
        return false;
    size_t most = (size_t)(part.end - part.at) / 2 + 1, count = 0;
    TouchedPage *fresh = buffer_reserve(&reader->fresh, most * sizeof *fresh, error);
    if (!fresh)
        return false;
    for (TouchedPage page = {0}; part.at < part.end && !part.overrun;) {
        page_decode(&part, &page);
        TouchedPage *seen = pages_get(&reader->seen, page.key, error);
        if (!seen)
            return false;
        uint64_t lines = page.lines & ~seen->lines;
        seen->lines |= lines;
        seen->dirty |= page.dirty;
        reader->lines += (size_t)__builtin_popcountll(lines);
        /* `dirty` holds its place in `seen`, whose mask is not yet complete. */
        fresh[count] = (TouchedPage){page.key, lines, (uint64_t)(seen - pages_list(&reader->seen)),
                                     page.is_new};
        count += lines || page.is_new;
    }
    for (size_t i = 0; i < count / 2; i++) {
        TouchedPage swapped = fresh[i];
        fresh[i] = fresh[count - 1 - i];
        fresh[count - 1 - i] = swapped;
    }
    reader->fresh.size += count * sizeof *fresh;
    return !part.overrun || blocks_corrupt(blocks, "the index's pages end early", error);
}

static const Entry *entry_at(const TraceIndex *index, uint64_t number) {
    return &index->entries[number % REMEMBERED_BLOCKS];
}

/* The first entry that starts at `row` or later. */
static uint64_t entry_from(const TraceIndex *index, uint64_t low, uint64_t row) {
    for (uint64_t high = index->entry_count; low < high;) {
        uint64_t middle = low + (high - low) / 2;
        if (entry_at(index, middle)->firsts[0] < row)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Goes back from the newest span. A group stands for its spans where their order matters little:
 * if its lines are few beside a cache's, or beside those that were touched since. */
static bool gather_back(TouchReader *reader, const TouchQuery *query, uint64_t oldest,
                        uint64_t next, Error *error) {
    const TraceIndex *index = reader->index;
    while (next > oldest && reader->lines < query->most) {
        const Entry *entry = entry_at(index, --next);
        if (entry->group_lines && next + 1 >= oldest + GROUP_BLOCKS &&
            entry->firsts[BLOCK_SPANS - 1] < query->end &&
            entry_at(index, next + 1 - GROUP_BLOCKS)->firsts[0] >= query->first &&
            2 * (size_t)entry->group_lines <= MAX(query->precision, reader->lines)) {
            if (!gather_part(reader, entry, PART_GROUP_PAGES, error))
                return false;
            next -= GROUP_BLOCKS - 1;
            continue;
        }
        for (unsigned i = BLOCK_SPANS; i-- > 0;)
            if (entry->firsts[i] >= query->first && entry->firsts[i] < query->end &&
                !gather_part(reader, entry, PART_SPAN_PAGES + i, error))
                return false;
        if (entry->firsts[0] <= query->first)
            break;
    }
    return true;
}

static bool list_touches(TouchReader *reader, Touches *touches, Error *error) {
    const TouchedPage *fresh = reader->fresh.data;
    size_t count = reader->fresh.size / sizeof *fresh;
    uint64_t *pages = buffer_reserve(&reader->list, (count + reader->lines) * sizeof *pages, error);
    if (!pages)
        return false;
    uint64_t *lines = pages + count;
    *touches = (Touches){.new_pages = pages, .lines = lines, .count = reader->lines};
    for (size_t i = count; i-- > 0;) {
        uint64_t address = fresh[i].key / 2 * INDEX_PAGE_LINES << INDEX_LINE_SHIFT;
        uint64_t dirty = pages_list(&reader->seen)[fresh[i].dirty].dirty;
        if (fresh[i].is_new)
            pages[touches->new_page_count++] = address;
        address |= fresh[i].key & 1 ? TOUCH_FETCH : 0;
        for (uint64_t left = fresh[i].lines; left; left &= left - 1) {
            unsigned line = (unsigned)__builtin_ctzll(left);
            *lines++ = address | line << INDEX_LINE_SHIFT | (dirty >> line & 1 ? TOUCH_STORE : 0);
        }
    }
    return true;
}

bool touch_reader_gather(TouchReader *reader, const TouchQuery *query, Touches *touches,
                         Error *error) {
    TraceIndex *index = reader->index;
    uint64_t oldest = index->entry_count - MIN(index->entry_count, (uint64_t)REMEMBERED_BLOCKS);
    uint64_t next = entry_from(index, oldest, query->end);
    pages_empty(&reader->seen);
    reader->fresh.size = reader->lines = 0;
    if (!gather_back(reader, query, oldest, next, error))
        return false;
    if (trace_index_is_piped(index) && next > oldest)
        blocks_keep_from(&index->blocks,
                         MIN(entry_at(index, next - 1)->offset, reader_next_offset(index->reader)));
    return list_touches(reader, touches, error);
}
