#pragma once
#include <stdint.h>

/* The 32-bit instruction that does what a compressed one (C or Zcb) does, or 0 if that is
 * reserved. Any other word is returned as it is. */
uint32_t riscv_expand(uint32_t word);
