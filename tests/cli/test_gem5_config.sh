#!/usr/bin/env bash
# gem5's config.ini is a design, and what tao cannot model is listed.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"

xz -dc "$ROOT/tests/data/gem5/config.ini.xz" >config.ini
cp "$ROOT"/tests/fuzz/seeds/gem5_config/{switched,ruby}.ini .

succeeds tao info config.ini --json
equal "$ERR" ''
json_holds ".design == $(tao info B --json | jq .design) and .core == \"timestamp\""

# reads FILE SED_SCRIPT: and its exported file is the same design.
reads() {
    sed -E "$2" "$1" >changed.ini
    succeeds tao export changed.ini
    echo "$OUT" >changed.yaml
    succeeds tao info changed.ini --json
    equal "$OUT" "$(tao info changed.yaml --json 2>/dev/null)"
}

# has KEY=JSON...
has() {
    local pair wanted=''
    for pair; do wanted+="\"${pair%%=*}\": ${pair#*=}, "; done
    json_holds ".design + {${wanted%, }} == .design"
}

# modelled SED_SCRIPT CORE KEY=JSON...
modelled() {
    reads config.ini "$1"
    equal "$ERR" ''
    json_holds ".unmodelled == [] and .core == \"$2\""
    has "${@:3}"
}

modelled 's/\<l1d\>/data/g; s/system.cpu/board.core/g; s/=true/ = "TRUE"/; s/^mshrs/MSHRS/; s/$/\r/' \
    timestamp l1d.size=32768
modelled 's/^issueWidth=8/issueWidth=2/; s/(tag|data|response)_latency=20/\1_latency=45/; s/^count=6/count=2/' \
    timestamp core.issue_width=2 core.l2_latency=45 core.int_alus=2
modelled 's/^clock=500/clock=250/; s/^numEntries=4096/numEntries=512/; s/^requiresBTBHit=.*/requiresBTBHit=true/' \
    cycle 'clock="4GHz"' btb.entries=512 branch.requires_btb_hit=true
modelled '/^opClass=SimdFloatMult$/{n; s/=1/=6/}; s/^forward_latency=4/forward_latency=9/' \
    cycle latency.simd_float_mult=6 latency.simd_alu=1 membus.forward_latency=9
modelled 's/^mem_side_ports=system.l2.cpu_side/mem_side_ports=system.mem_ctrl.port/' cycle l2.size=0
modelled 's/^([di]cache_port)=.*/\1=system.membus.cpu_side_ports[2]/' cycle l1d.size=0 l1i.size=0 l2.size=0

modelled 's/^type=ArmISA/type=X86ISA/' cycle latency.int_div_step=20

reads switched.ini ''
equal "$ERR" ''
has 'gem5="25.1"' 'clock="3GHz"' 'core.squash_width="unlimited"' core.commit_to_fetch=2 \
    queue1.copies=2 queue2.entries=12 unit1.int_div=9 pipelined.int_div=true unit2.mem_read=2 \
    'branch_predictor="bimode"' branch.return_stack=0 indirect.sets=0 btb.assoc=2 btb.shift=0 \
    'l1d.prefetcher="stride+tagged"' l1d.stride.degree=8 l1d.stride.by_line=false l2.tag_latency=3 l2.response_latency=1 \
    l2bus.width=64 core.l2_latency=3 core.int_alus=4 l3.size=2097152 'l3.policy="brrip"' l3bus.frontend_latency=0 \
    'membus.clock="1.001GHz"' 'dram.kind="ddr4_2400_8x8"' 'dram.tcl="15ns"' 'dram.tcwl="15ns"' \
    dram.channels=2 dram.interleave=256 dram.hash_bit=20

reads ruby.ini ''
has l1i.size=16384 l1d.size=32768 l2.size=1048576 btb.entries=1024 'dram.simple_latency="50ns"'
json_holds '.no_range and [.unmodelled[].part] == ["root", "system.ruby", "system.cpu0"]'
contains "$ERR" approximate
contains "$ERR" 'one of 2 cores'

# lists SED_SCRIPT PART WHAT
lists() {
    reads switched.ini "$1"
    json_holds "[.unmodelled[] | [.part, .what]] == [[\"$2\", \"$3\"]] and (.no_range | not)"
    contains "$ERR" "$2: not modelled: $3"
}

lists 's/TaggedPrefetcher/SignaturePathPrefetcher\nlookahead=3/' board.d.pf.b SignaturePathPrefetcher
first=$(jq .design.extra <<<"$OUT")
lists 's/TaggedPrefetcher/SignaturePathPrefetcher\nlookahead=4/' board.d.pf.b SignaturePathPrefetcher
json_holds ".design.extra != $first"
succeeds tao info changed.yaml --json # which has ": board.", as a log does
json_holds '.unmodelled[0].part == "board.d.pf.b"'
lists 's/=MemCtrl/=MyCtrl/' board.ctrl0 MyCtrl
lists 's/BRRIPRP/MRURP/' board.last.rp MRURP
lists 's/BiModeBP/MultiperspectivePerceptron8KB/' board.o3.bp.dir MultiperspectivePerceptron8KB
lists 's/^fetchWidth=4/&\nvaluePrediction=true\nnumThreads=2/' board.o3 'numThreads=2, valuePrediction=true'
lists 's/^numROBEntries=64/numROBEntries=9000/' board.o3 rob_size=9000

reads switched.ini 's/^type=.*/&\ninvented=1/'
json_holds '.unmodelled | length > 5'
(($(wc -l <<<"$ERR") <= 5)) || fail "too many lines: $ERR"

bad() {
    sed -E "$1" config.ini >bad.ini
    refuses "$2" tao info bad.ini
    contains "$ERR" bad.ini
}
bad '/^numROBEntries/d; s/BaseO3CPU/BaseMinorCPU/' 'no O3 CPU, only BaseMinorCPU'
bad '/^\[system.l1d\]/,$ d' 'is the file whole?'
bad '/^\[system.mem_ctrl\]/,$ d' 'is the file whole?'
bad '/^\[system.membus\]/,$ d' 'is the file whole?'
bad 's/^FUList=/&gone /' 'there is no [gone]'
bad 's/^fetchWidth=3/fetchWidth=wide/' "line $(grep -n ^fetchWidth config.ini | cut -d: -f1)"
bad '20i nonsense' 'line 20: expected'
bad '/^fetchWidth/p' 'given twice'
