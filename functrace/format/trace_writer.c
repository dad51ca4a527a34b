#include "base/random.h"
#include "base/util.h"
#include "functrace/format/block_writer.h"
#include "functrace/format/indexer.h"
#include "functrace/format/source_rows.h"
#include "functrace/format/trace_info.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { RAW_ROWS_AT_ONCE = 256 };

struct TraceWriter {
    BlockWriter file;
    Indexer *indexer; /* made once the trace outgrows a block */
    unsigned labels;
    SiteTable *sites; /* of RawRows */
    Buffer ending;

    Runs runs;
    HashIndex run_index;
    Buffer step_keys; /* one for each of the dictionary's steps */
    size_t stored_runs;

    /* The open run, which ends when the next row is known. */
    uint64_t next_pc, hash;
    size_t length;
    const Site *run_sites[RUN_MAX_LENGTH];
    uint64_t keys[RUN_MAX_LENGTH];

    /* The open block. */
    uint64_t first_row;
    size_t rows, path_length, address_count;
    Label previous;
    Buffer parts[PART_COUNT], index_parts[PART_COUNT];
    uint32_t path[BLOCK_MAX_ROWS];
    uint64_t addresses[2 * BLOCK_MAX_ROWS], by_lane[2 * BLOCK_MAX_ROWS];
};

static bool encode_path(TraceWriter *writer, Error *error) {
    Buffer *part = &writer->parts[PART_PATH];
    uint8_t *at = buffer_reserve(part, writer->path_length * VARINT_MAX_BYTES, error);
    if (!at)
        return false;
    uint64_t previous = 0;
    for (size_t i = 0; i < writer->path_length; previous = writer->path[i++])
        at = put_varint(at, zigzag(writer->path[i] - previous));
    part->size = (size_t)(at - (uint8_t *)part->data);
    return true;
}

static bool encode_addresses(TraceWriter *writer, Error *error) {
    Runs *runs = &writer->runs;
    Buffer *part = &writer->parts[PART_ADDRESSES];
    uint64_t rows;
    size_t count;
    if (!runs_plan_addresses(runs, writer->path, writer->path_length, &rows, &count, error))
        return false;
    uint8_t *at = buffer_reserve(part, count * VARINT_MAX_BYTES, error);
    if (!at)
        return false;
    uint32_t *cursors = runs->lane_cursors.data;
    const uint64_t *address = writer->addresses;
    for (size_t i = 0; i < writer->path_length; i++) {
        const CodeRun *run = (const CodeRun *)runs->runs.data + writer->path[i];
        const LaneSlot *accesses = (const LaneSlot *)runs->accesses.data + run->first_access;
        for (size_t k = 0; k < run->access_count; k++)
            writer->by_lane[cursors[accesses[k].lane]++] = *address++;
    }
    uint64_t previous = 0;
    for (size_t i = 0; i < count; previous = writer->by_lane[i++])
        at = put_varint(at, zigzag(writer->by_lane[i] - previous));
    part->size = (size_t)(at - (uint8_t *)part->data);
    return true;
}

/* A block's index comes before it, so that the reader of a pipe can choose to pass over it. */
static bool write_index(TraceWriter *writer, BlockHeader header, Error *error) {
    PathBlock block = {.runs = &writer->runs,
                       .afresh = !writer->stored_runs,
                       .rows = writer->rows,
                       .length = writer->path_length,
                       .path = writer->path,
                       .addresses = writer->addresses};
    header.kind = BLOCK_INDEX;
    return indexer_add(writer->indexer, &block, writer->index_parts, error) &&
           block_writer_add(&writer->file, header, writer->index_parts, error);
}

static bool close_block(TraceWriter *writer, Error *error) {
    BlockHeader header = {.kind = writer->stored_runs ? BLOCK_ROWS : BLOCK_ROWS_AFRESH,
                          .rows = (uint32_t)writer->rows,
                          .first_row = writer->first_row};
    if ((writer->indexer && !write_index(writer, header, error)) ||
        !runs_encode(&writer->runs, writer->stored_runs, &writer->parts[PART_RUNS], error) ||
        !encode_path(writer, error) || !encode_addresses(writer, error) ||
        !block_writer_add(&writer->file, header, writer->parts, error))
        return false;
    writer->first_row += writer->rows;
    writer->rows = writer->path_length = writer->address_count = 0;
    if (writer->runs.steps.size / sizeof(Step) >= RUNS_FULL) {
        runs_clear(&writer->runs);
        hash_index_clear(&writer->run_index);
        writer->step_keys.size = 0;
    }
    writer->stored_runs = runs_count(&writer->runs);
    return true;
}

/* All that tells one step from another, in a word, so that runs are quick to hash and compare. */
enum { KEY_SIZE_BIT = 24, KEY_SIZE2_BIT = 48 };

_Static_assert(MAX_SITES <= 1 << KEY_SIZE_BIT, "a site's id lies below the size");

static inline uint64_t step_key(const Row *row) {
    return row->site->id | (uint64_t)row->size << KEY_SIZE_BIT |
           (uint64_t)row->size2 << KEY_SIZE2_BIT;
}

static bool add_run(TraceWriter *writer, bool taken, Error *error) {
    Step steps[RUN_MAX_LENGTH];
    for (size_t i = 0; i < writer->length; i++)
        steps[i] = (Step){writer->run_sites[i]->encoding,
                          writer->keys[i] >> KEY_SIZE_BIT & (2 * MAX_ACCESS_BYTES - 1),
                          (uint16_t)(writer->keys[i] >> KEY_SIZE2_BIT)};
    return runs_add(&writer->runs, writer->run_sites[0]->pc, steps, writer->length, taken, error) &&
           buffer_append(&writer->step_keys, writer->keys, writer->length * sizeof(uint64_t),
                         error);
}

/* Runs are short and nearly always match, so this beats a call of memcmp. */
static inline bool same_keys(const uint64_t *a, const uint64_t *b, size_t count) {
    uint64_t difference = 0;
    for (size_t i = 0; i < count; i++)
        difference |= a[i] ^ b[i];
    return !difference;
}

static bool find_run(TraceWriter *writer, bool taken, uint32_t *id, Error *error) {
    size_t length = writer->length;
    uint32_t hash = (uint32_t)hash_mix(writer->hash + length);
    for (uint32_t step = 0; hash_index_next(&writer->run_index, hash, &step, id);) {
        const CodeRun *run = (const CodeRun *)writer->runs.runs.data + *id;
        if (run->length == length && run->taken == taken &&
            same_keys((uint64_t *)writer->step_keys.data + run->first_step, writer->keys, length))
            return true;
    }
    *id = writer->run_index.count;
    return add_run(writer, taken, error) && hash_index_add(&writer->run_index, hash, error);
}

static bool close_run(TraceWriter *writer, bool taken, Error *error) {
    if (!find_run(writer, taken, &writer->path[writer->path_length++], error))
        return false;
    writer->rows += writer->length;
    writer->length = writer->hash = 0;
    if (writer->rows + RUN_MAX_LENGTH <= BLOCK_MAX_ROWS)
        return true;
    if (!writer->indexer)
        writer->indexer = indexer_create(error);
    return writer->indexer && close_block(writer, error);
}

/* Keeps what the trace has labels for. */
static Label masked(const Label *label, unsigned labels) {
    return (Label){.fetch = labels & LABEL_TIMING ? label->fetch : 0,
                   .retire = labels & LABEL_TIMING ? label->retire : 0,
                   .mispredict = labels & LABEL_MISPREDICT && label->mispredict,
                   .dlevel = labels & LABEL_DLEVEL ? label->dlevel & 3 : 0,
                   .ilevel = labels & LABEL_ILEVEL ? label->ilevel & 3 : 0,
                   .tlb_miss = labels & LABEL_TLB && label->tlb_miss,
                   .l3_miss = labels & LABEL_L3 && label->l3_miss};
}

static bool add_labels(TraceWriter *writer, const Label *labels, size_t count, Error *error) {
    Buffer *part = &writer->parts[PART_LABELS];
    uint8_t *at = buffer_reserve(part, count * LABEL_MAX_BYTES, error);
    if (!at)
        return false;
    for (size_t i = 0; i < count; i++) {
        Label label = masked(&labels[i], writer->labels);
        if (label.fetch < writer->previous.fetch || label.retire < writer->previous.retire)
            return FAIL(error, "%s: row %" PRIu64 ": its fetch or retire time goes backwards",
                        writer->file.name,
                        writer->first_row + writer->rows + writer->length + i + 1);
        /* A block's first label counts from zero, so that the block stands alone. */
        at = put_label(at, &label, at == part->data ? &(Label){0} : &writer->previous,
                       (writer->labels & LABEL_L3) != 0);
        writer->previous = label;
    }
    part->size = (size_t)(at - (uint8_t *)part->data);
    return true;
}

/* Takes rows for as long as they continue the open run, and returns how many. */
static size_t extend_run(TraceWriter *writer, const Row *rows, size_t count) {
    size_t limit = MIN(count, RUN_MAX_LENGTH - writer->length);
    const Site **sites = writer->run_sites + writer->length;
    uint64_t *keys = writer->keys + writer->length;
    uint64_t pc = rows->site->pc;
    uint64_t hash = writer->hash;
    size_t address_count = writer->address_count;
    size_t i = 0;
    for (; i < limit && rows[i].site->pc == pc; i++) {
        Row row = rows[i]; /* a copy, which the stores below cannot be taken to change */
        uint64_t key = step_key(&row);
        pc += row.site->encoding.length;
        hash = hash * 0x9e3779b1U + key;
        sites[i] = row.site;
        keys[i] = key;
        writer->addresses[address_count] = row.addr;
        address_count += row.size != 0;
        if (__builtin_expect(row.size2, 0))
            writer->addresses[address_count++] = row.addr2;
    }
    writer->next_pc = pc;
    writer->hash = hash;
    writer->address_count = address_count;
    return i;
}

bool trace_write_rows(TraceWriter *writer, const Row *rows, const Label *labels, size_t count,
                      Error *error) {
    if (writer->labels && !labels && count)
        return FAIL(error, "%s: rows without labels in a labelled trace", writer->file.name);
    for (size_t done = 0; done < count;) {
        bool taken = rows[done].site->pc != writer->next_pc;
        if (writer->length && (taken || writer->length == RUN_MAX_LENGTH) &&
            !close_run(writer, taken, error))
            return false;
        size_t added = extend_run(writer, rows + done, count - done);
        if (labels && writer->labels && !add_labels(writer, labels + done, added, error))
            return false;
        writer->length += added;
        done += added;
    }
    return true;
}

bool trace_write(TraceWriter *writer, const RawRow *raw, const Label *labels, size_t count,
                 Error *error) {
    for (size_t done = 0; done < count;) {
        Row rows[RAW_ROWS_AT_ONCE];
        size_t batch = MIN(count - done, COUNT_OF(rows));
        for (size_t i = 0; i < batch; i++)
            if (!row_of_raw(writer->sites, writer->runs.isa, &raw[done + i], &rows[i], error))
                return false;
        if (!trace_write_rows(writer, rows, labels ? labels + done : NULL, batch, error))
            return false;
        done += batch;
    }
    return true;
}

void trace_hurry(TraceWriter *writer) {
    writer->file.hurried = true;
}

bool trace_set_ending(TraceWriter *writer, const TraceEnding *ending, Error *error) {
    writer->ending.size = 0;
    return ending_encode(ending, &writer->ending, error);
}

static bool start_file(TraceWriter *writer, const char *path, const TraceInfo *info, Error *error) {
    writer->labels = info->labels;
    writer->runs.isa = trace_encoding_isa(info);
    writer->sites = sites_create(error);
    return writer->sites && block_writer_open(&writer->file, path, error) &&
           info_encode(info, &writer->parts[0], error) &&
           block_writer_add(&writer->file, (BlockHeader){.kind = BLOCK_INFO}, writer->parts, error);
}

TraceWriter *trace_create(const char *path, const TraceInfo *info, Error *error) {
    TraceWriter *writer = allocate(1, sizeof *writer, error);
    if (!writer || start_file(writer, path, info, error))
        return writer;
    trace_abandon(writer);
    return NULL;
}

static bool end_file(TraceWriter *writer, const Symbol *symbols, size_t count, Error *error) {
    if ((writer->length && !close_run(writer, false, error)) ||
        (writer->rows && !close_block(writer, error)))
        return false;
    return symbols_encode(symbols, count, &writer->parts[PART_SYMBOLS], error) &&
           buffer_append(&writer->parts[PART_ENDING], writer->ending.data, writer->ending.size,
                         error) &&
           block_writer_finish(&writer->file, writer->first_row, writer->parts, error);
}

bool trace_finish(TraceWriter *writer, const Symbol *symbols, size_t symbol_count, Error *error) {
    bool ok = end_file(writer, symbols, symbol_count, error);
    trace_abandon(writer);
    return ok;
}

void trace_abandon(TraceWriter *writer) {
    if (!writer)
        return;
    block_writer_release(&writer->file);
    indexer_free(writer->indexer);
    runs_clear(&writer->runs);
    hash_index_clear(&writer->run_index);
    for (int i = 0; i < PART_COUNT; i++) {
        free(writer->parts[i].data);
        free(writer->index_parts[i].data);
    }
    sites_free(writer->sites);
    free(writer->step_keys.data);
    free(writer->ending.data);
    free(writer);
}
