/* Turns the plugin's events into rows. */
#pragma once
#include "functrace/format/trace.h"
#include "functrace/qemu/code_blocks.h"
#include "functrace/qemu/qemu_ring.h"
#include "functrace/qemu/region.h"

enum { EVENT_BATCH_ROWS = 1024 };

/* Of the instructions of every block that was read. */
typedef struct EventCounts {
    uint64_t all, vectors, unknown;
    uint64_t unaddressed;    /* rows that lack their access */
    uint64_t accesses_lost;  /* that a row had no room for */
    uint64_t unheeded_marks; /* markers that would have bounded a region */
} EventCounts;

/* Set the first five members and zero the rest. */
typedef struct EventReader {
    Ring *ring;
    TraceWriter *writer;
    uint64_t count; /* the most rows to write */
    bool heeds_markers;
    Code code;

    uint64_t written, dropped; /* rows in the trace, and rows before it */
    Buffer mappings;           /* Mapping */
    Region region;
    EventCounts counts;
    CodeBlock open; /* still running: its rows follow the finished ones */
    size_t finished;
    Row rows[EVENT_BATCH_ROWS + BLOCK_MAX_INSNS];
} EventReader;

/* Writes the rows of every block that has finished, and says whether there was any event. */
bool events_read(EventReader *reader, bool *any, Error *error);

/* The same once the program has ended, with the block that it was in. */
bool events_read_last(EventReader *reader, Error *error);

void events_release(EventReader *reader);
