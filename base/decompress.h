/* gzip, xz, zstd and bzip2 behind one interface, for base/stream.c. */
#pragma once
#include "base/error.h"

#include <stdint.h>

enum { COMPRESSION_MAGIC_BYTES = 6 };

typedef enum Compression { UNCOMPRESSED, GZIP, XZ, ZSTD, BZIP2 } Compression;

Compression compression_of(const uint8_t *start, size_t size);

/* What a file is and how to unpack it, if it is an archive or a compression that is not read. */
const char *unread_packing_of(const uint8_t *start, size_t size);

typedef struct Span {
    uint8_t *at;
    size_t size;
} Span;

typedef struct Decompressor Decompressor;

Decompressor *decompressor_create(Compression compression, Error *error);
void decompressor_free(Decompressor *self);

/* Advances both spans. An empty `in` means the end of the input: then no output means the end of
 * the data, or a failure if that is cut short. */
bool decompress(Decompressor *self, Span *in, Span *out, Error *error);
