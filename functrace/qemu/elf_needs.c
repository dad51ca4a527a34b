#include "functrace/qemu/elf_needs.h"

#include "functrace/isa/marker.h"

enum { RISCV_ATTRIBUTES = 0x70000003 };

static uint32_t word_at(const char *bytes) {
    uint32_t word;
    memcpy(&word, bytes, sizeof word);
    return word;
}

/* Looks for one byte that every marker of the ISA has at `place`. */
static bool holds_marker(Isa isa, const char *code, size_t size) {
    int byte = isa == ISA_AARCH64 ? 0x10 : isa == ISA_X86_64 ? 0x04 : 0x7b;
    size_t place = isa == ISA_X86_64, after = sizeof(uint32_t) - place;
    for (size_t at = place; at + after <= size; at++) {
        const char *found = memchr(code + at, byte, size - at - after + 1);
        if (!found)
            break;
        at = (size_t)(found - code);
        Marker marker = marker_of(isa, word_at(found - place));
        if (marker != MARKER_NONE && marker != MARKER_EXIT && marker != MARKER_OTHER)
            return true;
    }
    return false;
}

/* One bit to a level, from the baseline up. A property is its type, its size and its value. */
static uint32_t x86_levels(const char *note, size_t size) {
    for (size_t at = 0; at + 3 * sizeof(uint32_t) <= size; at += 8)
        if (word_at(note + at) == GNU_PROPERTY_X86_ISA_1_NEEDED)
            return word_at(note + at + 2 * sizeof(uint32_t));
    return 0;
}

ElfNeeds elf_needs(Elf *elf, Isa isa) {
    ElfNeeds needs = {0};
    const char *file = elf_rawfile(elf, NULL);
    GElf_Phdr segment;
    for (int i = 0; gelf_getphdr(elf, i, &segment); i++) {
        size_t size = segment.p_filesz;
        const char *bytes = size ? file + segment.p_offset : file;
        if (segment.p_type == PT_LOAD && (segment.p_flags & PF_X))
            needs.markers = needs.markers || holds_marker(isa, bytes, size);
        if (isa == ISA_X86_64 && segment.p_type == PT_GNU_PROPERTY) {
            needs.beyond_sse2 = x86_levels(bytes, size) >= GNU_PROPERTY_X86_ISA_1_V2;
            needs.avx512 = x86_levels(bytes, size) & GNU_PROPERTY_X86_ISA_1_V4;
        }
        /* Every vector extension implies a least length, named zvl32b or the like. */
        if (isa == ISA_RISCV64 && segment.p_type == RISCV_ATTRIBUTES)
            needs.riscv_vectors = memmem(bytes, size, "_zvl", strlen("_zvl")) != NULL;
    }
    return needs;
}
