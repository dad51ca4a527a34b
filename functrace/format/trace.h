/* The .trace container: docs/formats.md. */
#pragma once
#include "base/stream.h"
#include "functrace/record.h"

typedef struct Symbol {
    uint64_t address, size; /* as loaded */
    const char *name, *file;
} Symbol;

/* What a recording knows only once it is over. */
typedef struct TraceEnding {
    const char *warnings; /* what was left out or assumed, each line ended by a newline */
    bool exited;          /* the program ran to its end, and the next two say how */
    int exit_status, exit_signal;
    uint64_t region_first, region_end; /* the rows that markers ask to count; all if the end is 0 */
} TraceEnding;

/* Gives `notes` each line of the warnings. */
void trace_say_warnings(const TraceEnding *ending, const Notes *notes);

/* What the source of the rows did not have, as a mask. */
enum { LACKS_ENCODINGS = 1, LACKS_CLASSES = 2 };

/* Texts are never NULL when read, and may be NULL when written. */
typedef struct TraceInfo {
    uint64_t rows;
    unsigned labels;     /* LABEL_ mask */
    const char *source;  /* how the rows were obtained */
    const char *teacher; /* who made the labels */
    const char *design;  /* the labelled design as YAML, if known */
    const Symbol *symbols;
    size_t symbol_count;  /* sorted by address */
    uint64_t first_fetch; /* taken off every label's times on import, and put back on export */
    Isa isa;              /* of the program */
    unsigned lacks;       /* LACKS_ mask */
    TraceEnding ending;
    unsigned version; /* of the .trace format that was read; 0 for other formats */
} TraceInfo;

/* Whose table reads the encodings of a trace. */
static inline Isa trace_encoding_isa(const TraceInfo *info) {
    return info->lacks & LACKS_ENCODINGS ? ISA_GENERIC : info->isa;
}

typedef struct TraceReader TraceReader;

TraceReader *trace_open(const char *path, bool with_labels, Error *error);
TraceReader *trace_from_stream(Stream *stream, bool with_labels, Error *error); /* takes it */
bool trace_has_magic(const char *start, size_t size);
void trace_close(TraceReader *reader); /* frees its sites too */

/* Another reader of a .trace file that is no pipe, at its start and with sites of its own. */
TraceReader *trace_reopen(const TraceReader *reader, Error *error);

/* From now on, a damaged index is an error. Otherwise reading rows passes over the index. */
void trace_check_index(TraceReader *reader);

/* From a pipe, `rows` is UINT64_MAX and there are no symbols and no ending until the end has
 * been read. */
const TraceInfo *trace_info(const TraceReader *reader);

enum { TRACE_MAX_SLICE = 8192, TRACE_QUICK_SLICE = 1024 /* stays in the host's L1 cache */ };

/* The next MIN(most, TRACE_MAX_SLICE) rows; fewer only at the end, and then none. They are valid
 * until the next call. */
bool trace_next(TraceReader *reader, size_t most, Slice *slice, Error *error);

/* From now on, each slice has this many rows `ahead`, in place of SLICE_LOOKAHEAD. */
enum { TRACE_MAX_LOOKAHEAD = 2048 };
void trace_set_lookahead(TraceReader *reader, size_t rows);

/* The row that is read next. */
uint64_t trace_position(const TraceReader *reader);

/* Makes `row` the next one read. A pipe can only go forward. */
bool trace_seek(TraceReader *reader, uint64_t row, Error *error);

/* Seeks to `end`, and on the way shows the branches from about row `first` on. That is far quicker
 * than reading rows. Only for a .trace without labels. */
typedef void BranchVisitor(void *context, const WarmBranch *branches, size_t count);
bool trace_pass_branches(TraceReader *reader, uint64_t first, uint64_t end, BranchVisitor *visit,
                         void *context, Error *error);

typedef struct TraceWriter TraceWriter;

/* A row that is not decoded. AArch64 and RISC-V may give `insn` and leave `encoding` empty. */
typedef struct RawRow {
    uint64_t pc, addr;
    uint32_t insn, size;
    uint64_t addr2;
    uint16_t size2;
    Encoding encoding;
} RawRow;

static inline RawRow raw_row_of(const Row *row) {
    const Site *site = row->site;
    return (RawRow){site->pc,   row->addr,  site->insn,    row->size,
                    row->addr2, row->size2, site->encoding};
}

static inline Encoding raw_row_encoding(Isa isa, const RawRow *row) {
    return row->encoding.length ? row->encoding : encoding_of_number(isa, row->insn);
}

/* Takes all of `info` but `rows`, the symbols and the ending. */
TraceWriter *trace_create(const char *path, const TraceInfo *info, Error *error);
bool trace_write(TraceWriter *writer, const RawRow *rows, const Label *labels, size_t count,
                 Error *error);

/* The fast way to write. Ignores `taken`. All sites must come from one SiteTable that outlives
 * the writer. A writer takes either these or RawRows. */
bool trace_write_rows(TraceWriter *writer, const Row *rows, const Label *labels, size_t count,
                      Error *error);

/* Compresses less, for a trace that is read once and not kept. */
void trace_hurry(TraceWriter *writer);

/* Copies it, for trace_finish to store. */
bool trace_set_ending(TraceWriter *writer, const TraceEnding *ending, Error *error);

/* Both free the writer. Only trace_finish makes the file appear. */
bool trace_finish(TraceWriter *writer, const Symbol *symbols, size_t symbol_count, Error *error);
void trace_abandon(TraceWriter *writer);
