/* The functions of the files that a program loaded, at their addresses in that run. */
#pragma once
#include "base/buffer.h"
#include "functrace/format/trace.h"
#include "functrace/qemu/qemu_ring.h"

/* Fills `symbols` with a Symbol for each function that holds one of `code`'s pcs, in order and
 * without overlaps. Code between functions is named FILE+0xOFFSET, as is all of a file that cannot
 * be read. The symbols point into `mappings`. */
bool elf_symbols_collect(const Mapping *mappings, size_t mapping_count, const Row *code,
                         size_t code_count, Buffer *symbols, Error *error);

/* Also after a failure. */
void elf_symbols_release(Buffer *symbols);
