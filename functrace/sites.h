/* The static instructions of one trace. Memory grows with the code, not with the rows. */
#pragma once
#include "base/error.h"
#include "functrace/record.h"

enum { MAX_SITES = 1 << 24 };

typedef struct SiteTable SiteTable;

SiteTable *sites_create(Error *error);
void sites_free(SiteTable *table);

const Site *sites_intern_encoding(SiteTable *table, Isa isa, uint64_t pc, const Encoding *encoding,
                                  Error *error);

/* The same for AArch64. */
const Site *sites_intern(SiteTable *table, uint64_t pc, uint32_t insn, Error *error);
