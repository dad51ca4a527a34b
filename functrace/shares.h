/* Warnings about a share of a trace's instructions. */
#pragma once
#include "base/error.h"
#include "functrace/isa/isa.h"

/* "N% of the instructions WHAT", unless the count is 0. */
void note_share(const Notes *notes, uint64_t count, uint64_t all, const char *what);

/* Of the vector instructions that no teacher ran, and of those that tao cannot decode. */
void note_untaught(const Notes *notes, Isa isa, uint64_t vectors, uint64_t unknown, uint64_t all);
