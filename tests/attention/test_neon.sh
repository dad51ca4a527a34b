#!/bin/bash
# The NEON kernel agrees with the plain one, cross-compiled and run under QEMU.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/../cli/lib.sh"

! sanitized || skip 'it builds a program of its own, without sanitizers'
for tool in aarch64-linux-gnu-gcc qemu-aarch64; do
    command -v $tool >/dev/null || skip "$tool is not installed"
done

sources=(tests/attention/compare_neon.c tests/support/kernel_trial.c base/error.c
    attention/{backbone,layers,folded,byte_weights}.c attention/kernels/{kernel,kernel_plain,kernel_neon}.c
    embed/{adapter,embedding,layout,linear,norm}.c features/access_distance.c)
# The linker drops the training passes, which would need OpenBLAS. The sanitizers' form of the
# kernels is not unrolled, so it compiles quickly.
succeeds aarch64-linux-gnu-gcc -std=c11 -D_GNU_SOURCE -DTAO_SANITIZED -O1 -fno-math-errno \
    -I"$ROOT" -static -ffunction-sections -Wl,--gc-sections "${sources[@]/#/$ROOT/}" -lm -o compare
succeeds qemu-aarch64 ./compare
