#!/bin/bash
# Every reader of typed files gives the clean file's result, however the file was saved.
source "$(dirname "$0")/lib.sh"

cp "$ROOT/tests/data/golden.trace" in.trace
mkdir saved

with_mark() { printf '\357\273\277' && cat; }
utf16() { iconv -t UTF-16; }
latin1_comment() { printf '# caf\351\n' && cat; }
crlf() { sed 's/$/\r/'; }
blank_rows() { sed G; }
titled() { printf 'Results, May\n\n' && cat; }
semicolons() { tr , ';'; }
decimal_commas() { sed 's/,/;/g; s/\([0-9]\)\.\([0-9]\)/\1,\2/g'; }
tabs() { tr , '\t'; }
reordered() { sed -E 's/^([^,]*),(.*)/\2,\1/'; }
upper_case() { sed '1s/.*/\U&/'; }
extra_columns() { sed '1s/$/,file,note/; 2,$s/$/,a.c,"x, y"/'; }
quoted() { sed 's/[^,]*/"&"/g'; }
any_text=(with_mark utf16 latin1_comment crlf blank_rows)
any_table=("${any_text[@]}" titled semicolons decimal_commas tabs reordered upper_case extra_columns quoted)

# reads_alike READER FILE FORM...
reads_alike() {
    local clean form
    clean=$($1 "$2")
    [[ $clean ]] || fail "$1 printed nothing"
    for form in "${@:3}"; do
        $form <"$2" >"saved/$2"
        succeeds "$1" "saved/$2"
        [[ $OUT == "$clean" ]] || fail "$1 reads $form as: $OUT"
    done
}

design() { tao info "$1" --json; }
space() { tao sweep in.trace --count 200 --mode reference --space "$1" --json | jq '.points[].design'; }
rows() { tao import "$1" -o - | tao export -; }
metrics() { tao select "$1" --json; }
measurements() { tao calibrate "$1" --fit dram_latency --passes 4 -o out.yaml >&2 && cat out.yaml; }

kilobytes() { sed 's/32KiB/32kB/; s/bimode/BiModeBP/; s/tournament/TournamentBP/'; }
spaced() { sed 's/32KiB/32 KiB/; s/tage_sc_l/TAGE_SC_L/'; }
letter() { sed 's/32KiB/32K/'; }
bytes() { sed 's/32KiB/32768/'; }

cp "$ROOT/configs/B.yaml" design.yaml
printf '%s\n' 'branch_predictor: [tournament, tage_sc_l]' 'l1d.size: [32KiB]' >space.yaml
xz -dc "$ROOT/tests/data/gem5/config.ini.xz" >config.ini
tao export in.trace --count 20 >rows.csv
printf '%s\n' design,cpi,l1_miss,l2_miss,mispredict a,1.125,0.1,0.01,0.03 b,2.375,0.2,0,0.01 \
    c,1.625,0.4,0.02,0.02 >metrics.csv
printf '%s\n' trace,start,count,cycles in.trace,0,500,1900 in.trace,500,500,800 >measured.csv

reads_alike design design.yaml "${any_text[@]}" kilobytes spaced letter bytes
reads_alike space space.yaml "${any_text[@]}" kilobytes spaced letter bytes
reads_alike design config.ini "${any_text[@]}"
reads_alike rows rows.csv "${any_table[@]}"
reads_alike metrics metrics.csv "${any_table[@]}"
reads_alike measurements measured.csv "${any_table[@]}"
