/* Turns the plugin's events into rows. */
#pragma once
#include "base/buffer.h"
#include "functrace/format/trace.h"
#include "functrace/qemu/qemu_ring.h"

enum { EVENT_BATCH_ROWS = 4096 };

typedef struct CodeBlock {
    size_t first;     /* in `code` */
    int count;        /* instructions */
    int last_certain; /* the last that always accesses memory, or -1 */
} CodeBlock;

/* Set the first three members and zero the rest. */
typedef struct EventReader {
    Ring *ring;
    TraceWriter *writer;
    uint64_t count; /* the most rows to write */

    uint64_t written, dropped; /* rows in the trace, and rows before it */
    Buffer blocks;             /* CodeBlock */
    Buffer code;               /* RawRow, without accesses */
    Buffer mappings;           /* Mapping */
    CodeBlock open;            /* still running: its rows follow the finished ones */
    size_t finished;
    RawRow rows[EVENT_BATCH_ROWS + BLOCK_MAX_INSNS];
} EventReader;

/* Writes the rows of every block that has finished, and says whether there was any event. */
bool events_read(EventReader *reader, bool *any, Error *error);

/* The same once the program has ended, with the block that it was in. */
bool events_read_last(EventReader *reader, Error *error);

void events_release(EventReader *reader);
