#include "base/decompress.h"

#include "base/util.h"

#include <lzma.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>
#include <zstd.h>

enum { XZ_MEMORY_LIMIT = 256 << 20, GZIP_WINDOW_AND_HEADER = 15 + 16 };

struct Decompressor {
    Compression compression;
    bool between_members; /* files may be concatenated, so the input may end or go on here */
    z_stream gzip;
    lzma_stream xz;
    ZSTD_DCtx *zstd;
};

static bool starts_with(const uint8_t *start, size_t size, const char *magic, size_t length) {
    return size >= length && !memcmp(start, magic, length);
}

Compression compression_of(const uint8_t *start, size_t size) {
    if (starts_with(start, size, "\x1f\x8b", 2))
        return GZIP;
    if (starts_with(start, size, "\3757zXZ", 6))
        return XZ;
    /* pzstd starts with a skippable frame. */
    if (starts_with(start, size, "\x28\xb5\x2f\xfd", 4) ||
        starts_with(start, size, "\x50\x2a\x4d\x18", 4))
        return ZSTD;
    return UNCOMPRESSED;
}

Decompressor *decompressor_create(Compression compression, Error *error) {
    Decompressor *self = allocate(1, sizeof *self, error);
    if (!self)
        return NULL;
    self->compression = compression;
    bool ready;
    if (compression == GZIP) {
        ready = inflateInit2(&self->gzip, GZIP_WINDOW_AND_HEADER) == Z_OK;
    } else if (compression == XZ) {
        ready = lzma_stream_decoder(&self->xz, XZ_MEMORY_LIMIT, LZMA_CONCATENATED) == LZMA_OK;
    } else {
        self->zstd = ZSTD_createDCtx();
        ready = self->zstd;
    }
    if (ready)
        return self;
    decompressor_free(self);
    error_set(error, "out of memory");
    return NULL;
}

void decompressor_free(Decompressor *self) {
    if (!self)
        return;
    if (self->compression == GZIP)
        inflateEnd(&self->gzip);
    lzma_end(&self->xz);
    ZSTD_freeDCtx(self->zstd);
    free(self);
}

static void advance(Span *span, size_t bytes) {
    span->at += bytes;
    span->size -= bytes;
}

static bool step_gzip(Decompressor *self, Span *in, Span *out, Error *error) {
    z_stream *gzip = &self->gzip;
    if (self->between_members)
        inflateReset(gzip);
    gzip->next_in = in->at;
    gzip->avail_in = (uInt)MIN(in->size, UINT32_MAX);
    gzip->next_out = out->at;
    gzip->avail_out = (uInt)MIN(out->size, UINT32_MAX);
    int status = inflate(gzip, Z_NO_FLUSH);
    advance(in, (size_t)(gzip->next_in - in->at));
    advance(out, (size_t)(gzip->next_out - out->at));
    self->between_members = status == Z_STREAM_END;
    if (status == Z_OK || status == Z_STREAM_END || status == Z_BUF_ERROR)
        return true;
    return FAIL(error, "the gzip data is corrupt (%s)", gzip->msg ? gzip->msg : zError(status));
}

static bool step_xz(Decompressor *self, Span *in, Span *out, Error *error) {
    lzma_stream *xz = &self->xz;
    xz->next_in = in->at;
    xz->avail_in = in->size;
    xz->next_out = out->at;
    xz->avail_out = out->size;
    lzma_ret status = lzma_code(xz, in->size ? LZMA_RUN : LZMA_FINISH);
    advance(in, in->size - xz->avail_in);
    advance(out, out->size - xz->avail_out);
    self->between_members = status == LZMA_STREAM_END;
    if (status == LZMA_OK || status == LZMA_STREAM_END || status == LZMA_BUF_ERROR)
        return true;
    if (status == LZMA_MEMLIMIT_ERROR || status == LZMA_MEM_ERROR)
        return FAIL(error, "the xz data needs too much memory; pipe it in through `xz -dc`");
    return FAIL(error, "the xz data is corrupt");
}

static bool step_zstd(Decompressor *self, Span *in, Span *out, Error *error) {
    ZSTD_inBuffer from = {in->at, in->size, 0};
    ZSTD_outBuffer to = {out->at, out->size, 0};
    size_t status = ZSTD_decompressStream(self->zstd, &to, &from);
    if (ZSTD_isError(status))
        return FAIL(error, "the zstd data cannot be read (%s)", ZSTD_getErrorName(status));
    advance(in, from.pos);
    advance(out, to.pos);
    self->between_members = status == 0;
    return true;
}

bool decompress(Decompressor *self, Span *in, Span *out, Error *error) {
    bool input_ended = !in->size;
    if (input_ended && self->between_members)
        return true;
    size_t room = out->size;
    bool ok = self->compression == GZIP ? step_gzip(self, in, out, error)
              : self->compression == XZ ? step_xz(self, in, out, error)
                                        : step_zstd(self, in, out, error);
    if (ok && input_ended && out->size == room && !self->between_members)
        return FAIL(error, "truncated: the compressed data ends early");
    return ok;
}
