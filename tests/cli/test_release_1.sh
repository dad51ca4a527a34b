#!/usr/bin/env bash
# Files stored with the first release (commit 29ee0c6) open whole and give that release's answers.
# Nothing in tests/data/release-1 is ever updated.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"

cp -r "$ROOT/tests/data" .
cd data/release-1
export TAO_KERNELS=plain

# Compilers may round the network's sums differently. The core's are whole numbers.
while read -r -u 3 -a arguments && read -r -u 4 answer; do
    succeeds tao simulate "${arguments[@]}" --json
    json_holds "(if .mode == \"reference\" then 1e-9 else 2e-4 end) as \$tolerance | . as \$now
        | $answer | to_entries | all((\$now[.key] - .value | fabs) <= \$tolerance * .value + 1e-6)"
done 3<commands.txt 4<answers.jsonl

equal "$(tao export calls.labelled.trace | sha256sum | cut -d' ' -f1)" "$(<calls.labelled.sha256)"

# A later dataset may have more columns, but each stored one keeps its name and its values.
xz -d calls.h5.xz
succeeds tao dataset calls.labelled.trace --count 300 -o again.h5
succeeds /usr/bin/python3 - <<'PYTHON'
import h5py, numpy
stored, again = h5py.File("calls.h5"), h5py.File("again.h5")
names = []
stored.visititems(lambda name, item: names.append(name) if isinstance(item, h5py.Dataset) else None)
assert len(names) > 5, names
for name in names:
    assert numpy.allclose(stored[name][...], again[name][...], atol=1e-5), name
PYTHON

# Half of the stored sweep is resumed, and the other half simulated to the same figures.
head -n 5 sweep.journal >half.journal
succeeds tao sweep calls.trace --space space.yaml --mode reference --journal half.journal --csv now.csv
contains "$ERR" 'resumed: 4 results'
succeeds /usr/bin/python3 - <<'PYTHON'
import csv
stored, now = (list(csv.DictReader(open(name))) for name in ("sweep.csv", "now.csv"))
assert len(stored) == len(now) >= 8
for old, new in zip(stored, now):
    assert old.items() <= new.items(), (old, new)
PYTHON
