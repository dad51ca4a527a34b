/* Gathers functions from the "@name+offset" of Exec lines. */
#pragma once
#include "base/buffer.h"
#include "base/hash_index.h"
#include "functrace/format/trace.h"
#include "functrace/gem5/gem5_line.h"

/* Zero is an empty set. */
typedef struct LogSymbols {
    Buffer symbols;
    HashIndex index;
    size_t name_bytes;
} LogSymbols;

/* A function reaches as far as the last instruction seen in it. */
bool log_symbols_add(LogSymbols *set, const ExecLine *exec, unsigned insn_bytes, Error *error);
void log_symbols_free(LogSymbols *set);
