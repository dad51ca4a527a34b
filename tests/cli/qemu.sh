# shellcheck shell=bash
# For the tests that record programs. Source it after lib.sh. They are AArch64's, unless $ISA is
# x86_64 or riscv64.
ISA=${ISA:-aarch64}
CC=$ISA-linux-gnu-gcc
command -v "qemu-$ISA" >/dev/null || skip "no qemu-$ISA"
command -v "$CC" >/dev/null || skip "no $CC"
ulimit -c 0

# assemble NAME: builds ./NAME, whose code starts at 0x410000 and data at 0x420000, from standard input.
assemble() {
    local -A options=([aarch64]=-march=armv8.2-a+sve [x86_64]=-m64 [riscv64]=-march=rv64gc)
    { echo '.globl _start; .bss; .skip 4096; .text; _start:' && cat; } |
        "$CC" "${options[$ISA]}" -nostdlib -static -x assembler - -o "$1" \
            -Wl,--build-id=none,-Ttext=0x410000,-Tbss=0x420000
}

# trace ARG...: records t.trace.
trace() { tao trace -o t.trace "$@"; }

# rows TRACE: its CSV without the header.
rows() { tao export "$1" | tail -n +2; }

# accesses TRACE: the addresses and sizes of the rows that have any, on one line.
accesses() { rows "$1" | cut -d, -f3- | grep -v '^,' | sed 's/,,0$//' | xargs; }

# stored KEY: a field of what `tao info` says of t.trace. jq is slow to start, so sed takes plain ones.
stored() {
    if [[ $1 =~ ^[a-z_]+$ && $1 != warnings ]]; then
        tao info t.trace --json | sed -nE "s/^  \"$1\": \"?([^\",]*).*/\1/p" | grep .
    else
        tao info t.trace --json | jq -r ".$1"
    fi
}
