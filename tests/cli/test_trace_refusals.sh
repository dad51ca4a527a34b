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
printf '\25' | dd of=foreign bs=1 seek=18 conv=notrunc status=none
printf '#!/bin/sh\n' >script
printf '#!/bin/sh\necho "qemu-aarch64 version 10.0.2"\n' >static-qemu
printf '#!/no/such/shell\n' >orphan
printf '#!/usr/bin/env -i sh\n' >tangled
chmod +x script short static-qemu
mkfifo fifo
echo precious >out.trace

trace() { tao trace -o out.trace "$@"; }
refuses 'cannot open the program' trace -- ./missing
refuses 'not a regular file' trace -- .
refuses 'not a regular file' trace -- ./fifo
refuses 'its interpreter: /no/such/shell: cannot open' trace -- ./orphan
refuses 'trace its interpreter' trace -- ./tangled
refuses 'compile it first' trace -- source.c
refuses 'link it into a program' trace -- source.o
refuses 'built for another processor' trace -- ./foreign
refuses 'cut short' trace -- ./short
refuses 'chmod +x' trace -- ./unmarked
refuses 'give --sysroot' trace -- ./dynamic
refuses 'not a folder' trace --sysroot nowhere -- ./program
[[ -e /usr/local/share/tao/qemu ]] ||
    PATH=$SCRATCH/bin refuses 'apt install qemu-user' trace -- ./program
refuses "not QEMU's user-mode emulator" trace --qemu ./script -- ./program
refuses 'has plugins enabled' trace --qemu ./static-qemu -- ./program
contains "$ERR" fetch-qemu
refuses no-such-cpu trace --cpu no-such-cpu -- ./program
refuses nowhere/out.trace tao trace -o nowhere/out.trace -- ./program

misused 'after --' trace
misused 'after --' trace --
misused 'after --' trace ./program
misused --thread trace --thread first -- ./program
misused 'at least 1' trace --count 0 -- ./program
refuses 'program: the output would replace' tao trace -o program -- ./program
refuses 'out.trace: the output would replace' trace -- ./program out.trace
refuses 'would replace' tao simulate --report out.trace -- ./program out.trace
misused 'standard output' tao trace -o - -- ./program
equal "$(<out.trace)" precious

# A QEMU that cannot load the plugin is passed over, and the version that one states decides nothing.
mkdir static snapshot
cp static-qemu static/qemu-aarch64
cat >snapshot/qemu-aarch64 <<END
#!/bin/sh
[ "\$1" = --version ] && exec echo 'qemu-aarch64 version 99.0.50'
exec $(command -v qemu-aarch64) "\$@"
END
chmod +x snapshot/qemu-aarch64
PATH=$PWD/static:$PWD/snapshot:$PATH succeeds trace -- ./program
succeeds tao info out.trace
[[ $OUT == *'QEMU 99.0.50'* || -e /usr/local/share/tao/qemu ]] || fail "another QEMU ran: $OUT"
