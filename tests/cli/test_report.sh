#!/usr/bin/env bash
# Every kind of page is self-contained, and keeps names as text.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"

name=$'<script>alert(1)<b>&"\xff.trace'
cp "$ROOT/tests/data/golden.trace" "$name"
printf 'name: "</svg><b>"\nrob_size: 32\n' >odd.yaml

# report PART COMMAND...: the page has PART, names stay text, and the figures are well-formed XML.
report() {
    succeeds "${@:2}" --mode reference --report page.html
    succeeds "${@:2}" --mode reference --report figures.svg
    contains "$(<page.html)" "$1"
    lacks "$(<page.html)" '<b>'
    ! grep -qE '(src|href)="|\bnan\b|\binf\b' page.html || fail "a link or a bad number in $2's page"
    python3 -c 'import sys, xml.dom.minidom as xml; xml.parse(sys.argv[1])' figures.svg
}

report '<div>search</div>' tao simulate "$name" --uarch odd.yaml --interval 1k
contains "$(<page.html)" '<div>ldr '
report 'CPI stack' tao simulate "$name" --count 1
report 'labelled CPI' tao evaluate "$name" --uarch B --interval 1k
report 'rob_size 32 to 128' tao compare odd.yaml C "$name"
report 'Pareto front' tao sweep "$name"
report 'branch MPKI' tao sweep "$name" "$name" --vary branch_predictor=local,bimode --vary l1d.size=8K,4K
