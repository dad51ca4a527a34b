#include "functrace/sites.h"

#include "base/hash_index.h"
#include "base/random.h"

#include <stdlib.h>
#include <string.h>

enum { PAGE_SITES = 1 << 12 };

/* Sites lie in pages so that they never move. */
struct SiteTable {
    HashIndex index;
    Site *pages[MAX_SITES / PAGE_SITES];
};

SiteTable *sites_create(Error *error) {
    return allocate(1, sizeof(SiteTable), error);
}

void sites_free(SiteTable *table) {
    if (!table)
        return;
    for (size_t i = 0; i < MAX_SITES / PAGE_SITES; i++)
        free(table->pages[i]);
    hash_index_clear(&table->index);
    free(table);
}

const Site *sites_intern_encoding(SiteTable *table, Isa isa, uint64_t pc, const Encoding *encoding,
                                  Error *error) {
    uint32_t insn = encoding_number(encoding);
    uint32_t hash = (uint32_t)hash_mix(pc ^ (uint64_t)insn << 32);
    uint32_t id;
    for (uint32_t step = 0; hash_index_next(&table->index, hash, &step, &id);) {
        const Site *site = &table->pages[id / PAGE_SITES][id % PAGE_SITES];
        if (site->pc == pc && !memcmp(&site->encoding, encoding, sizeof *encoding))
            return site;
    }
    id = table->index.count;
    if (id == MAX_SITES) {
        error_set(error, "more than %d distinct instructions, which is the limit", MAX_SITES);
        return NULL;
    }
    Site **page = &table->pages[id / PAGE_SITES];
    if (!*page)
        *page = allocate(PAGE_SITES, sizeof **page, error);
    if (!*page || !hash_index_add(&table->index, hash, error))
        return NULL;
    Site *site = *page + id % PAGE_SITES;
    Addressing addressing = isa_table(isa)->addressing(encoding);
    *site = (Site){.pc = pc,
                   .insn = insn,
                   .id = id,
                   .decoded = isa_table(isa)->decode(encoding),
                   .encoding = *encoding,
                   .base_offset = addressing.offset,
                   .base_register = addressing.base,
                   .isa = (uint8_t)isa};
    return site;
}

const Site *sites_intern(SiteTable *table, uint64_t pc, uint32_t insn, Error *error) {
    Encoding encoding = encoding_of_number(ISA_AARCH64, insn);
    return sites_intern_encoding(table, ISA_AARCH64, pc, &encoding, error);
}
