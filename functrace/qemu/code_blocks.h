/* The blocks of code that the plugin has sent. */
#pragma once
#include "base/buffer.h"
#include "functrace/sites.h"

typedef struct CodeBlock {
    uint32_t first;              /* in `rows` */
    int16_t count, last_certain; /* the last that always accesses memory, or -1 */
    uint16_t vectors, unknown;   /* how many are INSN_UNTAUGHT_VECTOR, and CLASS_UNKNOWN */
    bool doubtful;               /* code_address_is_stale holds for one of them */
} CodeBlock;

/* Set the first two members and zero the rest. */
typedef struct Code {
    SiteTable *sites;
    Isa isa;
    Buffer blocks; /* CodeBlock */
    Buffer rows;   /* Row, without accesses */
} Code;

bool code_add(Code *code, uint64_t pc, const Encoding *encodings, int count, Error *error);
void code_release(Code *code);

/* If it has no access, it faulted. */
bool code_always_accesses(const Site *site);

/* Whether a QEMU that shows stale registers may have given this row of a block a wrong address. */
bool code_address_is_stale(const Row *rows, int count, int place);
