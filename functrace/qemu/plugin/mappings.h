/* Which file a piece of code came from. QEMU maps the program's files into its own process. */
#pragma once
#include "functrace/qemu/qemu_ring.h"

/* The path is empty for memory that is no file's. */
bool find_mapping(uint64_t pc, Mapping *mapping);

/* True only the first time that code in a file's mapping is asked about. For one thread. */
bool find_new_mapping(uint64_t pc, Mapping *mapping);
