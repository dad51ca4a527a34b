#!/usr/bin/env bash
# Bad rows and files get one line with the place, and harm no output.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"

echo precious >kept.trace

bad_row() {
    printf '%s\n' pc,insn,addr,size,fetch,retire,dlevel 0x1000,0x1,,0,5,9,0 "$2" >bad.csv
    refuses "bad.csv: line 3$1" tao import bad.csv -o kept.trace
}

bad_row ", column pc: 'oops' is not a number" oops,0x1,,0,5,9,0
bad_row ", column pc: not a multiple of 4" 0x1001,0x1,,0,5,9,0
bad_row ", column pc: '0x10000000000000000' is not" 0x10000000000000000,0x1,,0,5,9,0
bad_row ", column insn: 'd503201f' is not a decimal number" 0x1004,d503201f,,0,5,9,0
bad_row ", column insn: 0x100000000 is more than" 0x1004,0x100000000,,0,5,9,0
bad_row ", column addr: '5.49756E+11' may have been rounded" 0x1004,0x1,5.49756E+11,8,5,9,1
bad_row ", column addr: the row has a size but no address" 0x1004,0x1,,8,5,9,1
bad_row ", column size: the row has an address but no size" 0x1004,0x1,0x20,,5,9,1
bad_row ", column size: '-8' is not a whole number" 0x1004,0x1,0x20,-8,5,9,1
bad_row ", column fetch: earlier than in the row before" 0x1004,0x1,,0,4,9,0
bad_row ", column retire: earlier than the row's fetch" 0x1004,0x1,,0,10,9,0
bad_row ", column dlevel: 4 is more than 3" 0x1004,0x1,,0,5,9,4
bad_row ", column retire: the cell is empty" 0x1004,0x1,,0,5
bad_row ": 8 cells, but the header has 7" 0x1004,0x1,,0,5,9,0,1

golden=$ROOT/tests/data/golden.trace
refuses 'the file is empty' tao import /dev/null -o kept.trace
refuses 'no instructions' tao import <(echo pc,insn,addr,size) -o kept.trace
refuses 'not a text file' tao import /dev/zero -o kept.trace
refuses 'longer than the limit' tao import <(yes | tr -d '\n') -o kept.trace
tar -cf - bad.csv | gzip >"$SCRATCH/rows.tgz"
for command in 'import -o kept.trace' simulate info 'finetune --uarch B'; do
    read -ra words <<<"$command"
    refuses 'a tar archive' tao "${words[@]}" "$SCRATCH/rows.tgz"
done
refuses 'unzip -p' tao import <(printf 'PK\3\4\24\0\0\0') -o kept.trace
refuses 'lz4 -dc' tao import <(printf '\4\42\115\30\144\100') -o kept.trace
refuses 'compressed twice' tao import <(gzip <bad.csv | zstd) -o kept.trace
refuses 'ends early' tao import <(bzip2 <bad.csv | head -c -3) -o kept.trace
refuses 'bzip2 data is corrupt' tao import <(bzip2 <bad.csv && echo and more) -o kept.trace
refuses 'a folder' tao import . -o kept.trace
refuses 'cannot open' tao import missing.csv -o kept.trace
refuses 'this is a .trace file' tao import --format csv "$golden" -o kept.trace
refuses 'would replace an input' tao import kept.trace -o ./kept.trace
refuses 'No space left' tao import "$golden" -o /dev/full
misused 'csv, gem5, champsim or cbp' tao import --format pin bad.csv -o kept.trace
equal "$(<kept.trace)" precious
equal "$(echo ./*)" './bad.csv ./kept.trace'

refuses 'line 3' tao export bad.csv
refuses 'past the end' tao export "$golden" --skip 20001
refuses truncated tao export <(head -c 3000 "$golden")
refuses 'more data follows' tao export <(cat "$golden" "$golden")
