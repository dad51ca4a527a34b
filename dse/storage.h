/* The cost of a design: the bytes of state that it holds. docs/exploring.md has the formula. */
#pragma once
#include "uarch/design/design.h"

uint64_t storage_bytes(const Design *design);

/* "1.14MiB", where format_size would give every digit. */
ShortText format_storage(uint64_t bytes);

extern const char STORAGE_MEANING[];
