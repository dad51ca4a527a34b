#!/usr/bin/env bash
# CSV goes in by every route and comes back unchanged.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"

tao export "$ROOT/tests/data/golden.trace" >rows.csv
equal "$(head -1 rows.csv)" pc,insn,addr,size,fetch,retire,mispredict,dlevel,ilevel,tlb_miss

comes_back() {
    tao import "$1" -o t.trace
    tao export t.trace | cmp - "${2:-rows.csv}"
}

comes_back rows.csv
comes_back - <rows.csv
for packer in gzip 'xz -1' zstd 'zstd --long=30' 'bzip2 -1'; do
    { head -5000 rows.csv | $packer && tail -n +5001 rows.csv | $packer; } >packed
    comes_back packed
    comes_back <(cat packed)
    refuses truncated tao import <(head -c -9 packed) -o cut.trace
    absent cut.trace
done
iconv -t UTF-16 rows.csv | gzip | comes_back -
sed 's/,/;/g; s/$/\r/; 1i Run of 3 May' rows.csv | comes_back -
awk -F, -v OFS='\t' '{ print "x", $10, $9, $8, $7, $6, $5, $4, $3, $2, "\"" toupper($1) "\"" }' rows.csv |
    comes_back -

for columns in 1-4 1-6 1-4,7 1-4,8,10; do
    cut -d, -f"$columns" rows.csv >some.csv
    comes_back some.csv some.csv
done
succeeds tao import <(cut -d, -f1-5 rows.csv) -o t.trace
contains "$ERR" 'need both fetch and retire'

# A trace goes through pipes too.
tao import rows.csv -o - | tao export - --skip 100 --count 50 >part.csv
sed -n '1p; 102,151p' rows.csv | cmp - part.csv

# An excerpt keeps its times, but its cycles count from its own start.
comes_back part.csv part.csv
succeeds tao info t.trace --json
json_holds ".cycles == $(tail -1 part.csv | cut -d, -f6) - $(sed -n 2p part.csv | cut -d, -f5)"

# As a data frame writes it, with an access to address 0 and the largest address.
printf '%s\n' ,pc,insn,addr,size,mispredict 0,4096,0,NaN,0,False 1,4.1E+03,1,0.0,8,True \
    2,4104,2,18446744073709551615,1,0 >frame.csv
printf '%s\n' pc,insn,addr,size,mispredict 0x1000,0x0,,0,0 0x1004,0x1,0x0,8,1 \
    0x1008,0x2,0xffffffffffffffff,1,0 >clean.csv
comes_back frame.csv clean.csv
