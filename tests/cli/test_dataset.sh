#!/bin/bash
source "$(dirname "$0")/lib.sh"

/usr/bin/python3 -c 'import h5py' 2>/dev/null || skip 'h5py is not installed'
golden=$ROOT/tests/data/golden.trace

succeeds tao dataset "$golden" -o all.h5
succeeds tao dataset "$golden" --features paper,no-registers --count 100 -o some.h5
succeeds tao dataset "$golden" --features agnostic --count 100 -o agnostic.h5
tao export "$golden" >rows.csv

succeeds /usr/bin/python3 - "$ROOT/tests/data/dataset-1.h5" <<'PYTHON'
import csv
import sys

import h5py

rows = list(csv.DictReader(open("rows.csv")))
data, some, old = h5py.File("all.h5"), h5py.File("some.h5"), h5py.File(sys.argv[1])
assert data.attrs["format"] == b"tao dataset" and data.attrs["format_version"] == 1
agnostic = h5py.File("agnostic.h5")
assert agnostic["behaviour"].shape == agnostic["dataflow"].shape == (100, 24)
assert agnostic["behaviour"][0, 0] == 127 and agnostic["dataflow"][0, 21] == 33  # a new line of code
assert "behaviour" not in data and "context" not in agnostic
assert data["pc"][:].tolist() == [int(row["pc"], 16) for row in rows]
assert data["labels/retire"][:].tolist() == [int(row["retire"]) for row in rows]
assert data["registers"].shape == (len(rows), 65)

words = [int(row["addr"], 16) // 8 for row in rows if row["addr"]]
distances = data["access_distance"][:][data["size"][:] > 0]
assert distances[-1].tolist() == [(words[-1] - word + 2**31) % 2**32 - 2**31 for word in words[-2:-66:-1]]

assert len(some["pc"]) == 100 and "registers" not in some and "context" not in some
assert set(old.attrs) <= set(data.attrs)
for name in (set(old) - {"labels"}) | {"labels/" + label for label in old["labels"]}:
    assert old[name].dtype == data[name].dtype, name
    assert (old[name][:] == data[name][:len(old[name])]).all(), name
PYTHON

head -c 2000 "$golden" >short.trace
refuses 'short.trace' tao dataset short.trace -o no.h5
absent no.h5
