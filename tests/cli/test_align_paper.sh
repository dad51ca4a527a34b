#!/usr/bin/env bash
# The two cases of the TAO paper's figure 2, and the other things that alignment drops or merges.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"

# op SEQUENCE PC FETCH RETIRE TEXT [MICRO_PC [COMPLETE]], in cycles of 500 ticks. RETIRE 0 is squashed.
op() {
    printf 'O3PipeView:fetch:%d:%s:%d:%d:  %s\n' $(($3 * 500)) "$2" "${6:-0}" "$1" "$5"
    printf 'O3PipeView:%s:0\n' decode rename dispatch issue
    printf 'O3PipeView:complete:%d\nO3PipeView:retire:%d:store:0\n' $((${7:-0} * 500)) $(($4 * 500))
}

# aligned PC,INSN...: aligns these rows with o3.log, and leaves "fetch,retire ..." in $TIMES.
aligned() {
    { echo pc,insn,addr,size && printf '%s,,0\n' "$@"; } >rows.csv
    succeeds tao align rows.csv o3.log -o t.trace --clock 2GHz --json
    TIMES=$(tao export t.trace | tail -n +2 | cut -d, -f5,6 | xargs)
}

# Two squashed instructions turn a fetch latency of 10 into 18. Records come out of order.
{
    op 3 0x1008 108 0 add
    op 2 0x1004 103 0 ldr
    op 4 0x2000 118 125 subs
    op 1 0x1000 100 112 b.ls
} >o3.log
aligned 0x1000,0x54008009 0x2000,0xf1000421
equal "$TIMES" '0,12 18,25'
json_holds '.squashed == 2 and .folded_cycles == 8 and .cycles == 25 and .labels == ["timing"]'

# A bubble turns 3 into 4, whatever its pc. A nop that the program ran stays.
for pc in 0x0 0x1000 0x1004; do
    {
        op 11 0x1000 100 107 subs
        op 12 $pc 101 108 nop
        op 13 0x1004 104 111 ldr
        op 14 0x1008 105 112 nop
    } >o3.log
    aligned 0x1000,0xf1000421 0x1004,0xf9400023 0x1008,0xd503201f
    equal "$TIMES" '0,7 4,11 5,12'
    json_holds '.bubbles == 1 and .folded_cycles == 1'
done

# Micro-ops merge. An svc that completed ran, and one on a wrong path did not.
{
    op 1 0x1000 100 107 addxi_uop
    op 2 0x1000 101 109 strxi_uop 1
    op 3 0x1004 101 0 svc 0 113
    op 4 0x1008 102 0 svc
    op 5 0x1008 133 0 svc 0 144
    op 6 0x100c 164 171 add
} >o3.log
aligned 0x1000,0xa9bf7bfd 0x1004,0xd4000001 0x1008,0xd4000001 0x100c,0x91000421
equal "$TIMES" '0,9 1,15 33,46 64,71'
json_holds '.merged_micro_ops == 1 and .squashed == 1'

# A log that starts in the last turns of a long loop is found there, in linear time.
awk 'BEGIN { print "pc,insn,addr,size"; for (i = 0; i < 100000; i++) print "4096,0x54000001,,0"
    print "4100,0xd503201f,,0" }' >rows.csv
awk 'BEGIN { print "pc,insn,addr,size,fetch,retire"
    for (i = 0; i < 50000; i++) print "4096,0x54000001,,0," i "," i + 7
    print "4100,0xd503201f,,0,50000,50007" }' >late.csv
succeeds tao align rows.csv late.csv -o t.trace --json
json_holds '.functional_skipped == 50000 and .instructions == 50001'

# One that ends in it too fits any turn, unless --skip says which.
head -100 late.csv >turns.csv
succeeds tao align rows.csv turns.csv -o t.trace --skip 700 --json
json_holds '.functional_skipped == 700 and .instructions == 99'
sed -i '1a 4092,0xd503201f,,0' rows.csv
succeeds tao align rows.csv turns.csv -o t.trace
contains "$ERR" 'the first turn that fits'
