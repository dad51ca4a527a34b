#include "functrace/qemu/code_blocks.h"

#include <stdlib.h>

enum { WHOLE_LINE = INSN_CLEANS_LINE | INSN_INVALIDATES_LINE | INSN_ZEROES_BLOCK };

/* An atomic's store may fail, a vector's mask may be empty, and so may a rep. */
bool code_always_accesses(const Site *site) {
    const Decoded *decoded = &site->decoded;
    bool conditional = site->isa == ISA_AARCH64 && (site->insn & 0x3f000000) == 0x08000000;
    return (decoded->insn_class == CLASS_LOAD || decoded->insn_class == CLASS_STORE) &&
           !conditional &&
           !(decoded->traits & (WHOLE_LINE | INSN_REPEATS | INSN_UNTAUGHT_VECTOR)) &&
           !(site->isa == ISA_RISCV64 && (site->insn & 0x7f) == 0x2f);
}

static bool sets(const Site *site, uint8_t number) {
    return memchr(site->decoded.destinations, number, site->decoded.destination_count) != NULL;
}

/* QEMU stores every register before an instruction that can fault. */
static bool saves_registers(const Site *site) {
    uint16_t traits = site->decoded.traits;
    return code_always_accesses(site) ||
           (traits & (INSN_READS | INSN_WRITES) && !(traits & WHOLE_LINE));
}

/* QEMU does not store a value that is replaced before anything can fault. */
static bool is_unsaved(const Row *rows, int count, int place, uint8_t number) {
    bool set_before = false;
    for (int i = place - 1; i >= 0 && !set_before; i--) {
        set_before = sets(rows[i].site, number);
        if (!set_before && saves_registers(rows[i].site))
            return false;
    }
    for (int i = place + 1; set_before && i < count && !saves_registers(rows[i].site); i++)
        if (sets(rows[i].site, number))
            return true;
    return false;
}

/* AArch64's cache operations can fault. */
bool code_address_is_stale(const Row *rows, int count, int place) {
    const Site *site = rows[place].site;
    const Decoded *decoded = &site->decoded;
    if (decoded->insn_class != CLASS_PREFETCH &&
        !(site->isa == ISA_X86_64 && decoded->traits & WHOLE_LINE))
        return false;
    for (int i = 0; i < decoded->source_count; i++)
        if (is_unsaved(rows, count, place, decoded->sources[i]))
            return true;
    return false;
}

bool code_add(Code *code, uint64_t pc, const Encoding *encodings, int count, Error *error) {
    if (code->rows.size / sizeof(Row) > UINT32_MAX - (size_t)count)
        return FAIL(error, "the program ran too much distinct code to record");
    CodeBlock block = {(uint32_t)(code->rows.size / sizeof(Row)), (int16_t)count,
                       .last_certain = -1};
    Row *rows = buffer_reserve(&code->rows, count * sizeof *rows, error);
    if (!rows)
        return false;
    for (int16_t i = 0; i < block.count; pc += encodings[i++].length) {
        const Site *site = sites_intern_encoding(code->sites, code->isa, pc, &encodings[i], error);
        if (!site)
            return false;
        rows[i] = (Row){.site = site};
        if (code_always_accesses(site))
            block.last_certain = i;
        block.vectors += (site->decoded.traits & INSN_UNTAUGHT_VECTOR) != 0;
        block.unknown += site->decoded.insn_class == CLASS_UNKNOWN &&
                         !(site->decoded.traits & (INSN_MARKER | INSN_UNTAUGHT_VECTOR));
    }
    for (int i = 0; i < count; i++)
        block.doubtful = block.doubtful || code_address_is_stale(rows, count, i);
    code->rows.size += count * sizeof *rows;
    return buffer_append(&code->blocks, &block, sizeof block, error);
}

void code_release(Code *code) {
    sites_free(code->sites);
    free(code->blocks.data);
    free(code->rows.data);
}
