name: tuned
fetch_width: 3
rob_size: 96
branch_predictor: tage_sc_l
l1d: {size: 8KiB, assoc: 4}
l1i: {size: 8KiB, assoc: 2}
l2: {size: 128KiB, assoc: 8}
dtlb: {entries: 16, assoc: 4}
itlb: {entries: 8, assoc: 4}
core:
  issue_width: 3
  l2_latency: 30
  l1d_prefetch_strides: 4
  l2_prefetch_lines: 2
extra:
  note: stored by the first release
