#!/usr/bin/env bash
# gem5's config.ini is a design, and what tao cannot model is said and kept.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"

xz -dc "$ROOT/tests/data/gem5/config.ini.xz" >config.ini

succeeds tao info config.ini --json
equal "$ERR" ''
json_holds ".design == $(tao info B --json | jq .design)"

# changed SED_SCRIPT WARNING FILTER
changed() {
    sed -E "$1" config.ini >changed.ini
    succeeds tao info changed.ini --json
    contains "$ERR" "$2"
    json_holds ".design | $3"
}

changed 's/\<l1d\>/data/g; s/system.cpu/board.core/g; s/BiModeBP/TournamentBP/; s/=true/ = "TRUE"/; s/^mshrs/MSHRS/; s/$/\r/' '' \
    '.["l1d.size"] == 32768 and .branch_predictor == "tournament" and .extra == null'
changed 's/^issueWidth=8/issueWidth=2/; s/(tag|data|response)_latency=20/\1_latency=45/' \
    'core.issue_width is 2' '.["core.issue_width"] == 2 and .["core.l2_latency"] == 45 and .extra == null'
changed 's/^count=6/count=2/' 'core.int_alus is 2' '.["core.int_alus"] == 2'
changed 's/^clock=500/clock=250/' 'the clock is 4 GHz' '.["core.dram_burst_latency"] == 20'
changed 's/^numEntries=4096/numEntries=512/' 'btb numEntries is 512, but tao assumes 4096' \
    '.extra == "{btb_numEntries: 512}"'
changed 's/^numIQEntries=64/numIQEntries=9000/' 'issue_queue is 9000' '.extra != null'
changed 's/BiModeBP/LTAGE/' 'type is LTAGE' '.branch_predictor == "tage_sc_l" and .extra != null'
changed '0,/^prefetcher=Null/s//prefetcher=pf/; 1i [pf]\ntype=StridePrefetcher' 'prefetcher is stride' \
    '.extra == "{l1d_prefetcher: stride}"'

bad() {
    sed -E "$1" config.ini >bad.ini
    refuses "$2" tao info bad.ini
    contains "$ERR" bad.ini
}
bad '/^numROBEntries/d' 'no O3 CPU'
bad '/^mshrs/d' 'no classic L1 caches'
bad 's/^fetchWidth=3/fetchWidth=wide/' "line $(grep -n ^fetchWidth config.ini | cut -d: -f1)"
bad '20i nonsense' 'line 20: expected'
bad '/^fetchWidth/p' 'given twice'
