#pragma once
#include <stdint.h>

/* The bytes that an instruction known to access memory spans, for logs that give addresses only.
 * Vectors of SVE count as 16 bytes, gem5's default. */
uint32_t access_size(uint32_t insn);
