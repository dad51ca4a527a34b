/* Which file a piece of code came from. QEMU maps the program's files into its own process. */
#pragma once
#include "functrace/qemu/qemu_ring.h"

/* True only the first time that code in a file's mapping is asked about. `host` is where the
 * program's `pc` lies in QEMU's memory. */
bool find_new_mapping(uint64_t pc, uintptr_t host, Mapping *mapping);
