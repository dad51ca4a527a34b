/* Before 8.1, QEMU reports no access for most of SVE's loads and stores. */
#pragma once
#include "functrace/qemu/plugin/guest.h"

/* From the first active element to the last. False for a gather or a scatter. */
bool sve_access(unsigned vcpu, uint32_t insn, Span *span);
