/* gem5's markers are illegal to QEMU, so each is replaced in memory by a harmless instruction. */
#pragma once
#include "functrace/qemu/plugin/guest.h"

/* Both are for the translator, which QEMU runs on one thread at a time. */

/* False if the marker has to stay. */
bool stand_in_place(const Guest *guest, uint64_t pc, const Encoding *marker);

/* If this instruction stands in for a marker, makes it that marker. */
bool stand_in_restore(uint64_t pc, Encoding *encoding);
