#include "functrace/gem5/gem5_symbols.h"

#include "base/random.h"
#include "base/text.h"
#include "base/util.h"

#include <stdlib.h>

/* gem5 names the nearest symbol however far away, as in a library that it has no symbols for. */
enum { LONGEST_FUNCTION = 1 << 18, LONGEST_NAME = 1024, MOST_NAME_BYTES = 32 << 20 };

static bool add_symbol(LogSymbols *set, Symbol symbol, size_t length, Error *error) {
    char utf8[3 * LONGEST_NAME + 1];
    set->name_bytes += text_to_utf8(symbol.name, MIN(length, LONGEST_NAME), utf8) + sizeof symbol;
    char *name = strdup(utf8);
    symbol.name = name;
    if (name && buffer_append(&set->symbols, &symbol, sizeof symbol, error))
        return hash_index_add(&set->index, (uint32_t)hash_mix(symbol.address), error);
    free(name);
    return FAIL(error, "out of memory");
}

bool log_symbols_add(LogSymbols *set, const ExecLine *exec, unsigned insn_bytes, Error *error) {
    if (!exec->symbol)
        return true;
    const char *plus = memrchr(exec->symbol, '+', exec->symbol_length);
    size_t length = plus ? (size_t)(plus++ - exec->symbol) : exec->symbol_length;
    uint64_t offset = 0;
    if ((plus && !scan_decimal(&plus, &offset)) || offset >= LONGEST_FUNCTION)
        return true;
    Symbol symbol = {exec->pc - offset, offset + insn_bytes, exec->symbol, NULL};
    uint32_t hash = (uint32_t)hash_mix(symbol.address);
    for (uint32_t id, step = 0; hash_index_next(&set->index, hash, &step, &id);) {
        Symbol *known = (Symbol *)set->symbols.data + id;
        if (known->address == symbol.address) {
            known->size = MAX(known->size, symbol.size);
            return true;
        }
    }
    return set->name_bytes > MOST_NAME_BYTES || add_symbol(set, symbol, length, error);
}

void log_symbols_free(LogSymbols *set) {
    for (size_t i = 0; i < set->symbols.size / sizeof(Symbol); i++)
        free((char *)((Symbol *)set->symbols.data)[i].name);
    free(set->symbols.data);
    hash_index_clear(&set->index);
}
