/* What the recorder takes from a program: each input is read as its ELF file, and as the words of
 * the ring, which a program can overwrite. */
#include "base/util.h"
#include "functrace/qemu/elf_program.h"
#include "functrace/qemu/elf_symbols.h"
#include "functrace/qemu/qemu_events.h"
#include "tests/fuzz/fuzz.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CODE_START = 0x400000, CODE_BYTES = 1 << 12, CODE_ROWS = 256 };

/* Whatever the file says, each pc gets one name. */
static void read_program(const char *path) {
    Error error;
    ElfProgram program;
    elf_program_find(path, NULL, &program, &error);

    Mapping mapping = {.start = CODE_START, .end = CODE_START + CODE_BYTES};
    snprintf(mapping.path, sizeof mapping.path, "%s", path);
    Site sites[CODE_ROWS];
    Row code[CODE_ROWS];
    for (size_t i = 0; i < CODE_ROWS; i++) {
        sites[i] = (Site){.pc = CODE_START + i * (CODE_BYTES / CODE_ROWS)};
        code[i] = (Row){.site = &sites[i]};
    }
    Buffer found = {0};
    if (!elf_symbols_collect(&mapping, 1, code, CODE_ROWS, &found, &error))
        abort();
    const Symbol *symbols = found.data;
    for (size_t i = 0; i < CODE_ROWS; i++) {
        int names = 0;
        for (size_t k = 0; k < found.size / sizeof *symbols; k++)
            names += sites[i].pc - symbols[k].address < symbols[k].size;
        if (names != 1)
            abort();
    }
    elf_symbols_release(&found);
}

static void read_ring(const uint8_t *data, size_t size) {
    static Ring ring;
    static EventReader reader;
    Error error;
    Code code = {.sites = sites_create(&error), .isa = size / sizeof *ring.words % ISA_GENERIC};
    TraceWriter *writer = trace_create("/dev/null", &(TraceInfo){.isa = code.isa}, &error);
    if (!code.sites || !writer)
        abort();
    size_t words = MIN(size / sizeof *ring.words, RING_WORDS);
    memcpy(ring.words, data, words * sizeof *ring.words);
    ring.consumed = 0;
    ring.produced = words;
    ring.settings.skip = size % sizeof *ring.words;
    ring.findings.stale_registers = true;
    reader = (EventReader){&ring, writer, CODE_ROWS, .heeds_markers = true, .code = code};
    events_read_last(&reader, &error);
    if (reader.written > reader.count || reader.dropped > ring.settings.skip)
        abort();
    trace_abandon(writer);
    events_release(&reader);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    read_program(fuzz_file(data, size));
    read_ring(data, size);
    return 0;
}
