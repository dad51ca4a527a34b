#include "functrace/qemu/elf_symbols.h"

#include "base/util.h"
#include "functrace/demangle.h"

#include <fcntl.h>
#include <gelf.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_NAME = 1024 };

/* Walks up through the addresses, beside the pcs that ran. */
typedef struct Collector {
    const uint64_t *pc, *last_pc;
    uint64_t covered; /* every address below this has been named */
    Buffer *symbols;
} Collector;

static int compare_numbers(const void *left, const void *right) {
    uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

/* Of several names for one function, the one with the fewest underscores in front comes first. */
static int compare_functions(const void *left, const void *right) {
    const Symbol *a = left, *b = right;
    int order = compare_numbers(&a->address, &b->address);
    if (!order)
        order = (int)strspn(a->name, "_") - (int)strspn(b->name, "_");
    return order ? order : strcmp(a->name, b->name);
}

static int compare_mappings(const void *left, const void *right) {
    return compare_numbers(&(*(const Mapping *const *)left)->start,
                           &(*(const Mapping *const *)right)->start);
}

/* What turns the file's addresses of code into those of the run. */
static bool find_bias(Elf *elf, const Mapping *mapping, uint64_t *bias) {
    GElf_Phdr segment;
    for (int i = 0; gelf_getphdr(elf, i, &segment); i++) {
        *bias = mapping->start - mapping->offset + segment.p_offset - segment.p_vaddr;
        if (segment.p_type == PT_LOAD && (segment.p_flags & PF_X) &&
            segment.p_offset < mapping->offset + (mapping->end - mapping->start) &&
            segment.p_offset + segment.p_filesz > mapping->offset)
            return true;
    }
    return false;
}

/* Their names last as long as `elf`. */
static bool list_functions(Elf *elf, const Mapping *mapping, Buffer *functions, Error *error) {
    uint64_t bias = 0;
    if (!elf || !find_bias(elf, mapping, &bias))
        return true;
    for (Elf_Scn *section = elf_nextscn(elf, NULL); section; section = elf_nextscn(elf, section)) {
        GElf_Shdr header;
        if (!gelf_getshdr(section, &header) ||
            (header.sh_type != SHT_SYMTAB && header.sh_type != SHT_DYNSYM))
            continue;
        Elf_Data *table = elf_getdata(section, NULL);
        GElf_Sym entry;
        for (int i = 0; gelf_getsym(table, i, &entry); i++) {
            Symbol function = {entry.st_value + bias, entry.st_size,
                               elf_strptr(elf, header.sh_link, entry.st_name), NULL};
            unsigned type = GELF_ST_TYPE(entry.st_info);
            if ((type == STT_FUNC || type == STT_GNU_IFUNC) && entry.st_shndx != SHN_UNDEF &&
                function.name && function.address >= mapping->start &&
                function.address < mapping->end &&
                !buffer_append(functions, &function, sizeof function, error))
                return false;
        }
    }
    return true;
}

/* Names the addresses from the last ones named up to `end`, if any of them ran. */
static bool name_up_to(Collector *collector, uint64_t end, const char *name, const Mapping *mapping,
                       Error *error) {
    uint64_t start = MAX(collector->covered, mapping->start);
    collector->covered = MAX(start, end);
    while (collector->pc < collector->last_pc && *collector->pc < start)
        collector->pc++;
    if (collector->pc == collector->last_pc || *collector->pc >= end)
        return true;
    char shown[MAX_NAME];
    if (name)
        demangle(name, shown, sizeof shown);
    else
        snprintf(shown, sizeof shown, "%.255s+0x%" PRIx64, basename(mapping->path),
                 start - mapping->start + mapping->offset);
    char *text = allocate(1, strlen(shown) + 1, error);
    if (text)
        memcpy(text, shown, strlen(shown) + 1);
    Symbol symbol = {start, end - start, text, basename(mapping->path)};
    if (text && buffer_append(collector->symbols, &symbol, sizeof symbol, error))
        return true;
    free(text);
    return false;
}

static bool name_mapping(Collector *collector, const Mapping *mapping, Buffer *list, Error *error) {
    Symbol *functions = list->data;
    size_t count = list->size / sizeof *functions;
    if (count)
        qsort(functions, count, sizeof *functions, compare_functions);
    for (size_t i = 0; i < count; i++) {
        const Symbol *function = &functions[i];
        /* Assembly often gives no size. */
        uint64_t next = i + 1 < count ? functions[i + 1].address : mapping->end;
        uint64_t end =
            function->size ? MIN(function->address + function->size, mapping->end) : next;
        if (!name_up_to(collector, function->address, NULL, mapping, error) ||
            !name_up_to(collector, end, function->name, mapping, error))
            return false;
    }
    return name_up_to(collector, mapping->end, NULL, mapping, error);
}

static bool collect_mapping(Collector *collector, const Mapping *mapping, Error *error) {
    int file = open(mapping->path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    Elf *elf = file < 0 ? NULL : elf_begin(file, ELF_C_READ_MMAP, NULL);
    Buffer functions = {0};
    bool ok = list_functions(elf, mapping, &functions, error) &&
              name_mapping(collector, mapping, &functions, error);
    free(functions.data);
    elf_end(elf);
    if (file >= 0)
        close(file);
    return ok;
}

bool elf_symbols_collect(const Mapping *mappings, size_t mapping_count, const Row *code,
                         size_t code_count, Buffer *symbols, Error *error) {
    elf_version(EV_CURRENT);
    uint64_t *pcs = allocate(code_count + 1, sizeof *pcs, error);
    const Mapping **ordered = allocate(mapping_count + 1, sizeof(const Mapping *), error);
    bool ok = pcs && ordered;
    if (ok) {
        for (size_t i = 0; i < code_count; i++)
            pcs[i] = code[i].site->pc;
        for (size_t i = 0; i < mapping_count; i++)
            ordered[i] = &mappings[i];
        qsort(pcs, code_count, sizeof *pcs, compare_numbers);
        qsort(ordered, mapping_count, sizeof(const Mapping *), compare_mappings);
        Collector collector = {pcs, pcs + code_count, 0, symbols};
        for (size_t i = 0; ok && i < mapping_count; i++)
            ok = collect_mapping(&collector, ordered[i], error);
    }
    free(pcs);
    free(ordered);
    return ok;
}

void elf_symbols_release(Buffer *symbols) {
    for (size_t i = 0; i < symbols->size / sizeof(Symbol); i++)
        free((char *)((Symbol *)symbols->data)[i].name);
    free(symbols->data);
    *symbols = (Buffer){0};
}
