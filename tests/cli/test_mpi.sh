#!/usr/bin/env bash
# Ranks on this machine give the results of one process, and fail clearly.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"

command -v mpirun >/dev/null || skip 'no mpirun'
[[ -e $(dirname "$TAO")/tao-mpi.so ]] || skip 'built without MPI'
lacks "$(ldd "$TAO")" libmpi

# Open MPI does not free what it allocates.
export ASAN_OPTIONS=detect_leaks=0
launch=(mpirun --oversubscribe --mca pml ob1 --mca btl 'self,vader' --mca oob_tcp_if_include lo)
((EUID != 0)) || launch+=(--allow-run-as-root)
cp "$ROOT/tests/data/golden.trace" a.trace
cp a.trace b.trace

# The space is large enough for a surrogate, so the ranks are given work several times.
sweep=(tao sweep a.trace b.trace --mode reference --count 3k --threads 1 --simulate 100 --csv -
    --vary "rob_size=$(seq -s, 16 8 128)" --vary 'fetch_width=1,2,4' --vary 'l2.size=64K,128K,256K')
alone=$("${sweep[@]}")
succeeds "${launch[@]}" -n 4 "${sweep[@]}"
equal "$OUT" "$alone"

# Rank 1 starts in a folder that lacks the traces. The job ends, and resumes.
"${sweep[@]}" --journal whole >/dev/null
head -n 31 whole >journal
mkdir empty
exits 1 "${launch[@]}" -n 1 "${sweep[@]}" --journal journal : -n 1 -wdir "$PWD/empty" "${sweep[@]}" --journal journal
contains "$ERR" 'tao: rank 1: a.trace'
succeeds "${launch[@]}" -n 2 "${sweep[@]}" --journal journal
contains "$ERR" 'resumed:'
equal "$OUT" "$alone"

exits 1 "${launch[@]}" -n 1 tao sweep a.trace --mode reference : -n 1 tao sweep b.trace --mode reference
contains "$ERR" 'different arguments'

# Each part warms up on all that precedes it, so a short trace comes out as in one process.
simulate=(tao simulate a.trace --mode reference --skip 500 --warmup 1k --top 2 --json)
figures='[.instructions, .cycles, .functions, [.intervals[] | .first, .cycles]]'
succeeds "${launch[@]}" -n 4 "${simulate[@]}" --interval 7k
equal "$(jq -c "$figures" <<<"$OUT")" "$("${simulate[@]}" --interval 7k | jq -c "$figures")"
