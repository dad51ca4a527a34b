/* Unpacks a block at a time, and expands its runs into a window of rows small enough to stay in
 * the cache. */
#include "base/util.h"
#include "functrace/format/reader_blocks.h"
#include "functrace/format/source_rows.h"
#include "functrace/format/trace_info.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    FEWEST_EXPANDED = TRACE_QUICK_SLICE,
    ADDRESSES_AHEAD = 8, /* a block has more lanes than the host can follow by itself */
    COPY_ROWS = 6,       /* runs are copied in whole groups, which spares most of them a loop */
    WINDOW_ROWS = TRACE_MAX_SLICE + TRACE_MAX_LOOKAHEAD + RUN_MAX_LENGTH + COPY_ROWS
};

typedef struct Place {
    uint64_t offset, row;
} Place;

struct TraceReader {
    Stream *stream;
    Blocks blocks;
    SourceRows foreign; /* in place of the blocks, if it has a source */
    TraceInfo info;
    Symbol *symbols;
    Buffer info_part, symbols_part, ending_part, plain, labels_part;
    SiteTable *sites;

    Runs runs;
    Buffer templates; /* rows without addresses, made when a run is first used */
    Place first_block, runs_begin, next_block;
    uint64_t runs_end; /* the dictionary holds the runs of blocks before this offset */

    /* The current block. */
    Buffer path, addresses;
    size_t path_at, path_length;
    Cursor label_cursor;
    Label previous;
    bool ended, checks_index;

    /* The window: rows[start] is row `position` of the trace. */
    uint64_t position;
    size_t start, end, lookahead;
    Row *rows;
    Label *labels;
};

static bool read_end(TraceReader *reader, Error *error) {
    Blocks *blocks = &reader->blocks;
    Cursor part, ending;
    uint64_t end_block;
    if (!blocks_unpack(blocks, PART_SYMBOLS, &reader->symbols_part, &part, error) ||
        !blocks_unpack(blocks, PART_ENDING, &reader->ending_part, &ending, error) ||
        !blocks_read_trailer(blocks, blocks->next_offset, &end_block, error))
        return false;
    if (blocks->header.kind != BLOCK_END || end_block != blocks->offset)
        return blocks_corrupt(blocks, "the trailer does not point at the last block", error);
    if (!symbols_decode(part, &reader->symbols, &reader->info.symbol_count, error) ||
        !ending_decode(ending, &reader->info.ending, error))
        return blocks_blame(blocks, error);
    reader->info.symbols = reader->symbols;
    reader->info.rows = blocks->header.first_row;
    return true;
}

static bool read_description(TraceReader *reader, Error *error) {
    Blocks *blocks = &reader->blocks;
    Cursor part;
    if (!blocks_enter(blocks, blocks->next_offset, error) ||
        !blocks_unpack(blocks, 0, &reader->info_part, &part, error))
        return false;
    if (blocks->header.kind != BLOCK_INFO)
        return blocks_corrupt(blocks, "the description is missing", error);
    reader->info.version = blocks->version;
    if (!info_decode(part, &reader->info, error))
        return blocks_blame(blocks, error);
    reader->runs.isa = trace_encoding_isa(&reader->info);
    reader->first_block = reader->next_block = (Place){blocks->next_offset, 0};
    reader->info.rows = UINT64_MAX;

    uint64_t size;
    uint64_t end_block;
    return !stream_seekable(blocks->stream, &size) ||
           (blocks_read_trailer(blocks, size - sizeof(FileTrailer), &end_block, error) &&
            blocks_enter(blocks, end_block, error) && read_end(reader, error));
}

static bool make_window(TraceReader *reader, bool with_labels, Error *error) {
    reader->lookahead = SLICE_LOOKAHEAD;
    reader->sites = sites_create(error);
    reader->rows = allocate(WINDOW_ROWS, sizeof(Row), error);
    if (with_labels)
        reader->labels = allocate(WINDOW_ROWS, sizeof(Label), error);
    return reader->sites && reader->rows && (!with_labels || reader->labels);
}

TraceReader *trace_from_stream(Stream *stream, bool with_labels, Error *error) {
    TraceReader *reader = allocate(1, sizeof *reader, error);
    if (!reader) {
        stream_close(stream);
        return NULL;
    }
    reader->stream = stream;
    if (blocks_open(&reader->blocks, stream, error) && read_description(reader, error) &&
        make_window(reader, with_labels && reader->info.labels, error))
        return reader;
    trace_close(reader);
    return NULL;
}

/* A source learns its symbols and its ending as it goes. */
static void describe_source(TraceReader *reader) {
    TraceInfo *info = &reader->info;
    *info = reader->foreign.source->info;
    info->rows = reader->ended ? reader->position + reader->end - reader->start : UINT64_MAX;
    const char **texts[] = {&info->source, &info->teacher, &info->design, &info->ending.warnings};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        *texts[i] = *texts[i] ? *texts[i] : "";
}

TraceReader *trace_from_source(RowSource *source, bool with_labels, Error *error) {
    TraceReader *reader = allocate(1, sizeof *reader, error);
    if (!reader) {
        row_source_close(source);
        return NULL;
    }
    reader->stream = source->stream;
    reader->foreign.source = source;
    if (make_window(reader, with_labels && source->info.labels, error)) {
        reader->foreign.sites = reader->sites;
        if (source_rows_start(&reader->foreign, error)) {
            describe_source(reader);
            return reader;
        }
    }
    trace_close(reader);
    return NULL;
}

TraceReader *trace_open(const char *path, bool with_labels, Error *error) {
    Stream *stream = stream_open(path, error);
    return stream ? trace_from_stream(stream, with_labels, error) : NULL;
}

TraceReader *trace_reopen(const TraceReader *reader, Error *error) {
    Stream *stream = stream_reopen(reader->stream, error);
    return stream ? trace_from_stream(stream, reader->labels != NULL, error) : NULL;
}

void trace_check_index(TraceReader *reader) {
    reader->checks_index = true;
}

bool trace_has_magic(const char *start, size_t size) {
    return size >= 4 && !memcmp(start, TRACE_MAGIC, 4);
}

void trace_close(TraceReader *reader) {
    if (!reader)
        return;
    blocks_close(&reader->blocks);
    row_source_close(reader->foreign.source);
    sites_free(reader->sites);
    runs_clear(&reader->runs);
    void *owned[] = {reader->symbols,    reader->info_part.data,   reader->symbols_part.data,
                     reader->plain.data, reader->labels_part.data, reader->templates.data,
                     reader->path.data,  reader->addresses.data,   reader->rows,
                     reader->labels,     reader->ending_part.data};
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        free(owned[i]);
    free(reader);
}

const TraceInfo *trace_info(const TraceReader *reader) {
    return &reader->info;
}

static bool learn_runs(TraceReader *reader, Error *error) {
    Blocks *blocks = &reader->blocks;
    if (blocks->offset < reader->runs_end)
        return true;
    if (blocks->header.kind == BLOCK_ROWS_AFRESH) {
        runs_clear(&reader->runs);
        reader->templates.size = 0;
        reader->runs_begin = (Place){blocks->offset, blocks->header.first_row};
    }
    reader->runs_end = blocks->next_offset;
    Cursor part;
    return blocks_unpack(blocks, PART_RUNS, &reader->plain, &part, error) &&
           (runs_decode(&reader->runs, part, blocks->version, error) ||
            blocks_blame(blocks, error));
}

/* Moves to the next block and learns its runs, which later blocks use too. */
static bool enter_next_block(TraceReader *reader, Error *error) {
    Blocks *blocks = &reader->blocks;
    const BlockHeader *header = &blocks->header;
    reader->path_at = reader->path_length = 0;
    if (!blocks_enter(blocks, reader->next_block.offset, error))
        return false;
    if (header->kind == BLOCK_INDEX && ((reader->checks_index && !blocks_check(blocks, error)) ||
                                        !blocks_enter(blocks, blocks->next_offset, error)))
        return false;
    if (header->first_row != reader->next_block.row)
        return blocks_corrupt(blocks, "a block is missing or out of order", error);
    if (header->kind == BLOCK_END) {
        reader->ended = true;
        if (!reader->symbols)
            return read_end(reader, error);
        return header->first_row == reader->info.rows ||
               blocks_corrupt(blocks, "the trace has two ends", error);
    }
    if ((header->kind != BLOCK_ROWS && header->kind != BLOCK_ROWS_AFRESH) || !header->rows ||
        header->first_row + header->rows > reader->info.rows)
        return blocks_corrupt(blocks, "this block does not belong here", error);
    reader->next_block = (Place){blocks->next_offset, header->first_row + header->rows};
    return learn_runs(reader, error);
}

static bool unpack_path(TraceReader *reader, size_t *length, Error *error) {
    Blocks *blocks = &reader->blocks;
    Cursor unpacked;
    size_t most = blocks->header.rows;
    uint32_t *path = buffer_reserve(&reader->path, most * sizeof *path, error);
    if (!path || !blocks_unpack(blocks, PART_PATH, &reader->plain, &unpacked, error))
        return false;
    Cursor part = unpacked; /* a copy whose address stays here can live in registers */
    size_t known = runs_count(&reader->runs);
    size_t count = 0;
    for (uint64_t id = 0; part.at < part.end; path[count++] = (uint32_t)id) {
        id += unzigzag(get_varint(&part));
        if (id >= known || count == most)
            return blocks_corrupt(blocks, "its path names an unknown run", error);
    }
    *length = count;
    return true;
}

static bool unpack_addresses(TraceReader *reader, size_t count, Error *error) {
    Cursor unpacked;
    uint64_t *addresses =
        buffer_reserve(&reader->addresses, (count + ADDRESSES_AHEAD) * sizeof *addresses, error);
    if (!addresses ||
        !blocks_unpack(&reader->blocks, PART_ADDRESSES, &reader->plain, &unpacked, error))
        return false;
    Cursor part = unpacked;
    uint64_t address = 0;
    for (size_t i = 0; i < count; i++)
        addresses[i] = address += unzigzag(get_varint(&part));
    return !part.overrun || blocks_corrupt(&reader->blocks, "its addresses end early", error);
}

static bool unpack_block(TraceReader *reader, Error *error) {
    Blocks *blocks = &reader->blocks;
    size_t length = 0;
    size_t addresses;
    uint64_t rows;
    if (!unpack_path(reader, &length, error) ||
        !runs_plan_addresses(&reader->runs, reader->path.data, length, &rows, &addresses, error))
        return false;
    if (rows != blocks->header.rows)
        return blocks_corrupt(blocks, "it has the wrong number of rows", error);
    if (!unpack_addresses(reader, addresses, error) ||
        (reader->labels &&
         !blocks_unpack(blocks, PART_LABELS, &reader->labels_part, &reader->label_cursor, error)))
        return false;
    reader->previous = (Label){0};
    reader->path_length = length;
    return true;
}

static bool make_template(TraceReader *reader, CodeRun *run, Error *error) {
    const Step *steps = (const Step *)reader->runs.steps.data + run->first_step;
    Row *rows = buffer_reserve(&reader->templates, (run->length + COPY_ROWS) * sizeof *rows, error);
    if (!rows)
        return false;
    uint64_t pc = run->pc;
    for (size_t i = 0; i < run->length; pc += steps[i++].encoding.length) {
        rows[i] = (Row){.site = sites_intern_encoding(reader->sites, reader->runs.isa, pc,
                                                      &steps[i].encoding, error),
                        .size = steps[i].size,
                        .size2 = steps[i].size2};
        if (!rows[i].site)
            return blocks_blame(&reader->blocks, error);
        run->branches |= (uint64_t)class_is_branch(rows[i].site->decoded.insn_class) << i;
    }
    rows[run->length - 1].taken = run->taken;
    run->template = (uint32_t)(reader->templates.size / sizeof *rows) + 1;
    reader->templates.size += run->length * sizeof *rows;
    return true;
}

/* Fills the window up to `wanted` rows, or to the end of the block. */
static bool expand_runs(TraceReader *reader, size_t wanted, Error *error) {
    const uint32_t *path = (const uint32_t *)reader->path.data + reader->path_at;
    const uint32_t *path_end = (const uint32_t *)reader->path.data + reader->path_length;
    const uint64_t *addresses = reader->addresses.data;
    const LaneSlot *all_accesses = reader->runs.accesses.data;
    uint32_t *cursors = reader->runs.lane_cursors.data;
    CodeRun *runs = reader->runs.runs.data;
    Row *rows = reader->rows + reader->end;
    for (const Row *enough = reader->rows + wanted; rows < enough && path < path_end; path++) {
        CodeRun *run = &runs[*path];
        if (!run->template && !make_template(reader, run, error))
            return false;
        const Row *template = (const Row *)reader->templates.data + run->template - 1;
        size_t length = run->length;
        for (size_t i = 0; i < length; i += COPY_ROWS)
            memcpy(rows + i, template + i, COPY_ROWS * sizeof *rows);
        const LaneSlot *access = all_accesses + run->first_access;
        for (const LaneSlot *end = access + run->access_count; access < end; access++) {
            const uint64_t *address = addresses + cursors[access->lane]++;
            __builtin_prefetch(address + ADDRESSES_AHEAD);
            memcpy((char *)rows + access->word * sizeof *address, address, sizeof *address);
        }
        rows += length;
    }
    reader->path_at = (size_t)(path - (const uint32_t *)reader->path.data);
    reader->end = (size_t)(rows - reader->rows);
    return true;
}

static bool expand_labels(TraceReader *reader, size_t from, Error *error) {
    Cursor part = reader->label_cursor;
    Label label = reader->previous;
    unsigned l3_bits = (reader->info.labels & LABEL_L3) != 0;
    for (Label *at = reader->labels + from, *end = reader->labels + reader->end; at < end; at++)
        *at = label = get_label(&part, label, l3_bits);
    reader->label_cursor = part;
    reader->previous = label;
    return !part.overrun || blocks_corrupt(&reader->blocks, "its labels end early", error);
}

static bool fill_from_source(TraceReader *reader, size_t wanted, Error *error) {
    size_t count;
    if (!source_rows_read(&reader->foreign, reader->rows + reader->end,
                          reader->labels ? reader->labels + reader->end : NULL,
                          wanted - reader->end, &count, error))
        return false;
    reader->end += count;
    reader->ended = !reader->foreign.holding;
    describe_source(reader);
    return true;
}

static bool fill_window(TraceReader *reader, size_t wanted, Error *error) {
    reader->end -= reader->start;
    memmove(reader->rows, reader->rows + reader->start, reader->end * sizeof(Row));
    if (reader->labels)
        memmove(reader->labels, reader->labels + reader->start, reader->end * sizeof(Label));
    reader->start = 0;
    if (reader->foreign.source)
        return fill_from_source(reader, wanted, error);
    while (reader->end < wanted && !reader->ended) {
        size_t from = reader->end;
        bool ok =
            reader->path_at < reader->path_length
                ? expand_runs(reader, wanted, error) &&
                      (!reader->labels || expand_labels(reader, from, error))
                : enter_next_block(reader, error) && (reader->ended || unpack_block(reader, error));
        if (!ok)
            return false;
    }
    return true;
}

void trace_set_lookahead(TraceReader *reader, size_t rows) {
    reader->lookahead = MIN(MAX(rows, SLICE_LOOKAHEAD), TRACE_MAX_LOOKAHEAD);
}

bool trace_next(TraceReader *reader, size_t most, Slice *slice, Error *error) {
    most = MIN(most, TRACE_MAX_SLICE);
    if (reader->end - reader->start < most + reader->lookahead && !reader->ended &&
        !fill_window(reader, MAX(most, FEWEST_EXPANDED) + reader->lookahead, error))
        return false;
    size_t available = reader->end - reader->start;
    size_t count = MIN(most, available);
    *slice = (Slice){.rows = reader->rows + reader->start,
                     .labels = reader->labels ? reader->labels + reader->start : NULL,
                     .count = count,
                     .ahead = available - count};
    reader->start += count;
    reader->position += count;
    return true;
}

uint64_t trace_position(const TraceReader *reader) {
    return reader->position;
}

static bool rewind_before(TraceReader *reader, uint64_t row, Error *error) {
    Stream *stream = reader->stream;
    if (reader->foreign.source)
        return FAIL(error, "%s: cannot go back in this format; convert it with `tao import`",
                    stream_name(stream));
    if (!stream_seekable(stream, NULL))
        return FAIL(error, "%s: cannot go back in a pipe or a compressed file",
                    stream_name(stream));
    bool same_runs = reader->runs_begin.offset && row >= reader->runs_begin.row;
    reader->next_block = same_runs ? reader->runs_begin : reader->first_block;
    if (!same_runs)
        reader->runs_end = 0;
    reader->ended = false;
    return true;
}

/* Goes to the start of the block that holds `row`, reading only headers and runs on the way. */
static bool skip_blocks(TraceReader *reader, uint64_t row, Error *error) {
    reader->start = reader->end = 0;
    do {
        reader->position = reader->next_block.row;
        if (!reader->ended && !enter_next_block(reader, error))
            return false;
    } while (!reader->ended && reader->next_block.row <= row);
    return reader->ended || unpack_block(reader, error);
}

bool trace_seek(TraceReader *reader, uint64_t row, Error *error) {
    if (row <= reader->info.rows) {
        if (row < reader->position && !rewind_before(reader, row, error))
            return false;
        if (!reader->foreign.source && row >= reader->next_block.row &&
            !skip_blocks(reader, row, error))
            return false;
        for (Slice slice = {.count = 1}; reader->position < row && slice.count;)
            if (!trace_next(reader, MIN(row - reader->position, FEWEST_EXPANDED), &slice, error))
                return false;
    }
    return reader->position == row ||
           FAIL(error, "%s: row %" PRIu64 " is past the end: the trace has %" PRIu64 " rows",
                stream_name(reader->stream), row, reader->info.rows);
}

enum { BRANCHES_AT_ONCE = 512 };

typedef struct BranchPass {
    uint64_t first, end;
    BranchVisitor *visit;
    void *context;
    size_t count;
    bool awaits_pc; /* the last branch ended its run, so the next run says where it went */
    WarmBranch branches[BRANCHES_AT_ONCE + RUN_MAX_LENGTH];
} BranchPass;

static inline void list_branches(BranchPass *pass, const CodeRun *run, const Row *template) {
    if (pass->awaits_pc)
        pass->branches[pass->count - 1].next_pc = run->pc;
    if (pass->count >= BRANCHES_AT_ONCE) {
        pass->visit(pass->context, pass->branches, pass->count);
        pass->count = 0;
    }
    for (uint64_t left = run->branches; left; left &= left - 1) {
        const Row *row = &template[__builtin_ctzll(left)];
        pass->branches[pass->count++] =
            (WarmBranch){row->site, site_fall_through(row->site), 0, row->taken};
    }
    pass->awaits_pc = run->branches >> (run->length - 1);
}

/* Goes along the block's path, as far as the last run that ends by the pass's end. */
static bool pass_runs(TraceReader *reader, BranchPass *pass, bool has_addresses, Error *error) {
    const uint32_t *path = reader->path.data;
    uint32_t *cursors = reader->runs.lane_cursors.data;
    for (; reader->path_at < reader->path_length; reader->path_at++) {
        CodeRun *run = (CodeRun *)reader->runs.runs.data + path[reader->path_at];
        if (reader->position + run->length > pass->end)
            break;
        if (reader->position >= pass->first) {
            if (!run->template && !make_template(reader, run, error))
                return false;
            list_branches(pass, run, (const Row *)reader->templates.data + run->template - 1);
        }
        reader->position += run->length;
        const LaneSlot *accesses = (const LaneSlot *)reader->runs.accesses.data + run->first_access;
        for (size_t i = 0; has_addresses && i < run->access_count; i++)
            cursors[accesses[i].lane]++;
    }
    return true;
}

static bool pass_block(TraceReader *reader, BranchPass *pass, Error *error) {
    reader->position = reader->next_block.row;
    if (!enter_next_block(reader, error))
        return false;
    if (reader->ended || reader->next_block.row <= pass->first)
        return true;
    bool is_last = reader->next_block.row > pass->end;
    return (is_last ? unpack_block(reader, error)
                    : unpack_path(reader, &reader->path_length, error)) &&
           pass_runs(reader, pass, is_last, error);
}

bool trace_pass_branches(TraceReader *reader, uint64_t first, uint64_t end, BranchVisitor *visit,
                         void *context, Error *error) {
    BranchPass pass = {.first = first, .end = end, .visit = visit, .context = context};
    if (first < reader->position) {
        if (!rewind_before(reader, first, error))
            return false;
    } else {
        uint64_t expanded = reader->position + reader->end - reader->start;
        if (expanded > end)
            return trace_seek(reader, end, error);
        reader->position = expanded;
        if (first < reader->next_block.row && !pass_runs(reader, &pass, true, error))
            return false;
    }
    reader->start = reader->end = 0;
    while (!reader->ended && reader->next_block.row <= end)
        if (!pass_block(reader, &pass, error))
            return false;
    visit(context, pass.branches, pass.count - pass.awaits_pc);
    return trace_seek(reader, end, error);
}

Blocks *reader_blocks(TraceReader *reader) {
    return reader->foreign.source || reader->labels ? NULL : &reader->blocks;
}

uint64_t reader_first_offset(const TraceReader *reader) {
    return reader->first_block.offset;
}

uint64_t reader_next_offset(const TraceReader *reader) {
    return reader->next_block.offset;
}

bool reader_next_path(TraceReader *reader, PathBlock *block, Buffer *addresses, Error *error) {
    const BlockHeader *header = &reader->blocks.header;
    *block = (PathBlock){0};
    if (!enter_next_block(reader, error))
        return false;
    if (reader->ended)
        return true;
    uint64_t *next = buffer_reserve(addresses, 2 * sizeof *next * header->rows, error);
    if (!next || !unpack_block(reader, error))
        return false;
    const Runs *runs = &reader->runs;
    *block = (PathBlock){runs,
                         header->kind == BLOCK_ROWS_AFRESH,
                         header->first_row,
                         header->rows,
                         reader->path_length,
                         reader->path.data,
                         next};
    const uint64_t *by_lane = reader->addresses.data;
    uint32_t *cursors = runs->lane_cursors.data;
    for (size_t i = 0; i < block->length; i++) {
        const CodeRun *run = (const CodeRun *)runs->runs.data + block->path[i];
        const LaneSlot *access = (const LaneSlot *)runs->accesses.data + run->first_access;
        for (const LaneSlot *end = access + run->access_count; access < end; access++)
            *next++ = by_lane[cursors[access->lane]++];
    }
    return true;
}
