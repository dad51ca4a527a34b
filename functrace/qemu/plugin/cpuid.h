/* Answers x86's `cpuid` as gem5's default CPU does, so that libraries pick the routines that the
 * teacher ran. QEMU's own CPU keeps its features, so code that uses AVX without asking runs. */
#pragma once
#include <stdbool.h>

/* Call just before a `cpuid`, and just before the instruction after it. The second is false if
 * this QEMU lets no register be set. */
void cpuid_ask(unsigned vcpu);
bool cpuid_answer(unsigned vcpu);
