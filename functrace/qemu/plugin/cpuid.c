#include "functrace/qemu/plugin/cpuid.h"

#include "base/util.h"
#include "functrace/qemu/plugin/machine.h"

typedef struct Leaf {
    uint32_t number, values[4]; /* eax, ebx, ecx and edx, which GDB numbers 0 to 3 */
} Leaf;

/* Every other leaf is zeros, the CPU's name among them. */
static const Leaf leaves[] = {
    {0, {0xd, 0x6f677948, 0x656e6975, 0x6e65476e}},        /* "HygonGenuine" */
    {1, {0x00020f51, 0x00000805, 0x00000209, 0xefdbfbff}}, /* up to SSSE3 */
    {7, {0, 0x01800000, 0, 0}},                            /* clflushopt and clwb */
    {0x80000000, {0x80000008, 0x6f677948, 0x656e6975, 0x6e65476e}},
    {0x80000001, {0x00020f51, 0x00000405, 0x00020001, 0xebd3fbff}},
    {0x80000005, {0xff08ff08, 0xff20ff20, 0x40020140, 0x40020140}}, /* L1s of 64 KiB */
    {0x80000006, {0, 0x42004200, 0x04008140, 0}},                   /* an L2 of 1 MiB */
    {0x80000007, {0x80000018, 0x68747541, 0x444d4163, 0x69746e65}},
    {0x80000008, {0x00003030, 0, 0, 0}},
};

static _Thread_local bool asked, understood;
static _Thread_local uint64_t question;

void cpuid_ask(unsigned vcpu) {
    asked = true;
    understood = register_read(vcpu, 0, &question);
}

bool cpuid_answer(unsigned vcpu) {
    if (!asked)
        return true;
    asked = false;
    Leaf answer = {0};
    for (size_t i = 0; i < COUNT_OF(leaves); i++)
        if (leaves[i].number == (uint32_t)question)
            answer = leaves[i];
    bool written = understood;
    for (unsigned i = 0; written && i < COUNT_OF(answer.values); i++)
        written = register_write(vcpu, i, answer.values[i]);
    return written;
}
