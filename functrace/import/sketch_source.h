/* Rows from a format that has no encodings. It reads ahead to learn what an encoding would have
 * said: each instruction's length, and where a branch goes when it is taken. */
#pragma once
#include "functrace/format/row_source.h"
#include "functrace/isa/generic/sketch.h"

typedef struct SketchRow {
    uint64_t pc, addr, addr2;
    uint8_t size, size2;
    bool taken; /* as the file says */
    Sketch sketch;
} SketchRow;

typedef struct SketchFormat {
    const char *source, *assumed; /* for TraceInfo: its source, and its warning */
    unsigned lacks;
    size_t longest_record;

    /* Parses one record, of which `longest_record` bytes may be read. Returns its length, or else 0
     * and an error. */
    size_t (*parse)(const uint8_t *bytes, Isa isa, SketchRow *row, Error *error);
} SketchFormat;

enum { LONGEST_SKETCH_RECORD = 1024 };

/* Takes the stream. `format` must outlive the source. */
RowSource *sketch_source(Stream *stream, const SketchFormat *format, Isa isa, Error *error);
