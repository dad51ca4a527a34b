#include "functrace/qemu/target.h"

#include "base/util.h"

#include <elf.h>

/* QEMU's own AArch64 default has SVE, for which glibc picks code that the teacher never ran. On
 * x86-64 the plugin hides what the teacher lacked. */
static const Target targets[] = {
    {ISA_AARCH64, EM_AARCH64, "AArch64", "qemu-aarch64", "/usr/aarch64-linux-gnu",
     "libc6-arm64-cross", "cortex-a72"},
    {ISA_X86_64, EM_X86_64, "x86-64", "qemu-x86_64", "/usr/x86_64-linux-gnu", "libc6-amd64-cross",
     "max"},
    {ISA_RISCV64, EM_RISCV, "RISC-V", "qemu-riscv64", "/usr/riscv64-linux-gnu",
     "libc6-riscv64-cross", "rv64"},
};

const Target *target_of_machine(unsigned elf_machine) {
    for (size_t i = 0; i < COUNT_OF(targets); i++)
        if (targets[i].elf_machine == elf_machine)
            return &targets[i];
    return NULL;
}
