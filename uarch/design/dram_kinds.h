/* The DRAM devices that gem5 ships, for `dram.kind`. */
#pragma once
#include "uarch/design/machine.h"

typedef struct DramKind {
    const char *name;
    DramSpec device; /* `simple` and DRAM_PARAMETERS only */
} DramKind;

/* The first is the default. */
size_t dram_kind_count(void);
const DramKind *dram_kind_at(size_t index);

/* A whole name, or one without its organisation, as "ddr4_2400" for "ddr4_2400_8x8". */
bool dram_kind_find(const char *name, size_t *index);
