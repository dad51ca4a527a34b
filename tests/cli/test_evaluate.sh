#!/usr/bin/env bash
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"
golden=$ROOT/tests/data/golden.trace
evaluate=(tao evaluate --mode reference)

# The core agrees exactly with its own labels, on each trace's own design.
tao label "$golden" --uarch A -o A.trace >/dev/null 2>&1
tao label "$golden" --uarch C -o C.trace >/dev/null 2>&1
succeeds "${evaluate[@]}" A.trace C.trace --warmup 1k --interval 7k --json
json_holds '[.traces[].design] == ["A", "C"] and .worst_error_percent == 0'
json_holds '[.traces[].intervals[] | .predicted == .labelled] == [true, true, true, true, true, true]'
json_holds '.total.labelled.cycles == ([.traces[].labelled.cycles] | add)'

# On another design it does not, and says so.
succeeds "${evaluate[@]}" A.trace C.trace --uarch C --json
contains "$ERR" 'A.trace was labelled for a design other than C'
json_holds '.traces[0].cpi_error_percent < -1 and .traces[1].cpi_error_percent == 0'
json_holds '(.mean_error_percent - .worst_error_percent / 2 | fabs) < 1e-6'

succeeds "${evaluate[@]}" A.trace C.trace --interval 10k --report report.html
for part in total 'from 10,000' 'reference core' '0.00% worst'; do
    contains "$OUT" "$part"
done
contains "$(<report.html)" '</html>'

# Neither a file's name nor its teacher can drive the terminal.
tao export A.trace | tao import - --uarch A --teacher $'x\e[2J' -o $'y\e[2J.trace' 2>/dev/null
succeeds "${evaluate[@]}" y*.trace
contains "$OUT" 'y?[2J.trace'
lacks "$OUT" $'\e'

# Labels that a trace lacks are not shown as zeros.
tao export A.trace | cut -d, -f1-6 | tao import --format csv - -o timing.trace 2>/dev/null
succeeds "${evaluate[@]}" timing.trace --uarch A --json
json_holds '.total.labelled.l1d_mpki == null and .total.predicted.l1d_mpki > 0'
refuses '--uarch' "${evaluate[@]}" timing.trace

tao export A.trace | cut -d, -f1-4 | tao import --format csv - -o bare.trace 2>/dev/null
refuses 'bare.trace: the trace has no timing labels' "${evaluate[@]}" A.trace bare.trace
equal "$OUT" ''
