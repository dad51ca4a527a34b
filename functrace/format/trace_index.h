/* A trace's index: what each span of rows is like, and which lines it touched. With it, a sampler
 * chooses spans and warms caches without reading the rows between. See docs/formats.md. */
#pragma once
#include "functrace/format/index_span.h"
#include "functrace/format/trace.h"

typedef struct IndexOptions {
    uint64_t first, end; /* the rows that are wanted; the reader is at `first` */
    const Notes *notes;
    /* While an index is being made. May be NULL. Returning false, with an error, ends it. */
    bool (*progress)(void *context, uint64_t done, uint64_t total, Error *error);
    void *context;
} IndexOptions;

typedef struct TraceIndex TraceIndex;

/* Sets `index` to NULL if there is none to be had: for another format, a reader with labels, a pipe
 * that has none, or a small part of a file that has none. The reader must outlive the index. */
bool trace_index_open(TraceReader *reader, const IndexOptions *options, TraceIndex **index,
                      Error *error);
void trace_index_close(TraceIndex *index);

/* A pipe's index is read ahead of its rows, and the bytes between wait in memory. */
bool trace_index_is_piped(const TraceIndex *index);

/* Looks as far as row `most` for the end of a pipe. `rows` is its length, or else UINT64_MAX. */
bool trace_index_find_end(TraceIndex *index, uint64_t most, uint64_t *rows, Error *error);

/* The next span that starts among the wanted rows, or one of no rows. */
bool trace_index_next(TraceIndex *index, IndexSpan *span, Error *error);

/* Reads the lines of spans that trace_index_next has given. Each thread needs its own, and none
 * may be at work during trace_index_next. */
typedef struct TouchReader TouchReader;

TouchReader *touch_reader_create(TraceIndex *index, Error *error);
void touch_reader_free(TouchReader *reader);

typedef struct TouchQuery {
    uint64_t first, end; /* of the spans that start in these rows */
    size_t most;         /* lines; older ones are left out */
    size_t precision;    /* among the last so many lines, the order matters span by span */
} TouchQuery;

/* The result lasts until the next call. In a pipe, nothing before `end` can be asked for again. */
bool touch_reader_gather(TouchReader *reader, const TouchQuery *query, Touches *touches,
                         Error *error);
