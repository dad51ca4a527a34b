# shellcheck shell=bash
# For the tests that record programs. Source it after lib.sh.
command -v qemu-aarch64 >/dev/null || skip 'no qemu-aarch64'
command -v aarch64-linux-gnu-gcc >/dev/null || skip 'no aarch64-linux-gnu-gcc'
ulimit -c 0

# assemble NAME: builds ./NAME, whose code starts at 0x410000 and data at 0x420000, from standard input.
assemble() {
    { echo '.globl _start; .bss; .skip 4096; .text; _start:' && cat; } |
        aarch64-linux-gnu-gcc -march=armv8.1-a -nostdlib -static -x assembler - -o "$1" \
            -Wl,--build-id=none,-Ttext=0x410000,-Tbss=0x420000
}

# rows TRACE: its CSV without the header.
rows() { tao export "$1" | tail -n +2; }
