#!/bin/bash
# With 1 GB of address space, real work succeeds and absurd input is refused in a CPU second.
source "$(dirname "$0")/lib.sh"
! sanitized || skip 'sanitizers need more address space'

ulimit -v 1000000
cp "$ROOT/tests/data/golden.trace" in.trace
succeeds tao simulate "$ROOT/examples/bfs.trace" --count 500k --threads 4
succeeds tao finetune --uarch B in.trace --keep-core --instructions 5k --threads 2 -o mine.h5

# OpenBLAS tries for ever to map a buffer of 128 MiB for each thread. These fit one, and none.
capped() { (ulimit -v "$1" && exec timeout 60 "${@:2}"); }
train=(tao finetune --uarch B in.trace --keep-core --instructions 1k --threads 2 -o mine.h5)
succeeds capped 300000 "${train[@]}"
contains "$ERR" 'ulimit -v'
succeeds capped 160000 "${train[@]}"
contains "$ERR" 'does not fit'

briefly() { (ulimit -t 1 && exec "$@"); }
# It must fail for the input's own fault, which it names, and not for want of memory.
turned_away() {
    refuses "$1" briefly "${@:2}"
    lacks "$ERR" 'out of memory'
}

truncate -s 4G zeros
head -c 50000 /dev/zero | tr '\0' '[' >deep.yaml
{
    echo 'extra:'
    echo '  a0: &a0 [x, x, x, x, x, x, x, x]'
    for i in {1..20}; do
        echo "  a$i: &a$i [$(printf "*a$((i - 1)), %.0s" {1..7})*a$((i - 1))]"
    done
} >aliases.yaml
echo 'l2: {size: 1024GiB, assoc: 8}' >huge.yaml
echo 'rob_size: 2000000000' >wide.yaml

for file in zeros deep.yaml aliases.yaml huge.yaml wide.yaml; do
    turned_away $file tao simulate in.trace --uarch $file
    turned_away $file tao sweep in.trace --space $file
    turned_away $file tao info $file
done
turned_away zeros tao simulate zeros
turned_away zeros tao simulate in.trace --model zeros
turned_away zeros tao align zeros zeros -o out.trace

# A line without end, plain and compressed.
endless() { tr '\0' 1 </dev/zero; }
head -c 200M < <(endless) | zstd -1 >line.zst
for command in 'import -o out.trace' 'import --format gem5 -o out.trace' 'calibrate -o out.yaml' select; do
    read -ra words <<<"$command"
    turned_away /dev/fd tao "${words[@]}" <(endless)
    turned_away line.zst tao "${words[@]}" line.zst
done
absent out.trace
