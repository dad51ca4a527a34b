#!/usr/bin/env bash
# An atomic CPU's log becomes the rows that gem5 itself recorded.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"

logs=$ROOT/tests/data/gem5
xz -dc "$logs/copy.atomic.log.xz" >atomic.log
xz -dc "$logs/copy.expected.csv.xz" | cut -d, -f1-4 >all.csv

# rows FIRST LAST: standard input imports as these rows.
rows() {
    tao import - -o t.trace
    tao export t.trace | cmp - <(sed -n "1p; $(($1 + 1)),$(($2 + 1))p" all.csv)
}

# The log's 1,100 instructions include one that faults on a new page and runs again.
rows 1 1099 <atomic.log
succeeds tao info t.trace --json
json_holds '.symbols > 5 and .labels == []'
sed -E '1i gem5 Simulator System.
    s/^ *[0-9]+: //; s/ T0 :/ A0 T0 :/; 500i the program says: hello' atomic.log | rows 1 1099
sed -E 's/: system.cpu:/: ExecEnable: system.cpu:/; s/ @[^ ]*( {4}:)/\1/' atomic.log | rows 1 1099
tail -n +27 atomic.log | rows 14 1099

succeeds tao import <(head -c 500 atomic.log) -o t.trace
contains "$ERR" 'is cut short'
succeeds tao import <(sed 'p; s/system.cpu/system.cpu1/' atomic.log) -o t.trace
contains "$ERR" 'only system.cpu is read'
tao export t.trace | cmp - <(head -1100 all.csv)

refuses 'line 2: an instruction has no Decoded line' tao import <(grep -v Decoded atomic.log) -o no.trace
refuses 'not an AArch64' tao import <(sed 's/instruction: 0x4/instruction: 0x/' atomic.log) -o no.trace
refuses 'Exec,Decode' tao import --format gem5 all.csv -o no.trace
refuses 'tao align' tao import <(xz -dc "$logs/probe.o3.log.xz" | grep O3PipeView) -o no.trace
absent no.trace
