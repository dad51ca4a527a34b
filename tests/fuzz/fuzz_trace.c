/* Checksums would stop almost every mutation at the door, so each input is read as a file, and also
 * as the plain parts of blocks of each version, which are then packed properly. */
#include "base/util.h"
#include "functrace/format/summary.h"
#include "functrace/format/trace_format.h"
#include "tests/fuzz/fuzz.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zstd.h>

enum { LONGEST_PART = 255, MOST_ROWS = 1 << 20 };

static void read_trace(const void *bytes, size_t size) {
    Error error;
    TraceSummary summary;
    TraceReader *reader = trace_open(fuzz_file(bytes, size), true, &error);
    if (reader && trace_info(reader)->rows < MOST_ROWS &&
        trace_summarise(reader, &summary, &error) &&
        (summary.rows != trace_info(reader)->rows || !trace_seek(reader, summary.rows / 2, &error)))
        abort();
    trace_close(reader);
}

/* Each part is a byte of length and then its bytes. */
static void write_block(FILE *file, BlockHeader header, int parts, Cursor *input) {
    char packed[PART_COUNT * ZSTD_COMPRESSBOUND(LONGEST_PART)];
    size_t used = 0;
    for (int i = 0; i < parts; i++) {
        size_t size = get_byte(input);
        size = MIN(size, (size_t)(input->end - input->at));
        size_t packed_size =
            size ? ZSTD_compress(packed + used, sizeof packed - used, input->at, size, 1) : 0;
        header.parts[i] =
            (Part){(uint32_t)size, (uint32_t)packed_size, checksum_of(packed + used, packed_size)};
        used += packed_size;
        input->at += size;
    }
    header.checksum = header_checksum(&header);
    fwrite(&header, sizeof header, 1, file);
    fwrite(packed, 1, used, file);
}

static void read_parts(const uint8_t *data, size_t size, uint32_t version) {
    char *bytes = NULL;
    size_t length;
    FILE *file = open_memstream(&bytes, &length);
    if (!file)
        return;
    Cursor input = {data, data + size, false};
    uint64_t rows = 0;
    fwrite(&(FileHeader){TRACE_MAGIC, version}, sizeof(FileHeader), 1, file);
    write_block(file, (BlockHeader){.kind = BLOCK_INFO}, 1, &input);
    for (uint32_t count; (count = get_byte(&input)); rows += count / 2) {
        BlockKind kind = count % 2 ? BLOCK_ROWS_AFRESH : BLOCK_ROWS;
        write_block(file, (BlockHeader){.kind = kind, .rows = count / 2, .first_row = rows},
                    PART_COUNT, &input);
    }
    FileTrailer trailer = {(uint64_t)ftell(file), TRACE_END_MAGIC};
    write_block(file, (BlockHeader){.kind = BLOCK_END, .first_row = rows}, 2, &input);
    fwrite(&trailer, sizeof trailer, 1, file);
    fclose(file);
    read_trace(bytes, length);
    free(bytes);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    read_trace(data, size);
    for (uint32_t version = 1; version <= TRACE_VERSION; version++)
        read_parts(data, size, version);
    return 0;
}
