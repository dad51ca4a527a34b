#!/usr/bin/env bash
# Excerpts of real logs give the labels that were read from inside gem5.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"

logs=$ROOT/tests/data/gem5
for name in {copy,probe}.{atomic.log,o3.log,expected.csv} config.ini; do
    xz -dc "$logs/$name.xz" >"$name"
done

# differences RUN [FIRST_ROW]: the cells of t.trace that are not as expected, as "ROW:COLUMN".
differences() {
    tao export t.trace | awk -F, -v first="${2:-0}" '
        NR == FNR { expected[FNR - 2] = $0; next }
        FNR == 1 { split($0, names); next }
        {
            row = FNR - 2 + first
            split(expected[row], cells)
            if (FNR == 2) origin = cells[5]
            cells[5] -= origin; cells[6] -= origin
            for (i = 1; i <= NF; i++) if ($i "" != cells[i] "") printf "%d:%s ", row, names[i]
        }' "$1.expected.csv" -
}

succeeds tao align "$logs"/probe.{atomic,o3}.log.xz -o t.trace --json
contains "$ERR" '2 GHz is inferred'
json_holds '.instructions > 100 and .squashed > 100 and .ticks_per_cycle == 500'
equal "$(differences probe)" ''

# Row 944 spans two lines. The log shows both miss, though gem5's own count calls it a hit.
succeeds tao align copy.atomic.log copy.o3.log -o t.trace --uarch config.ini --json
equal "$ERR" ''
json_holds '.instructions > 980 and (.labels | length) == 4'
equal "$(differences copy)" '944:dlevel '
succeeds tao info t.trace --json
json_holds '.design.rob_size == 96 and .teacher == "gem5 O3" and .symbols > 5'

# Two FIFOs, and a config.ini that exists only once they are written to.
mkfifo first second
tao import copy.atomic.log -o func.trace
cat func.trace >first &
{ cp config.ini late.ini && gzip <copy.o3.log; } >second &
succeeds tao align first second -o piped.trace --uarch late.ini
wait
cmp <(tao export t.trace) <(tao export piped.trace)

succeeds tao align func.trace <(grep ^O3PipeView copy.o3.log) -o t.trace --clock 2GHz --json
contains "$ERR" 'no labels for mispredict dlevel ilevel'
json_holds '.labels == ["timing"] and .instructions > 980'
equal "$(differences copy)" ''

# Either side may start late or end early.
succeeds tao align func.trace <(sed -n 3000,9000p copy.o3.log) -o t.trace --json
json_holds '.functional_skipped > 50 and .instructions > 150'
equal "$(differences copy "$(jq .functional_skipped <<<"$OUT")")" ''
tao export func.trace --skip 300 --count 400 >middle.csv
for detailed in copy.o3.log copy.expected.csv; do
    succeeds tao align middle.csv $detailed -o t.trace --json
    json_holds '.detailed_skipped == 300 and .instructions == 400'
    equal "$(differences copy 300)" ''
done

refused() {
    refuses "$1" tao align -o no.trace --clock "${4:-2GHz}" "$2" "$3"
    absent no.trace
}
refused 'probe.atomic.log has pc 0x400c80 at instruction 1, but copy.o3.log has pc 0x400900' \
    probe.atomic.log copy.o3.log
tao export func.trace | sed 501d >shorter.csv
refused "$(sed -n 502p copy.expected.csv | cut -d, -f1)" shorter.csv copy.o3.log
contains "$ERR" 'instruction 500, but'
tao export func.trace | sed s/,0x7ffffefe50,/,0x7ffffe0000,/ >moved.csv
refused 'accessing 0x7ffffe0000 at instruction 5, but' moved.csv copy.o3.log
refused 'steps of 500 (2 GHz)' func.trace copy.o3.log 3GHz
refused 'no O3PipeView records' func.trace copy.atomic.log
refused 'no labels' func.trace func.trace
refused 'comes twice' func.trace <(cat copy.o3.log copy.o3.log)
refused 'a damaged record' func.trace <(sed 's/^O3PipeView:retire:87000/&x/' copy.o3.log)
misused 'such as 2GHz' tao align func.trace copy.o3.log -o no.trace --clock 2
