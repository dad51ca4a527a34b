#include "base/decompress.h"

#include "base/util.h"

#include <bzlib.h>
#include <lzma.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

enum { XZ_MEMORY_LIMIT = 256 << 20, GZIP_WINDOW_AND_HEADER = 15 + 16 };
enum { ZSTD_LONGEST_WINDOW_LOG = 31 }; /* of `zstd --long=31` */

struct Decompressor {
    Compression compression;
    bool between_members; /* files may be concatenated, so the input may end or go on here */
    z_stream gzip;
    lzma_stream xz;
    ZSTD_DCtx *zstd;
    bz_stream bzip2;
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
    /* A digit for the size of its blocks, then the start of a block's mark, or of the end's. */
    if (size >= 6 && starts_with(start, size, "BZh", 3) &&
        (!memcmp(start + 4, "1A", 2) || !memcmp(start + 4, "\x17r", 2)))
        return BZIP2;
    return UNCOMPRESSED;
}

const char *unread_packing_of(const uint8_t *start, size_t size) {
    static const struct {
        size_t offset;
        const char *magic, *what;
    } kinds[] = {
        {257, "ustar", "a tar archive; unpack it, or pipe one file in through `tar -xOf`"},
        {0, "PK\3\4",
         "a zip archive or a workbook; pipe one file in through `unzip -p`, or save the sheet as "
         "CSV"},
        {0, "7z\xbc\xaf", "a 7-Zip archive; unpack it, or pipe one file in through `7z e -so`"},
        {0, "Rar!\x1a", "a RAR archive; unpack it"},
        {0, "\x04\x22\x4d\x18", "LZ4 data; pipe it in through `lz4 -dc`"},
        {0, "LZIP\1", "lzip data; pipe it in through `lzip -dc`"},
        {0, "\x89LZO", "lzop data; pipe it in through `lzop -dc`"},
        {0, "\x1f\x9d\x90", "data from compress; pipe it in through `gzip -dc`"},
    };
    /* A tar's magic is text, but unlike text its header is padded with NULs. */
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (size > kinds[i].offset && (!kinds[i].offset || memchr(start, 0, kinds[i].offset)) &&
            starts_with(start + kinds[i].offset, size - kinds[i].offset, kinds[i].magic,
                        strlen(kinds[i].magic)))
            return kinds[i].what;
    return NULL;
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
    } else if (compression == BZIP2) {
        ready = BZ2_bzDecompressInit(&self->bzip2, 0, false) == BZ_OK;
    } else {
        self->zstd = ZSTD_createDCtx();
        ready = self->zstd;
        if (ready)
            ZSTD_DCtx_setParameter(self->zstd, ZSTD_d_windowLogMax, ZSTD_LONGEST_WINDOW_LOG);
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
    BZ2_bzDecompressEnd(&self->bzip2);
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
    if (ZSTD_getErrorCode(status) == ZSTD_error_memory_allocation)
        return FAIL(error, "the zstd data has a window too long for the memory here; compress it "
                           "again without --long");
    if (ZSTD_isError(status))
        return FAIL(error, "the zstd data cannot be read (%s)", ZSTD_getErrorName(status));
    advance(in, from.pos);
    advance(out, to.pos);
    self->between_members = status == 0;
    return true;
}

static bool step_bzip2(Decompressor *self, Span *in, Span *out, Error *error) {
    bz_stream *bzip2 = &self->bzip2;
    if (self->between_members) {
        BZ2_bzDecompressEnd(bzip2);
        if (BZ2_bzDecompressInit(bzip2, 0, false) != BZ_OK)
            return FAIL(error, "out of memory");
    }
    bzip2->next_in = (char *)in->at;
    bzip2->avail_in = (unsigned)MIN(in->size, UINT32_MAX);
    bzip2->next_out = (char *)out->at;
    bzip2->avail_out = (unsigned)MIN(out->size, UINT32_MAX);
    int status = BZ2_bzDecompress(bzip2);
    advance(in, (size_t)((uint8_t *)bzip2->next_in - in->at));
    advance(out, (size_t)((uint8_t *)bzip2->next_out - out->at));
    self->between_members = status == BZ_STREAM_END;
    if (status == BZ_OK || status == BZ_STREAM_END)
        return true;
    return FAIL(error, status == BZ_MEM_ERROR ? "out of memory" : "the bzip2 data is corrupt");
}

bool decompress(Decompressor *self, Span *in, Span *out, Error *error) {
    bool input_ended = !in->size;
    if (input_ended && self->between_members)
        return true;
    size_t room = out->size;
    static bool (*const steps[])(Decompressor *, Span *, Span *, Error *) = {
        [GZIP] = step_gzip, [XZ] = step_xz, [ZSTD] = step_zstd, [BZIP2] = step_bzip2};
    bool ok = steps[self->compression](self, in, out, error);
    if (ok && input_ended && out->size == room && !self->between_members)
        return FAIL(error, "truncated: the compressed data ends early");
    return ok;
}
