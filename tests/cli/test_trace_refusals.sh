#!/bin/bash
# What cannot be recorded gets one line that says what to do.
source "$(dirname "$0")/lib.sh"
source "$ROOT/tests/cli/qemu.sh"

assemble program <<<'mov x8, 93; svc 0'
echo 'int main(void) { return 0; }' >source.c
aarch64-linux-gnu-gcc -c source.c
aarch64-linux-gnu-gcc source.o -Wl,--dynamic-linker=/lib/no-such-loader.so -o dynamic
head -c 200 program >short
install -m 644 program unmarked
cp program foreign
printf '\76' | dd of=foreign bs=1 seek=18 conv=notrunc status=none
printf '#!/bin/sh\n' >script
printf '#!/bin/sh\necho "qemu-aarch64 version 10.0.2"\n' >static-qemu
chmod +x script short static-qemu
mkfifo fifo
echo precious >out.trace

trace() { tao trace -o out.trace "$@"; }
refuses 'cannot open the program' trace -- ./missing
refuses 'not a regular file' trace -- .
refuses 'not a regular file' trace -- ./fifo
refuses 'its interpreter' trace -- ./script
refuses 'build it with aarch64-linux-gnu-gcc' trace -- source.c
refuses 'link it into a program' trace -- source.o
refuses 'built for x86-64' trace -- ./foreign
refuses 'cut short' trace -- ./short
refuses 'chmod +x' trace -- ./unmarked
refuses 'give --sysroot' trace -- ./dynamic
refuses 'not a folder' trace --sysroot nowhere -- ./program
PATH=$SCRATCH/bin refuses 'apt install qemu-user' trace -- ./program
refuses "not QEMU's user-mode emulator" trace --qemu ./script -- ./program
exits 1 trace --qemu ./static-qemu -- ./program
contains "$ERR" 'has plugins enabled'
exits 1 trace --cpu no-such-cpu -- ./program
contains "$ERR" no-such-cpu
refuses nowhere/out.trace tao trace -o nowhere/out.trace -- ./program

misused 'after --' trace
misused 'after --' trace --
misused 'after --' trace ./program
misused 'at least 1' trace --count 0 -- ./program
refuses 'program: the output would replace' tao trace -o program -- ./program
refuses 'out.trace: the output would replace' trace -- ./program out.trace
refuses 'would replace' tao simulate --report out.trace -- ./program out.trace
misused 'standard output' tao trace -o - -- ./program
equal "$(<out.trace)" precious
