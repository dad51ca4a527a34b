name: "a b"
rob_size: 96
branch_predictor: BiModeBP
l1d: &l1 {size: 32 KiB, assoc: 4}
l1i: {<<: [*l1], assoc: 2}
dtlb.entries: 64
core:
  wrong_path_loads: off
extra:
  list: [1, {a: ~}, "\u2028"]
  text: |
    two
    lines
