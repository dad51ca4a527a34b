/* QEMU reports no access for prfm or dc zva, so their addresses are worked out from registers. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

bool hides_access(uint32_t insn);

/* Call on the first thread, just before the instruction. False if this QEMU shows no registers. */
bool hidden_access(uint64_t pc, uint32_t insn, uint64_t *address, unsigned *size_log2);
